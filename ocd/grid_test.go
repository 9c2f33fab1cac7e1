package ocd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/internal/reference"
)

// plainLags lists the grid after t rows, as the paper defines it.
func plainLags(t int) (lags []int) {
	m := t - 1
	if m >= 1 {
		lags = append(lags, 1)
	}
	for h := 1; 3*h <= m; h *= 2 {
		lags = append(lags, 2*h+m%h)
		if 4*h <= m {
			lags = append(lags, 3*h+m%h)
		}
	}
	return lags
}

// plainGrid transcribes the statistics, with no stored sums and no shortcut.
func plainGrid(rows [][]float64) triple {
	p, l := float64(len(rows[0])), math.Ln2
	best := triple{dense: math.Inf(-1), sparse: math.Inf(-1)}
	for _, lag := range plainLags(len(rows)) {
		var squares []float64
		for j := range rows[0] {
			var sum, count float64
			for _, row := range rows[len(rows)-lag:] {
				if !math.IsNaN(row[j]) {
					sum, count = sum+row[j], count+1
				}
			}
			if count > 0 {
				squares = append(squares, sum*sum/count)
			}
		}
		best[dense] = max(best[dense], (floats.Sum(squares)-float64(len(squares)))/(math.Sqrt(p*l)+l))
		for s := 1.0; s <= math.Sqrt(p*l); s *= 2 {
			a, total := math.Sqrt(2*math.Log(math.E*p*l/(s*s))), 0.0
			nu := 1 + a*math.Exp(-a*a/2)/math.Sqrt(2*math.Pi)/(math.Erfc(a/math.Sqrt2)/2)
			for _, square := range squares {
				if square > a*a {
					total += square - nu
				}
			}
			best[sparse] = max(best[sparse], total/(s*math.Log(1+math.Sqrt(p*l)/s)+l))
		}
	}
	for k := range best {
		if math.IsInf(best[k], -1) {
			best[k] = 0
		}
	}
	return best
}

func TestGridMatchesTheTranscription(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, p := range []int{1, 2, 9, 100} {
			d := mustNew(t, p, Options{Method: Grid, Noise: NoiseStandard, Thresholds: never(Grid)})
			for _, gapsFrom := range []int{0, 40} { // the second stream recycles the counts of the first
				rows := gaussianRows(uint64(p), 100, p)
				shift(rows[70:], 0.8, 0)
				punchHoles(rows[gapsFrom:80])
				d.Reset()
				for i, row := range rows {
					feed(t, d, row)
					if got, want := d.Statistics().triple(), plainGrid(rows[:i+1]); !agree(got, want, 1e-10) {
						t.Fatalf("p = %d, row %d: got %v, want %v", p, i, got, want)
					}
				}
			}
		}
	})
}

func TestGridMatchesCHAD(t *testing.T) {
	want := reference.Answers[struct {
		KnownMean struct{ Dense, Sparse []float64 } `json:"known_mean"`
		Lags      map[string][]int
	}](t, reference.Path("online", "grid.answers.json"))["grid.csv"]
	rows := readRows(t, reference.Path("online", "grid.csv"))
	kerneltest.EachSet(t, func(t *testing.T) {
		d := mustNew(t, 20, Options{Method: Grid, Noise: NoiseStandard, Thresholds: never(Grid)})
		feed(t, d, rows[0])
		for i, row := range rows[1:] {
			feed(t, d, row)
			if got, want := d.Statistics().triple(), (triple{0, want.KnownMean.Dense[i], want.KnownMean.Sparse[i]}); !agree(got, want, 1e-10) {
				t.Fatalf("row %d: got %v, want %v", i+1, got, want)
			}
		}
	})
	g, row := newGridTest(1), newEvidence(1)
	for n := 1; n <= 4097; n++ {
		g.advance(row)
		var lags []int
		for _, z := range slices.Backward(g.stored) {
			lags = append(lags, n-int(z.rows))
		}
		if theirs, known := want.Lags[strconv.Itoa(n)]; !slices.Equal(lags, plainLags(n)) || known && !slices.Equal(lags, theirs) {
			t.Fatalf("after %d rows the lags are %v, not %v and %v", n, lags, plainLags(n), theirs)
		}
	}
}

