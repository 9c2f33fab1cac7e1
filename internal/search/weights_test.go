package search_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/store"
)

// byWidth has a row of weights for each width up to n.
type byWidth [][]float64

func (w byWidth) At(width int) []float64 { return w[width] }

// powerLaws gives each series a weight that rises or falls as a power of the width.
func powerLaws(rng *rand.Rand, n, p int, steepest float64) byWidth {
	weights := make(byWidth, n+1)
	for range p {
		start, power := 0.5+rng.Float64(), steepest*(0.2-rng.Float64())
		for width := 2; width <= n; width++ {
			weights[width] = append(weights[width], start*math.Pow(float64(width), power))
		}
	}
	return weights
}

// norms detects exactly where its limits allow it to.
type norms struct {
	data     *engine.Workspace
	limits   engine.Limits
	screened bool
}

func (s norms) Limits() (engine.Limits, bool) { return s.limits, s.screened }

func (s norms) Best(_ int, in engine.Interval, first, last int) (best engine.Change, detected bool) {
	_, p := s.data.Dims()
	cusums := make([]float64, p)
	for split := first; split <= last; split++ {
		s.data.Cusums(cusums, in, split)
		var sum2, sum8 float64
		for _, c := range cusums {
			sum2, sum8 = sum2+c*c, sum8+(c*c*c*c)*(c*c*c*c)
		}
		if score := max(sum2/s.limits.Sum2, sum8/s.limits.Sum8) - 1; score > best.Score {
			best = engine.Change{Index: split, Score: score}
		}
	}
	return best, best.Score > 0
}

func noise(rng *rand.Rand, n, p int, gaps float64) []float64 {
	values := make([]float64, n*p)
	for i := range values {
		values[i] = rng.NormFloat64()
		if rng.Float64() < gaps {
			values[i] = math.NaN()
		}
	}
	return values
}

func load(t *testing.T, m store.Matrix, scales []float64) *engine.Workspace {
	n, p := m.Dims()
	data, err := engine.NewWorkspace(n, p, 2, nil)
	if err == nil {
		_, err = data.Load(t.Context(), engine.Matrix(m), scales)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(data.Close)
	return data
}

func inFile(t *testing.T, m store.Matrix) store.Matrix {
	return m.Within(store.Budget{Memory: store.LeastForSweep(m.Dims()), ScratchDir: t.TempDir()})
}

func TestTheScreenLosesNothingUnderWeights(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		found := 0
		for seed := range 8 {
			rng := rand.New(rand.NewPCG(uint64(seed), 1))
			n, p := 280+rng.IntN(100), 1+rng.IntN(40)
			weights := powerLaws(rng, n, p, []float64{0.02, 0.4}[seed%2])
			plain := store.View(noise(rng, n, p, 0.1*float64(seed/2%2)), n, p, false)
			m := plain.WithWeights(weights)
			if seed >= 4 {
				m = inFile(t, m)
			}
			data := load(t, m, nil)

			got, want, in := make([]float64, p), make([]float64, p), engine.Interval{Start: 7, End: 90}
			data.Cusums(got, in, 30)
			load(t, plain, nil).Cusums(want, in, 30)
			for j := range want {
				if got[j] != want[j]*weights[in.Width()][j] {
					t.Fatalf("seed %d: CUSUM %d is %v, and %v without its weight", seed, j, got[j], want[j])
				}
			}

			family, _ := engine.Seeded(n, engine.Seeding{Growth: 2, Density: 2})
			score := norms{data: data, limits: engine.Limits{Sum2: float64(p) + 2*math.Sqrt(float64(p)) + 3, Sum8: 2e4}}
			every, _ := data.Sweep(t.Context(), family, score)
			every, score.screened = slices.Clone(every), true
			if screened, err := data.Sweep(t.Context(), family, score); err != nil || !slices.Equal(screened, every) {
				t.Fatalf("seed %d: %d intervals detect, and %d after the screen: %v", seed, len(every), len(screened), err)
			}
			found += len(every)
		}
		if found < 100 {
			t.Errorf("only %d intervals detected", found)
		}
	})
}

func TestTheSumsOfAFeatureAreThoseOfItsValues(t *testing.T) {
	const n, p = 3000, 50
	square := func(values []float64) {
		for i, x := range values {
			values[i] = x * x
		}
	}
	for _, gaps := range []float64{0, 0.1} {
		values := noise(rand.New(rand.NewPCG(1, 2)), n, p, gaps)
		squares := slices.Clone(values)
		square(squares)
		for _, timeInColumns := range []bool{false, true} {
			plain, m := store.View(squares, n, p, timeInColumns), store.View(values, n, p, timeInColumns).WithFeature(square)
			_, plainHalf := plain.Alternate()
			_, half := m.Alternate()
			for i, pair := range [][2]store.Matrix{{m, plain}, {inFile(t, m), plain}, {half, plainHalf}} {
				rows, _ := pair[0].Dims()
				if got, want := load(t, pair[0], nil).Sums(rows), load(t, pair[1], nil).Sums(rows); !slices.Equal(got, want) {
					t.Errorf("view %d with gaps %v: the totals are %v, want %v", i, gaps, got, want)
				}
			}
		}
	}
}
