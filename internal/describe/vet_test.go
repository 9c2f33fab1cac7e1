package describe

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// Each case adds a shape to many series of white noise, too faint for any one of them to show.
func TestVettingKeepsOnlyChanges(t *testing.T) {
	const n, p = 200, 100
	between := func(row, start, end int) float64 { return float64(min(max(row-start+1, 0), max(end-row, 0), 1)) }
	for name, c := range map[string]struct {
		shape           func(row int) float64
		found           []int
		changes, bursts []int
	}{
		"a step":       {func(row int) float64 { return between(row, 100, n) }, []int{100}, []int{100}, nil},
		"nothing":      {func(int) float64 { return 0 }, []int{100}, nil, nil},
		"a slope":      {func(row int) float64 { return float64(row) / n }, []int{100}, nil, nil},
		"a burst":      {func(row int) float64 { return 2 * between(row, 100, 103) }, []int{100, 103}, nil, []int{100}},
		"a spike":      {func(row int) float64 { return 3 * between(row, 100, 101) }, []int{100, 101}, nil, nil},
		"the last row": {func(row int) float64 { return 3 * between(row, n-1, n) }, []int{n - 1}, nil, []int{n - 1}},
	} {
		t.Run(name, func(t *testing.T) {
			ratetest.AtMost(t, 0.05, 10, func(seed uint64) error {
				data := generate(t, sim.Spec{N: n, P: p, Seed: seed})
				for i := range data.Values {
					data.Values[i] += c.shape(i / p)
				}
				d := description{view: view{data: data.Matrix(), scales: slices.Repeat([]float64{1}, p), margin: 1, model: new(model.Model)}, opts: Settings{Rate: 0.01}}
				for _, row := range c.found {
					d.changes = append(d.changes, Change{Change: method.Change{Index: row, Interval: engine.Interval{End: n}}})
				}
				err := d.settle(t.Context())
				if !slices.Equal(indices(d.changes), c.changes) || !slices.EqualFunc(d.bursts, c.bursts, func(e model.Event, row int) bool { return e.Start == row }) {
					return fmt.Errorf("changes %v and bursts %v", indices(d.changes), d.bursts)
				}
				return err
			})
		})
	}
}
