package noise

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/plain"
)

// These hold the quick loops to plain statements of what they compute.

// randomRuns yields short series with ties, and with a share of gaps.
func randomRuns(gaps float64) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		rng := rand.New(rand.NewPCG(1, 1))
		for run := range 400 {
			x := make([]float64, 3+run%100)
			for t := range x {
				if x[t] = math.Round(8*rng.NormFloat64()) / 8; rng.Float64() < gaps {
					x[t] = math.NaN()
				}
			}
			if !yield(x) {
				return
			}
		}
	}
}

func TestMiddleIsTheMedianOfASample(t *testing.T) {
	for x := range randomRuns(0) {
		for _, x := range [][]float64{x, x[:3], x[:min(5, len(x))]} {
			var sample []float64
			for _, row := range thinned(everySeries(len(x)), 31) {
				sample = append(sample, x[row])
			}
			if got, want := middle(x), plain.Median(sample); got != want {
				t.Fatalf("%v, not %v, for %v", got, want, x)
			}
		}
	}
}

func TestPlacesAbove(t *testing.T) {
	for x := range randomRuns(0.1) {
		want := slices.DeleteFunc(everySeries(len(x)), func(row int) bool { return !(x[row] > 1) })
		if got := slices.Collect(placesAbove(x, 1)); !slices.Equal(got, want) {
			t.Fatalf("%v, not %v", got, want)
		}
	}
}

func TestGapsSurviveGatherAndScatter(t *testing.T) {
	for x := range randomRuns(0.3) {
		rows := slices.DeleteFunc(everySeries(len(x)), func(row int) bool { return math.IsNaN(x[row]) })
		places := rowsToPlaces(rows, x)
		if !slices.Equal(places, everySeries(len(rows))) {
			t.Fatalf("the places of %v are %v", x, places)
		}
		if placesToRows(places, x); !slices.Equal(places, rows) {
			t.Fatalf("the rows of %v are %v", x, places)
		}
		want := floats.ScaleTo(make([]float64, len(x)), 2, x)
		observed := new(scratch).gather(x, len(rows))
		floats.Scale(2, observed)
		if scatter(x, observed); !floats.Same(x, want) {
			t.Fatalf("%v, not %v", x, want)
		}
	}
}

func TestBestSplitIsTheLargestCusum(t *testing.T) {
	for x := range randomRuns(0) {
		s, want := new(scratch).newPilot(x, nil), 0.0
		squaredCusum := func(split int) float64 {
			step, weight := contrast(s.sums, 1, split, len(x))
			return step * step * weight
		}
		for split := 2; split < len(x); split++ {
			want = max(want, squaredCusum(split))
		}
		split, gain := s.bestSplit(1, len(x), 2, len(x)-1)
		if math.Abs(gain-want) > 1e-12 || want > 0 && math.Abs(squaredCusum(split)-want) > 1e-12 {
			t.Fatalf("%v at %d, not %v, for %v", gain, split, want, x)
		}
	}
}

func TestSketchHoldsCusumsBetweenBlocks(t *testing.T) {
	const n, p = 90, 128 // a width that is padded
	data := generate(t, n, p, "gaussian")
	for i := 0; i < len(data.Values); i += 6 { // the odd series have no gaps
		data.Values[i] = math.NaN()
	}
	s, err := loadStage(t.Context(), data.Matrix(), 1)
	if err != nil {
		t.Fatal(err)
	}
	k := s.sketch()
	for level, starts := range k.starts {
		for i, row := range k.rows(level, level+1) {
			for j, got := range row {
				blocks, want := s.series(j)[starts[i]:][:2<<level], 0.0
				before, left := observedSum(blocks[:1<<level])
				if after, right := observedSum(blocks[1<<level:]); left > 0 && right > 0 {
					want = (after/right - before/left) * math.Sqrt(left*right/(left+right))
				}
				if !(math.Abs(got-want) < 1e-12) {
					t.Fatalf("level %d, pair %d, series %d: %v, not %v", level, i, j, got, want)
				}
			}
		}
	}
}
