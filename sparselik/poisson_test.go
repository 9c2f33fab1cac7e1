package sparselik

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

func TestBinomialPValues(t *testing.T) {
	for _, total := range []float64{0, 1, 2, 7, 19, 20, 41, 300, 3990, 4100, 20000}[:8+scaled(3)] {
		for _, rows := range [][2]float64{{1, 1}, {2, 3}, {9, 1}, {1, 500}} {
			tau := rows[0] / (rows[0] + rows[1])
			for _, x := range []float64{-30, -8, -2, -0.3, 0, 0.02, 1, 5, 25} {
				y := min(max(math.Round(total*tau+x*math.Sqrt(total*tau*(1-tau))), 0), total)
				for _, u := range []float64{1e-6, 0.4, 1 - 1e-6} {
					got, want := tally{y, total - y, rows[0], rows[1]}.logP(u), plain.BinomialPValue(y, total, tau, u)
					if want > 1e-300 && !(math.Abs(got-math.Log(want)) <= 1e-6) {
						t.Errorf("%v of %v at τ = %v, u = %v: ln p = %v, want %v", y, total, tau, u, got, math.Log(want))
					}
				}
			}
		}
	}
}

// Every way to a deviate must give a p-value no larger than the true one. The
// expansion's margin is smallest beside what it covers at small variances.
func TestDeviatesBoundThePValues(t *testing.T) {
	table, rng := sharedDeviateTable(), rand.New(rand.NewPCG(1, 1))
	for _, rows := range [][2]float64{{1, 1}, {10, 11}, {3, 2}, {1, 3}, {9, 1}, {1, 60}, {5000, 1}} {
		tau := rows[0] / (rows[0] + rows[1])
		for variance := 0.01; variance < 1e12; variance *= 1 + (0.1+min(variance/1000, 9))*10/float64(scaled(10)) {
			total, spread := math.Floor(variance/(tau*(1-tau))), math.Sqrt(variance)
			c := counts{kernels.CountTest{Left: rows[0], Right: rows[1], Key: 1, Least: 1}}
			c.setReach()
			for i := range 200 {
				reach := []float64{2 * spread, 5*spread + 5, c.Reach * variance, total}[i%4]
				y := min(max(math.Round(total*tau+reach*(2*rng.Float64()-1)), 0), total)
				c.Sums = [3][]float64{append(c.Sums[0], 0), append(c.Sums[1], y), append(c.Sums[2], total)}
				c.Keys = append(c.Keys, []uint32{1<<31 - 1, 1<<31 + 1, rng.Uint32() | 1, rng.Uint32() | 1, 1}[i%5])
			}
			check := func(way string, fill func(dst []float64)) {
				dst := make([]float64, len(c.Keys))
				fill(dst)
				for j, z := range dst {
					u := uniform(c.Key, c.Keys[j])
					// The curve's own margin is far more than this allowance for rounding.
					if got, want := normalLogP(z), c.tally(j).logP(u); !(got <= want+1e-6-1e-9*want) && (z != 0 || way != "expansion") {
						t.Fatalf("%s of %+v, u = %v: ln p = %v, above the true %v", way, c.tally(j), u, got, want)
					}
				}
			}
			check("expansion", func(dst []float64) { kernels.CountDeviates(dst, &c.CountTest) })
			check("sum", func(dst []float64) {
				kernels.CountTails(dst, &c.CountTest)
				table.complete(dst, &c)
			})
		}
	}
}

func TestPValuesAreUniformWithNoChange(t *testing.T) {
	const n = 40
	p := scaled(10000)
	for i, rate := range []float64{0.01, 0.1, 1, 10, 1e3, 1e6} {
		data := generate(t, sim.Spec{N: n, P: p, Noise: sim.Poisson{Rate: rate}, Seed: uint64(i)})
		if i%2 == 1 {
			punch(rand.New(rand.NewPCG(1, 2)), data, 0.1)
		}
		d, _ := NewDetector(n, p, Options{Poisson: true, Seed: uint64(i)})
		if _, err := d.load(t.Context(), data.Matrix()); err != nil {
			t.Fatal(err)
		}
		for _, w := range []window{{engine.Interval{Start: 4, End: 6}, 5}, {engine.Interval{End: n}, 20}, {engine.Interval{End: n}, 3}} {
			logP := make([]float64, p)
			informative := d.model.logPValues(logP, &d.scratch[0].rows, w, alone)
			slices.Sort(logP)
			distance, count := 0.0, float64(informative)
			for k, x := range logP[:informative] {
				distance = max(distance, math.Abs(math.Exp(x)-(float64(k)+0.5)/count))
			}
			// Kolmogorov's statistic passes 1.95 once in a thousand.
			if statistic := distance * math.Sqrt(count); !(statistic < 1.95) || informative < p/4 {
				t.Errorf("rate %v, window %v: Kolmogorov's statistic is %v over %d p-values", rate, w, statistic, informative)
			}
		}
	}
}

func TestRefusesWhatIsNotACount(t *testing.T) {
	for _, c := range []struct {
		value float64
		want  error
	}{{-1, engine.ErrCount}, {2.5, engine.ErrCount}, {-1e300, engine.ErrCount}, {math.Inf(1), engine.ErrInfinite}, {1e15, engine.ErrRange}, {1e300, engine.ErrRange}} {
		values := make([]float64, 30)
		values[2*10+7] = c.value
		_, err := Detect(t.Context(), engine.TimeInColumns(values, 10, 3), Options{Poisson: true})
		var place *engine.DataError
		if !errors.Is(err, c.want) || !errors.As(err, &place) || place.Row != 7 || place.Series != 2 {
			t.Errorf("%v gave %v", c.value, err)
		}
	}
}

func TestFindsChangesInCounts(t *testing.T) {
	for _, rates := range [][2]float64{{0.01, 2}, {5, 15}, {1e6, 1.004e6}, {1, 1e9}} {
		data := drawCounts(rand.New(rand.NewPCG(2, 2)), 200, 20, func(t, j int) float64 {
			if t >= 120 && j >= 15 {
				return rates[1]
			}
			return rates[0]
		})
		got := detect(t, data, Options{Poisson: true, Threshold: 10})
		if !slices.Equal(indices(got), []int{120}) || !slices.ContainsFunc(got.Changes[0].Series, func(j int) bool { return j >= 15 }) {
			t.Errorf("rates %v gave %v", rates, got.Changes)
		}
	}
}
