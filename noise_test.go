package hdcd_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// These tests say what the default noise model must do, and nothing of how.

const factorAndAR = "ar:0.6+factor:0.5"

func TestRoughNoiseMakesNoChangeAndHidesNoClearOne(t *testing.T) {
	for _, noise := range []string{"gaussian", "t:3", "spikes:0.01", "ar:0.8", "factor:0.6", "ar:0.8+factor:0.5", "t:3+factor:0.3+ar:0.5+units"} {
		scenario{n: 300, p: 30, noise: noise}.run(t, noise, ", quiet")
		scenario{n: 300, p: 30, noise: noise, changes: sim.Evenly(300, 2, 4, 7), tolerance: 3, missRate: 0.1}.run(t, noise, ", changed")
	}
	// No one filter suits both parts.
	scenario{n: 100, p: 500, noise: "ar:0.9+factor:0.5", runs: 17}.run(t, "a quick factor over slow noise")
}

func TestWhatIsNoChangeLeavesAChangeAlone(t *testing.T) {
	const n, p = 300, 12
	gap := func(start, end int) func(int, float64) float64 {
		return func(row int, v float64) float64 {
			if between(row, start, end) == 1 {
				return math.NaN()
			}
			return v + 1e3
		}
	}
	spike := func(at int, size float64) func(int, float64) float64 {
		return func(row int, v float64) float64 { return v + size*between(row, at, at+1) }
	}
	louder := func(row int, v float64) float64 { return v * (1 + 2*between(row, 240, n)) }
	for _, c := range []struct {
		name     string
		edit     func(*sim.Data, *rand.Rand)
		optional []int
	}{
		{"a spike beside the change", inLast(1, spike(148, 1e12)), nil},
		{"a spike in the first row", inLast(p, spike(0, 50)), nil},
		{"a spike in the last row", inLast(p, spike(n-1, -1e300)), []int{n - 1}},
		{"a small spike in every series", inLast(p, spike(70, 3.5)), nil},
		{"a gap", inLast(6, gap(20, 120)), nil},
		{"a gap in every series", inLast(p, gap(200, 230)), nil},
		{"a gap over the change", inLast(9, gap(100, 200)), nil},
		{"a constant", inLast(2, func(int, float64) float64 { return 3 }), nil},
		{"a coarse sensor", inLast(4, func(_ int, v float64) float64 { return math.Round(v / 3) }), nil},
		{"more noise in one series", inLast(1, louder), nil},
	} {
		for _, noise := range []string{"gaussian", "factor:0.6"} {
			scenario{n: n, p: p, noise: noise, changes: shift(150, 4, -4, 4), edit: c.edit, optional: c.optional, missRate: 0.05, runs: 20}.run(t, c.name, " in ", noise)
		}
	}
}

func TestASpikeNeitherMakesNorMovesAChange(t *testing.T) {
	for _, shape := range [][2]int{{100, 5}, {80, 100}} {
		n := shape[0]
		rows, sizes := []int{0, 1, n / 4, n/2 - 3, n/2 - 2, n/2 + 1, n/2 + 2, n - 2, n - 1}, []float64{8, -8, 50, -50, 1e6, -1e6}
		spike := func(data *sim.Data, rng *rand.Rand) {
			data.Values[rows[rng.IntN(len(rows))]*data.P+rng.IntN(2)] += sizes[rng.IntN(len(sizes))]
		}
		for _, noise := range []string{"gaussian", "factor:0.5", factorAndAR} {
			scenario{n: n, p: shape[1], noise: noise, changes: shift(n/2, 16), edit: spike, optional: []int{n - 1}, runs: 67}.run(t, shape, noise)
		}
	}
}

func TestLouderNoiseIsNoChange(t *testing.T) {
	for _, gain := range []float64{10, 100} {
		louder := func(row int, v float64) float64 { return v * math.Pow(gain, between(row, 700, 1000)) }
		scenario{n: 1000, p: 8, edit: inLast(1, louder), missRate: 0.1, runs: 20}.run(t, "one series, by ", gain)
	}
	// No value stands out in its own series, but together they pass for a dense change.
	for rows, gain := range map[int]float64{1: 2.5, 60: 1.5} {
		louder := func(row int, v float64) float64 { return v * math.Pow(gain, between(row, 100, 100+rows)) }
		scenario{n: 200, p: 200, edit: inLast(200, louder), runs: 17}.run(t, "every series, for ", rows, " rows")
	}
}

func TestAHugeShiftIsOneChangeAndStaysInItsSeries(t *testing.T) {
	for _, p := range []int{6, 24} {
		for _, noise := range []string{"factor:0.6", factorAndAR, "ar:0.99+factor:0.5"} {
			for _, size := range []float64{20, 1e6} {
				scenario{n: 300, p: p, noise: noise, changes: shift(150, size), check: naming(0, 0), missRate: 0.1, runs: 20}.run(t, p, " series of ", noise, ", by ", size)
			}
			scenario{n: 300, p: p, noise: noise + "+gaps:0.1", changes: shift(150, 1e4), tolerance: 2, check: naming(0, 0), missRate: 0.1, runs: 20}.run(t, p, " series of ", noise, ", with gaps")
		}
	}
}

