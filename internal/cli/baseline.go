package cli

import (
	"context"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
)

// ReadBaseline reads the file of --baseline as the data was read, and puts its
// series in the order of the data's names. It returns nil without the flag.
func (f *NoiseFlags) ReadBaseline(ctx context.Context, env *Env, input dataset.Options, names []string) (*engine.Matrix, error) {
	if f.Baseline == "" {
		return nil, nil
	}
	table, err := env.ReadTable(ctx, f.Baseline, input)
	if err != nil {
		return nil, err
	}
	n, p := table.Matrix.Dims()
	if n == len(names) && p != n && slices.Equal(table.Names[:min(n, p)], names[:min(n, p)]) {
		env.Note(fmt.Sprintf("%s: took the baseline's series to run the other way, since its shape fits only so", f.Baseline))
		values := make([]float64, n*p)
		table.Matrix.CopyRows(values, 0, n)
		turned := engine.TimeInColumns(values, p, n)
		return &turned, nil
	}
	if slices.Equal(table.Names, names) {
		return &table.Matrix, nil
	}
	columns := make(map[string]int, p)
	for j, name := range table.Names {
		columns[name] = j
	}
	values := make([]float64, n*len(names))
	for j, name := range names {
		column, ok := columns[name]
		if !ok {
			return nil, fmt.Errorf("%s: the baseline has %d series and the data %d, and %q is not among the baseline's", inputName(f.Baseline), p, len(names), name)
		}
		table.Matrix.CopySeries(values[j*n:][:n], column, 1)
	}
	ordered := engine.TimeInColumns(values, n, len(names))
	return &ordered, nil
}
