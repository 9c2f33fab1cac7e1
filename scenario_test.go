package hdcd_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// usualMissRate is how often a scenario may go wrong, unless it says otherwise. It is
// the promise of docs/noise.md for data without a change.
const usualMissRate = 0.03

// A scenario is a kind of data, with what [hdcd.Detect] should report on it.
type scenario struct {
	n, p    int
	noise   string // as for sim.ParseNoise; empty means Gaussian
	changes []sim.Change
	// edit, if not nil, reworks the data, and may alter its list of changes.
	edit func(data *sim.Data, rng *rand.Rand)
	opts hdcd.Options

	tolerance int   // how many rows a report may be from its change
	optional  []int // rows that may be reported too
	extras    int   // how many other reports are allowed
	// check, if not nil, is what else must hold once the right rows were reported.
	check func(data sim.Data, result hdcd.Result) error

	missRate float64 // zero means usualMissRate
	runs     int     // zero means 34, of which the usual rate allows one to fail
}

// run asserts in a subtest that the scenario seldom goes wrong.
func (s scenario) run(t *testing.T, name ...any) {
	t.Helper()
	t.Run(fmt.Sprint(name...), func(t *testing.T) {
		t.Helper()
		ratetest.AtMost(t, cmp.Or(s.missRate, usualMissRate), cmp.Or(s.runs, 34), func(seed uint64) error {
			data := s.data(t, seed)
			return s.judge(data, detect(t, data, s.opts))
		})
	})
}

func (s scenario) data(t *testing.T, seed uint64) sim.Data {
	t.Helper()
	noise, err := sim.ParseNoise(cmp.Or(s.noise, "gaussian"))
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: s.n, P: s.p, Noise: noise, Changes: s.changes, Seed: seed}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	if s.edit != nil {
		s.edit(&data, rand.New(rand.NewPCG(seed, 1)))
	}
	return data
}

func (s scenario) judge(data sim.Data, result hdcd.Result) error {
	want, got := slices.Compact(data.Indices()), reportedRows(result)
	left := slices.DeleteFunc(slices.Clone(got), func(row int) bool { return slices.Contains(s.optional, row) })
	for _, row := range want {
		i := slices.IndexFunc(left, func(r int) bool { return max(r-row, row-r) <= s.tolerance })
		if i < 0 {
			return fmt.Errorf("reported %v, not %v", got, want)
		}
		left = slices.Delete(left, i, i+1)
	}
	if len(left) > s.extras {
		return fmt.Errorf("reported %v, not %v", got, want)
	}
	if s.check == nil {
		return nil
	}
	return s.check(data, result)
}

func detect(t *testing.T, data sim.Data, opts hdcd.Options) hdcd.Result {
	t.Helper()
	result, err := hdcd.Detect(t.Context(), data.Matrix(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// reportedRows are the changes, and the edges of bursts other than the data's own.
func reportedRows(result hdcd.Result) []int {
	rows := result.Indices()
	for _, b := range result.Bursts {
		rows = append(rows, b.Start, b.End)
	}
	slices.Sort(rows)
	return slices.DeleteFunc(slices.Compact(rows), func(row int) bool { return row == 0 || row == result.N })
}

// seriesNear returns the series of the change or burst that starts nearest to a row.
func seriesNear(result hdcd.Result, row int) (series []hdcd.Series) {
	nearest := result.N
	consider := func(start int, named []hdcd.Series) {
		if distance := max(start-row, row-start); distance < nearest {
			nearest, series = distance, named
		}
	}
	for _, c := range result.Changes {
		consider(c.Index, c.Series)
	}
	for _, b := range result.Bursts {
		consider(b.Start, b.Series)
	}
	return series
}

// naming checks the series named at the first change: at most missed of those that
// moved are left out, and at most extra others are in.
func naming(missed, extra int) func(sim.Data, hdcd.Result) error {
	return func(data sim.Data, result hdcd.Result) error {
		truth, right := data.Changes[0], 0
		var columns []int
		for _, s := range seriesNear(result, truth.Index) {
			columns = append(columns, s.Column)
			if slices.Contains(truth.Series, s.Column) {
				right++
			}
		}
		if len(truth.Series)-right > missed || len(columns)-right > extra {
			return fmt.Errorf("named %v, not %v", columns, truth.Series)
		}
		return nil
	}
}

// shift is one change that moves the first series by these amounts.
func shift(index int, shifts ...float64) []sim.Change {
	series := make([]int, len(shifts))
	for j := range series {
		series[j] = j
	}
	return []sim.Change{{Index: index, Series: series, Shifts: shifts}}
}

func times(count int, x float64) []float64 { return slices.Repeat([]float64{x}, count) }

// rework replaces each value of one series.
func rework(data *sim.Data, series int, value func(row int, old float64) float64) {
	for row := range data.N {
		data.Values[row*data.P+series] = value(row, data.Values[row*data.P+series])
	}
}

// inLast is an edit that reworks the last count series.
func inLast(count int, value func(row int, old float64) float64) func(*sim.Data, *rand.Rand) {
	return func(data *sim.Data, _ *rand.Rand) {
		for j := data.P - count; j < data.P; j++ {
			rework(data, j, value)
		}
	}
}

// between is 1 in the rows from start to end−1, and otherwise 0.
func between(row, start, end int) float64 {
	if row >= start && row < end {
		return 1
	}
	return 0
}