func TestAChangeAlongAFactorIsFound(t *testing.T) {
	for _, p := range []int{5, 50} {
		for _, noise := range []string{"factor:0.5", "factor:0.9", factorAndAR} {
			for _, size := range []float64{5, 20, 1e5} {
				scenario{n: 100, p: p, noise: noise, changes: shift(60, times(p, size)...), tolerance: int(10 / size), check: naming(0, 0), missRate: 0.05, runs: 20}.
					run(t, p, " series of ", noise, ", by ", size)
			}
		}
	}
}

func TestAChanceMoveOfAFactorNeitherNamesNorHidesSeries(t *testing.T) {
	scenario{n: 200, p: 60, noise: "factor:0.8", changes: shift(100, 3, 0.4, -0.4, 0.4, -0.4), tolerance: 2, check: naming(1, 1), missRate: 0.15}.run(t)
}

func TestAutocorrelationHidesNoStepThatItsJumpShows(t *testing.T) {
	// The steps are small beside the series' wandering, and large beside one row's move.
	scenario{n: 600, p: 5, noise: "ar:0.8", changes: shift(300, 2.5, 2.5), missRate: 0.1}.run(t, "at its very row")
	scenario{n: 100, p: 300, noise: "ar:0.9", changes: sim.Evenly(100, 1, 300, 26), tolerance: 5, missRate: 0.1, runs: 20}.run(t, "faint in each of many series")
}

func TestHeldReadingsMakeNoChangeAndHideNone(t *testing.T) {
	// The second is an analyser, whose held reading passes through a filter.
	for _, noise := range []string{"held:3", "held:5+ar:0.1"} {
		scenario{n: 600, p: 10, noise: noise}.run(t, noise, ", quiet")
		scenario{n: 600, p: 10, noise: noise, changes: shift(300, 5), tolerance: 5, missRate: 0.1}.run(t, noise, ", changed")
	}
}

func TestPlainStepsAreExact(t *testing.T) {
	for _, c := range []struct {
		n, index    int
		size, noise float64
	}{{6, 3, 1, 0}, {4, 2, 1, 0}, {100, 2, 1e-9, 0}, {100, 98, 1e300, 0}, {100, 37, 1e15, 1}, {12, 6, 50, 1}, {300, 4, 30, 1}} {
		scenario{
			n: c.n, p: 1, changes: shift(c.index, 0),
			edit: inLast(1, func(row int, v float64) float64 { return c.noise*v + c.size*between(row, c.index, c.n) }),
			check: func(_ sim.Data, result hdcd.Result) error {
				for _, found := range result.Changes {
					if found.Confidence != [2]int{c.index, c.index} || math.Abs(found.Series[0].Shift/c.size-1) > 0.06 {
						return fmt.Errorf("described as %+v", found)
					}
				}
				return nil
			},
		}.run(t, fmt.Sprintf("%+v", c))
	}
	for _, noisy := range []bool{false, true} {
		scenario{n: 100, p: 23, edit: func(data *sim.Data, rng *rand.Rand) {
			if !noisy {
				clear(data.Values)
			}
			first, second, size := 2+rng.IntN(46), 50+rng.IntN(49), math.Pow10(rng.IntN(19)-9)
			rework(data, 0, func(row int, _ float64) float64 { return size * between(row, first, data.N) })
			rework(data, 1, func(row int, _ float64) float64 { return 7 - between(row, second, data.N) })
			data.Changes = []sim.Change{{Index: first}, {Index: second}}
		}}.run(t, "noiseless, beside noisy series: ", noisy)
	}
}

func TestACopyMovesNoChange(t *testing.T) {
	for _, noise := range []string{"gaussian", "factor:0.5", factorAndAR} {
		t.Run(noise, func(t *testing.T) {
			ratetest.AtMost(t, usualMissRate, 34, func(seed uint64) error {
				data := scenario{n: 200, p: 6, noise: noise, changes: sim.Evenly(200, 2, 3, 1.5)}.data(t, seed)
				copied := sim.Data{N: data.N, P: data.P + 1}
				for row := range slices.Chunk(data.Values, data.P) {
					copied.Values = append(append(copied.Values, row...), row[int(seed%6)])
				}
				got, want := reportedRows(detect(t, copied, hdcd.Options{})), reportedRows(detect(t, data, hdcd.Options{}))
				if !slices.Equal(got, want) {
					return fmt.Errorf("%v with the copy, and %v without", got, want)
				}
				return nil
			})
		})
	}
}

