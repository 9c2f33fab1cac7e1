package hdcd_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

func TestFiltersKeepTheSeriesAskedForWorstFirst(t *testing.T) {
	// Series 0 to 3 move by +5%, −20%, +40% and up from 0 at row 50. Series 4 bursts by −30% at 80.
	data := sim.Data{N: 120, P: 5, Values: make([]float64, 600)}
	rng := rand.New(rand.NewPCG(1, 1))
	for j, level := range []func(row int) float64{
		func(row int) float64 { return 100 + 5*between(row, 50, 120) }, func(row int) float64 { return -100 - 20*between(row, 50, 120) },
		func(row int) float64 { return 10 + 4*between(row, 50, 120) }, func(row int) float64 { return 3 * between(row, 50, 120) },
		func(row int) float64 { return 100 - 30*between(row, 80, 83) },
	} {
		rework(&data, j, func(row int, _ float64) float64 { return level(row) + 0.1*rng.NormFloat64() })
	}
	const up, down = hdcd.DirectionUp, hdcd.DirectionDown
	for _, c := range []struct {
		opts hdcd.Options
		want map[int][]int
	}{
		{hdcd.Options{MinPercent: 1}, map[int][]int{50: {3, 2, 1, 0}, 80: {4}}},
		{hdcd.Options{MinPercent: 35}, map[int][]int{50: {3, 2}}},
		{hdcd.Options{MinPercent: 10, Direction: up}, map[int][]int{50: {3, 2}}},
		{hdcd.Options{MinPercent: 25, Direction: down}, map[int][]int{80: {4}}},
		{hdcd.Options{MinPercent: 1, Direction: hdcd.DirectionWorse, Better: []hdcd.Direction{down, up, up, "", down}}, map[int][]int{50: {3, 1, 0}}},
	} {
		result, got := detect(t, data, c.opts), map[int][]int{}
		for _, row := range reportedRows(result) {
			for _, s := range seriesNear(result, row) {
				got[row] = append(got[row], s.Column)
			}
		}
		delete(got, 83)
		if !reflect.DeepEqual(got, c.want) || result.Changes == nil || result.Bursts == nil {
			t.Errorf("%+v: got %v, want %v", c.opts, got, c.want)
		}
	}
	for _, opts := range []hdcd.Options{
		{MinPercent: -1}, {MinPercent: math.NaN()}, {Direction: "left"}, {Direction: hdcd.DirectionWorse}, {Better: []hdcd.Direction{hdcd.DirectionWorse}},
	} {
		if _, err := hdcd.Detect(t.Context(), data.Matrix(), opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
}

func TestWithinKeepsWhatIsNewAndHasNotPassed(t *testing.T) {
	all := hdcd.Result{N: 100, Changes: []hdcd.Change{{Index: 50}, {Index: 90}}, Bursts: []hdcd.Burst{{Start: 93, End: 95}, {Start: 98, End: 100, Open: true}}}
	for rows, want := range map[int][]int{0: {}, 1: {}, 2: {98}, 9: {98}, 10: {90, 98}, math.MaxInt: {50, 90, 98}} {
		if got := reportedRows(all.Within(rows)); !slices.Equal(got, want) {
			t.Errorf("within %d rows: %v", rows, got)
		}
	}
	if !slices.Equal(reportedRows(all), []int{50, 90, 93, 95, 98}) {
		t.Errorf("the result became %+v", all)
	}
}

// These are the rates that docs/benchmarks.md promises.
func TestTheGateFailsARegressionAndNoOtherBuild(t *testing.T) {
	const commits, newest = 300, 3
	benchmarks := 800
	if testing.Short() {
		benchmarks = 80
	}
	gate := hdcd.Options{MinPercent: 10, Direction: hdcd.DirectionWorse, Better: slices.Repeat([]hdcd.Direction{hdcd.DirectionDown}, benchmarks)}
	for name, c := range map[string]struct {
		noise  string
		from   int
		factor float64
		runs   int
	}{
		"clean":                          {"gaussian", 0, 1, 50},
		"clean, on a machine that sways": {"factor:0.5", 0, 1, 20},
		"slower at the newest commit":    {"gaussian", commits - 1, 1.3, 50},
		"the same, as the machine sways": {"factor:0.5", commits - 1, 1.3, 10},
		"slower for three commits":       {"gaussian", commits - newest, 1.3, 10},
		"faster at the newest commit":    {"gaussian", commits - 1, 0.7, 10},
		"slower since long ago":          {"gaussian", commits - 40, 1.3, 10},
	} {
		history := scenario{n: commits, p: benchmarks, noise: c.noise, edit: func(data *sim.Data, rng *rand.Rand) {
			for j := range data.P {
				usual, noise, factor := math.Pow(10, 1+6*rng.Float64()), 0.01+0.02*rng.Float64(), 1.0
				if j == 0 {
					factor = c.factor
				}
				rework(data, j, func(row int, z float64) float64 {
					return usual * (1 + noise*z) * (1 + (factor-1)*between(row, c.from, commits))
				})
			}
		}}
		regressed := c.factor > 1 && c.from >= commits-newest
		t.Run(name, func(t *testing.T) {
			ratetest.AtMost(t, 0.02, c.runs, func(seed uint64) error {
				recent := detect(t, history.data(t, seed), gate).Within(newest)
				failed := len(reportedRows(recent)) > 0
				if failed != regressed || failed && seriesNear(recent, c.from)[0].Column != 0 {
					return fmt.Errorf("changes %+v and bursts %+v", recent.Changes, recent.Bursts)
				}
				return nil
			})
		})
	}
}
