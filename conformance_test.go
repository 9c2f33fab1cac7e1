package hdcd_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// These tests say what every one of hdcd.Methods must do. A new method joins them by
// being in that list.

// clearChange is found by any method: four of ten series move by four deviations.
var clearChange = scenario{n: 60, p: 10, changes: shift(25, 4, -4, 4, -4), tolerance: 1, missRate: 0.1, runs: 5}

// conforming is every method or, under -short, those with a package of their own and
// one of the rivals, which share most of their code.
func conforming() []hdcd.Method {
	if testing.Short() {
		return hdcd.Methods()[:4]
	}
	return hdcd.Methods()
}

// eachMethod runs a test on the zero value of every method, under the noise model and
// without it. Simulated thresholds are kept short.
func eachMethod(t *testing.T, test func(t *testing.T, opts hdcd.Options)) {
	for _, method := range conforming() {
		for _, noise := range []hdcd.Noise{hdcd.NoiseAuto, hdcd.NoiseGaussian} {
			t.Run(fmt.Sprint(method, "/", noise), func(t *testing.T) {
				test(t, hdcd.Options{Method: method, Noise: noise, Runs: 20, Threads: 1})
			})
		}
	}
}

// clearData is one draw of clearChange, with or without a tenth of its values missing.
func clearData(t *testing.T, gaps bool) sim.Data {
	s := clearChange
	if gaps {
		s.noise = "gaps:0.1"
	}
	return s.data(t, ratetest.FirstSeed(t))
}

func TestEveryMethodsZeroValueFindsAndDescribesAClearChange(t *testing.T) {
	for _, method := range conforming() {
		s := clearChange
		s.opts, s.runs = hdcd.Options{Method: method}, 2
		s.check = func(data sim.Data, result hdcd.Result) error {
			if result.Method != method.String() || result.Noise != hdcd.NoiseAuto || result.N != data.N || result.P != data.P || len(result.Scales) != data.P {
				return fmt.Errorf("the heading is wrong in %+v", result)
			}
			c := result.Changes[0]
			if c.Index <= c.Interval[0] || c.Index >= c.Interval[1] || c.Index < c.Confidence[0] || c.Index > c.Confidence[1] || c.Sparsity < 1 || c.Sparsity > data.P {
				return fmt.Errorf("unsound change %+v", c)
			}
			_, err := json.Marshal(result) // refuses NaN and infinities
			return errors.Join(err, naming(0, 1)(data, result))
		}
		s.run(t, method)
	}
}

func TestEveryMethodUnderTheModel(t *testing.T) {
	spiked := func(data *sim.Data, rng *rand.Rand) { data.Values[40*data.P+rng.IntN(data.P)] += 1e6 }
	for _, method := range conforming() {
		for name, s := range map[string]scenario{
			"quiet":          {runs: 10},
			"quiet, rough":   {noise: "t:3+" + factorAndAR + "+units", runs: 10},
			"a spike":        {changes: clearChange.changes, edit: spiked, runs: 5},
			"along a factor": {noise: "factor:0.5", changes: shift(25, times(10, 20)...), runs: 5},
		} {
			s.n, s.p, s.opts, s.missRate = 60, 10, hdcd.Options{Method: method, Runs: 20, Threads: 1}, 0.1
			s.run(t, method, "/", name)
		}
	}
}

func TestGapsNeitherMakeNorHideAChangeForAnyMethod(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		// Far from 0, a gap that is read as 0 is a huge change.
		s := clearChange
		s.noise, s.opts, s.missRate = "gaps:0.05", opts, 0.2
		s.edit = func(data *sim.Data, _ *rand.Rand) {
			for j := range data.P {
				rework(data, j, func(row int, v float64) float64 {
					if j%3 == 0 && between(row, 35, 50) == 1 {
						return math.NaN()
					}
					return v + 1e6
				})
			}
		}
		s.run(t)
	})
}

func TestConstantAndEmptySeriesChangeNothingForAnyMethod(t *testing.T) {
	data := clearData(t, false)
	padded := sim.Data{N: data.N, P: data.P + 2}
	for row := range slices.Chunk(data.Values, data.P) {
		padded.Values = append(append(padded.Values, row...), 7, math.NaN())
	}
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		opts.Single = true // so that no threshold, which may count the series, decides
		got, want := detect(t, padded, opts), detect(t, data, opts)
		if !slices.Equal(got.Indices(), want.Indices()) || len(got.Warnings) != len(want.Warnings)+2 || got.Scales[data.P] != 0 || got.Scales[data.P+1] != 0 {
			t.Errorf("got %+v, and without them %+v", got, want)
		}
		opts.Single = false
		flat := sim.Data{N: 20, P: 3, Values: times(60, 7)}
		if result := detect(t, flat, opts); result.Changes == nil || len(reportedRows(result)) > 0 {
			t.Errorf("constants alone gave %+v", result)
		}
	})
}