func TestACopyIsDescribedAsItsOriginal(t *testing.T) {
	scenario{
		n: 400, p: 40, noise: "ar:0.8", changes: shift(200, 8, 32), missRate: 0.1, runs: 20,
		edit: func(data *sim.Data, _ *rand.Rand) {
			for j := 1; j < data.P; j += 2 {
				rework(data, j, func(row int, _ float64) float64 { return 4 * data.Values[row*data.P+j-1] })
			}
		},
		check: func(data sim.Data, result hdcd.Result) error {
			if err := naming(0, 0)(data, result); err != nil {
				return err
			}
			named := seriesNear(result, 200)
			if ratio := max(named[0].Shift, named[1].Shift) / min(named[0].Shift, named[1].Shift); math.Abs(ratio-4) > 1e-9 || result.Scales[1] != 4*result.Scales[0] {
				return fmt.Errorf("named %+v, with the scales %v", named, result.Scales[:2])
			}
			return nil
		},
	}.run(t)
}

func TestATrendInOneSeriesHidesNoFaintDenseChange(t *testing.T) {
	scenario{n: 1000, p: 50, noise: "trend:0.002@0.02", changes: []sim.Change{{Index: 600, Sparsity: 50, Size: 2}}, tolerance: 10, missRate: 0.1, runs: 10}.run(t)
}

func TestDifferenceAndSeasonRemoveTheirPatterns(t *testing.T) {
	for _, c := range []struct {
		noise  string
		change func(row int) float64
		remedy hdcd.Options
	}{
		{"walk", func(row int) float64 { return 5 * float64(max(0, row-299)) }, hdcd.Options{Difference: true}},
		{"trend:0.01", func(row int) float64 { return -8 * float64(max(0, row-299)) }, hdcd.Options{Difference: true}},
		{"cycle:24:5", func(row int) float64 { return 5 * between(row, 300, 600) }, hdcd.Options{Season: 24}},
	} {
		quiet := scenario{n: 600, p: 3, noise: c.noise + "@0.34"}
		quiet.run(t, c.noise, ", as it is")
		quiet.opts = c.remedy
		quiet.run(t, c.noise, ", remedied")
		scenario{
			n: 600, p: 3, noise: c.noise, changes: shift(300, 0), opts: c.remedy, tolerance: 1,
			edit: inLast(1, func(row int, v float64) float64 { return v + c.change(row) }),
			check: func(data sim.Data, result hdcd.Result) error {
				if result.N != data.N {
					return fmt.Errorf("n is %d", result.N)
				}
				return nil
			},
		}.run(t, c.noise, ", changed")
	}
}

func TestABaselineRemovesCorrelation(t *testing.T) {
	const noise = "factor:0.9+units"
	quiet := scenario{n: 1000, p: 30, noise: noise}.data(t, ratetest.FirstSeed(t)+1e6).Matrix()
	s := scenario{
		n: 300, p: 30, noise: noise, changes: shift(120, 0, 0, 2), missRate: 0.1, runs: 10,
		edit: func(data *sim.Data, rng *rand.Rand) {
			for range 100 {
				data.Values[rng.IntN(100*data.P)] = math.NaN()
			}
		},
		check: func(_ sim.Data, result hdcd.Result) error {
			if first := seriesNear(result, 120)[0]; first.Column != 2 || math.Abs(first.Shift-200) > 40 {
				return fmt.Errorf("the change is in %+v", first)
			}
			return nil
		},
	}
	if flood := detect(t, s.data(t, 0), hdcd.Options{Noise: hdcd.NoiseGaussian}); len(flood.Changes) < 5 {
		t.Fatalf("the published method found only %v without a baseline", flood.Indices())
	}
	for _, model := range []hdcd.Noise{hdcd.NoiseGaussian, hdcd.NoiseAuto} {
		s.opts = hdcd.Options{Noise: model, Baseline: &quiet}
		s.run(t, model)
	}
	narrow := scenario{n: 100, p: 29}.data(t, 0).Matrix()
	if _, err := hdcd.Detect(t.Context(), s.data(t, 0).Matrix(), hdcd.Options{Baseline: &narrow}); !errors.Is(err, engine.ErrShape) {
		t.Errorf("a baseline of other series gave %v", err)
	}
}

func TestFalseAlarmRateIsABoundAndSetsTheSensitivity(t *testing.T) {
	for _, rate := range []float64{0.01, 0.2} {
		scenario{n: 120, p: 16, opts: hdcd.Options{FalseAlarmRate: rate}, missRate: rate, runs: 200}.run(t, rate)
	}
	found := map[float64]int{}
	for run := range uint64(40) {
		data := scenario{n: 200, p: 10, changes: shift(100, 0.9)}.data(t, ratetest.FirstSeed(t)+run)
		for _, rate := range []float64{0, 1e-6, 0.01, 0.3} {
			found[rate] += len(detect(t, data, hdcd.Options{FalseAlarmRate: rate}).Changes)
		}
	}
	if found[0] != found[0.01] || found[1e-6] >= found[0] || found[0] >= found[0.3] {
		t.Errorf("changes found at each rate: %v", found)
	}
}
