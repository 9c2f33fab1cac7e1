package hdcd

import (
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/method"
)

// alignBaseline returns [Options.Baseline] with its series in the order of the data's.
func (o Options) alignBaseline(r *Result) (*engine.Matrix, error) {
	if o.Baseline == nil || o.BaselineNames == nil || o.Baseline.Err() != nil {
		return o.Baseline, nil
	}
	n, p := o.Baseline.Dims()
	switch {
	case o.Names == nil || len(o.BaselineNames) != p:
		return nil, method.BadOption("BaselineNames needs Names, and a name for each of the baseline's %d series", p)
	case slices.Equal(o.BaselineNames, o.Names):
		return o.Baseline, nil
	case n == r.P && p != n && slices.Equal(o.BaselineNames[:min(n, p)], o.Names[:min(n, p)]): // both are numbered
		r.diagnose("baseline-transposed", "took the baseline's series to run the other way, since its shape fits only so", nil)
		values := make([]float64, n*p)
		o.Baseline.CopyRows(values, 0, n)
		turned := engine.TimeInColumns(values, p, n)
		return &turned, o.Baseline.Err()
	}
	columns := make(map[string]int, p)
	for j, name := range o.BaselineNames {
		columns[name] = j
	}
	values := make([]float64, n*r.P)
	for j, name := range o.Names {
		column, ok := columns[name]
		if !ok {
			return nil, fmt.Errorf("%w: the baseline has %d series and the data %d, and %q %w", engine.ErrShape, p, r.P, name, failure.ErrNotInBaseline)
		}
		o.Baseline.CopySeries(values[j*n:][:n], column, 1)
	}
	ordered := engine.TimeInColumns(values, n, r.P)
	return &ordered, o.Baseline.Err()
}