func TestNoiselessStepsAreExactForEveryMethod(t *testing.T) {
	data := sim.Data{N: 60, P: 3, Values: make([]float64, 180)}
	rework(&data, 0, func(row int, _ float64) float64 { return 1e-9 * between(row, 21, 60) })
	rework(&data, 1, func(row int, _ float64) float64 { return 7 - between(row, 43, 60) })
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		if got := reportedRows(detect(t, data, opts)); !slices.Equal(got, []int{21, 43}) {
			t.Errorf("reported %v", got)
		}
	})
}

// blocks serves simulated data as a file would.
type blocks struct{ sim.Data }

func (b blocks) ReadBlock(dst []float64, row, rows, column, columns int) error {
	for r := range rows {
		copy(dst[r*columns:][:columns], b.Values[(row+r)*b.P+column:])
	}
	return nil
}

// detectInLeastMemory follows what the errors say is needed.
func detectInLeastMemory(t *testing.T, data sim.Data, opts hdcd.Options) hdcd.Result {
	for bytes := int64(1); ; {
		result, err := hdcd.Detect(t.Context(), engine.BlocksTimeInRows(blocks{data}, data.N, data.P).Within(engine.Budget{Memory: bytes}), opts)
		if err == nil {
			return result
		}
		short, ok := errors.AsType[*engine.MemoryError](err)
		if !ok || short.Need <= bytes {
			t.Fatalf("within %d bytes: %v", bytes, err)
		}
		bytes = short.Need
	}
}

func TestThreadsLayoutsAndBlocksChangeNoBitForAnyMethod(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		for _, gaps := range []bool{false, true} {
			data := clearData(t, gaps)
			want := detect(t, data, opts)
			if len(want.Changes) == 0 {
				t.Fatal("there is no change to compare")
			}
			transposed, threaded := make([]float64, len(data.Values)), opts
			data.Matrix().CopySeries(transposed, 0, data.P)
			byColumns, err := hdcd.Detect(t.Context(), engine.TimeInColumns(transposed, data.N, data.P), opts)
			if err != nil {
				t.Fatal(err)
			}
			threaded.Threads = 3
			for name, got := range map[string]hdcd.Result{
				"on three threads": detect(t, data, threaded), "with time in columns": byColumns, "in blocks": detectInLeastMemory(t, data, opts),
			} {
				if !reflect.DeepEqual(got, want) {
					t.Errorf("%s, with gaps %t: got %+v, want %+v", name, gaps, got, want)
				}
			}
			if !slices.EqualFunc(data.Values, clearData(t, gaps).Values, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
				t.Error("the data was altered")
			}
		}
	})
}

func TestKernelSetsChangeNoIndexForAnyMethod(t *testing.T) {
	// Many faint changes, of which some are near the threshold.
	faint := scenario{n: 90, p: 19, changes: sim.Evenly(90, 5, 3, 3)}
	complete := faint.data(t, ratetest.FirstSeed(t))
	faint.noise = "gaps:0.1"
	gapped := faint.data(t, ratetest.FirstSeed(t))
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		rows := func(t *testing.T) [][]int {
			return [][]int{reportedRows(detect(t, complete, opts)), reportedRows(detect(t, gapped, opts))}
		}
		want := rows(t)
		kerneltest.EachSet(t, func(t *testing.T) {
			if got := rows(t); !reflect.DeepEqual(got, want) {
				t.Errorf("got %v, want %v", got, want)
			}
		})
	})
}

func TestEveryMethodReportsProgressAndStopsWhenCancelled(t *testing.T) {
	data := clearData(t, false)
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		var progress []float64
		opts.Progress = func(done float64) { progress = append(progress, done) }
		detect(t, data, opts)
		if len(progress) == 0 || !slices.IsSorted(progress) || progress[0] < 0 || slices.Max(progress) != 1 {
			t.Errorf("progress = %v", progress)
		}
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts.Progress = func(float64) { cancel() }
		for _, when := range []string{"during", "before"} {
			if result, err := hdcd.Detect(ctx, data.Matrix(), opts); !errors.Is(err, context.Canceled) || result.Changes != nil {
				t.Errorf("cancelled %s the call: %v, %v", when, result.Indices(), err)
			}
		}
	})
}

func TestEveryMethodEstimatesASingleChangeAndDoubtsOneInNoise(t *testing.T) {
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		s := clearChange
		s.opts = opts
		s.opts.Single = true
		s.run(t, "clear")
		ratetest.AtMost(t, 0.2, 5, func(seed uint64) error {
			result := detect(t, scenario{n: 60, p: 10}.data(t, seed), s.opts)
			if len(result.Changes) != 1 || len(result.Warnings) != 1 {
				return fmt.Errorf("noise gave %v, and the warnings %q", result.Indices(), result.Warnings)
			}
			return nil
		})
	})
}

func TestThresholdFactorMovesEveryMethodsThreshold(t *testing.T) {
	data := clearData(t, false)
	eachMethod(t, func(t *testing.T, opts hdcd.Options) {
		usual := detect(t, data, opts)
		opts.ThresholdFactor = 1e4
		if raised := detect(t, data, opts); len(usual.Changes) == 0 || len(raised.Changes) > 0 {
			t.Errorf("found %v, and then %v", usual.Indices(), raised.Indices())
		}
	})
}