func TestWideGridMatchesTheTranscription(t *testing.T) {
	rows := gaussianRows(1, 12, mostlyOnePass+1)
	shift(rows[6:], 2, 0, 9, 99)
	d := mustNew(t, mostlyOnePass+1, Options{Method: Grid, Noise: NoiseStandard, Thresholds: never(Grid)})
	feed(t, d, rows...)
	if got, want := d.Statistics().triple(), plainGrid(rows); !agree(got, want, 1e-10) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// Changes of every sparsity make each level the largest in turn.
func TestGridSkipsNoLevelThatReachesTheFloor(t *testing.T) {
	const p = 400
	g, row := newGridTest(p), newEvidence(p)
	for i, values := range gaussianRows(1, 300, p) {
		for j := range 1 << (i % 6) {
			values[j] += 6 / float64(1+i%6)
		}
		if i%6 == 0 {
			g.reset()
		}
		row.set(values)
		g.advance(row)
		if want := g.measure(everything); want[sparse] > 0 && g.measure(want) != want {
			t.Fatalf("row %d: got %v, want %v", i, g.measure(want), want)
		}
	}
}

// The loadings are fitted to few rows, and what they miss is in every series.
func TestModelErrorRaisesNoAlarmInManySeries(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	const p = 12_000
	d := mustNew(t, p, Options{Method: Grid, Fitted: true, Train: 30})
	ratetest.AtMost(t, 0.2, 5, func(seed uint64) error {
		if alarm := firstAlarm(t, d, streamOf(t, p, "factor:0.5", int(seed)), 44); alarm != nil {
			return fmt.Errorf("an alarm at row %d", alarm.DeclaredAfter)
		}
		return nil
	})
}

// randomChange moves s of p series by equal amounts of random sign.
func randomChange(rng *rand.Rand, p, s int, norm float64) []float64 {
	theta := make([]float64, p)
	for _, j := range rng.Perm(p)[:s] {
		theta[j] = math.Copysign(norm/math.Sqrt(float64(s)), rng.NormFloat64())
	}
	return theta
}

// afterChange returns the first alarm after a change at row z, drawing streams until
// one has no false alarm before it.
func afterChange(t *testing.T, d *Detector, rng *rand.Rand, theta []float64, z int64) *Alarm {
	for {
		if alarm := runToAlarm(t, d, rng, theta, z); alarm.DeclaredAfter > z {
			return alarm
		}
	}
}

func TestGridIntervalCovers(t *testing.T) {
	const p = 30
	d := mustNew(t, p, Options{Method: Grid, Fitted: true, Noise: NoiseStandard})
	for _, s := range []int{1, p} {
		ratetest.AtMost(t, 0.07, 100, func(seed uint64) error {
			rng := rand.New(rand.NewPCG(seed, 1))
			z := 300 + rng.Int64N(64)
			alarm := afterChange(t, d, rng, randomChange(rng, p, s, 1+float64(seed%3)), z)
			if from := alarm.Location.Confidence[0]; from > z || alarm.DeclaredAfter-from > 12*(alarm.DeclaredAfter-z+2) {
				return fmt.Errorf("the change at %d gave %v", z, alarm.Location.Confidence)
			}
			return nil
		})
	}
}

func TestAccuracyGrid(t *testing.T) {
	needAccuracy(t)
	const streams = 300
	for _, p := range []int{10, 100, 1000} {
		for _, norm := range []float64{1, 2, 4} {
			for _, s := range slices.Compact([]int{1, 10, p}) {
				if p == 1000 && norm == 1 {
					continue
				}
				line := fmt.Sprintf("p = %d, norm %v in %d series:", p, norm, s)
				for _, o := range []Options{{Method: Grid}, {Sparsity: Adaptive}, {}} {
					if p != 100 && o.Method != Grid {
						continue
					}
					o.Fitted, o.Noise = true, NoiseGaussian
					d, rng := mustNew(t, p, o), rand.New(rand.NewPCG(14, uint64(s)))
					var delays, lengths []float64
					covered := 0
					for range streams {
						z := 500 + rng.Int64N(128)
						alarm := afterChange(t, d, rng, randomChange(rng, p, s, norm), z)
						from := alarm.Location.Confidence[0]
						delays, lengths, covered = append(delays, float64(alarm.DeclaredAfter-z)), append(lengths, float64(alarm.DeclaredAfter-from)), covered+oneIf(from <= z)
					}
					line += fmt.Sprintf(" | %v %v: delay %v, coverage %.1f, length %v", o.Method, o.Sparsity, estimateOf(delays), 100*float64(covered)/streams, estimateOf(lengths))
					if o.Method == Grid && streams-covered > ratetest.Bound(0.07, streams) {
						t.Errorf("only %d of %d intervals cover", covered, streams)
					}
				}
				t.Log(line)
			}
		}
	}
}
