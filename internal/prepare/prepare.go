// Package prepare turns the data into what a method is to see. It does what the
// caller asked for (a season, differences, a baseline), and then fits the model.
package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Settings are as hdcd.Options explains them.
type Settings struct {
	Auto, Difference, Single bool
	Season, Threads          int
	Baseline                 *engine.Matrix
	// Rate is the chance of a false alarm for what the model finds itself.
	Rate float64
}

const (
	fewestCycles  = 3  // how often a season must repeat to be told from the noise
	leastBaseline = 20 // the fewest rows that say anything about correlations
)

// Data is the prepared data.
type Data struct {
	// Adjusted is the data less its season, or its differences, in its own units.
	Adjusted engine.Matrix
	// Searched is what the method is to see.
	Searched engine.Matrix
	// Model is set under Auto. Own is set whenever Searched is not in the units of
	// Adjusted, and describes those series. Only a baseline makes the two differ.
	Model, Own *model.Model
	// Drifted says that the model left nothing to search, so that Searched is not its work.
	Drifted bool

	adjusted *panel.Panel
}

// Fit applies the settings to x. The data is to be closed.
func Fit(ctx context.Context, x engine.Matrix, s Settings) (*Data, error) {
	d := new(Data)
	if err := d.fit(ctx, x, s); err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

func (d *Data) fit(ctx context.Context, x engine.Matrix, s Settings) (err error) {
	n, _ := x.Dims()
	if err := s.CheckRows(n); err != nil {
		return err
	}
	opts := model.Options{Rate: s.Rate, Single: s.Single, Threads: s.Threads}
	if s.modelTakesSeason() {
		opts.Season, s.Season = s.Season, 0
	}
	d.Adjusted, d.adjusted, err = s.adjust(ctx, x)
	d.Searched = d.Adjusted
	if err == nil && s.Baseline != nil {
		err = d.decorrelate(ctx, s, opts)
	}
	if err != nil || !s.Auto {
		return err
	}
	d.Model, err = model.Fit(ctx, d.Searched, opts)
	if err != nil {
		return err
	}
	d.Own = cmp.Or(d.Own, d.Model)
	d.Drifted = d.IsBlank() && s.Single && d.Model.HasRestless() // an estimate was asked for
	if !d.Drifted {
		d.Searched = d.Model.White
	}
	return nil
}

// IsBlank reports whether no series is left to search.
func (d *Data) IsBlank() bool {
	return d.Model != nil && !d.Drifted && !slices.Contains(d.Model.InUse, 1)
}

// Close gives back the memory and scratch files.
func (d *Data) Close() {
	d.Own.Close()
	d.Model.Close()
	d.adjusted.Close()
}

// CheckRows refuses too few rows for a season or differences.
func (s Settings) CheckRows(n int) error {
	switch {
	case n/fewestCycles < s.Season:
		return fmt.Errorf("%w: %d rows are fewer than %d seasons of %d rows", engine.ErrShape, n, fewestCycles, s.Season)
	case s.Difference && n <= engine.MinRows:
		return fmt.Errorf("%w: too few time points to take differences: %d, where at least %d are needed", engine.ErrShape, n, engine.MinRows+1)
	}
	return nil
}

// modelTakesSeason reports whether the season can wait until counters and held readings have been read.
func (s Settings) modelTakesSeason() bool { return s.Auto && !s.Difference && s.Baseline == nil }

// decorrelate mixes the series by the baseline, so they are still described from their own.
func (d *Data) decorrelate(ctx context.Context, s Settings, opts model.Options) error {
	n, p := d.Adjusted.Dims()
	b, err := s.learnBaseline(ctx, p)
	if err != nil {
		return err
	}
	d.Own, err = model.Fit(ctx, d.Adjusted, opts)
	if err != nil {
		return err
	}
	mixed, err := b.decorrelate(ctx, d.Adjusted)
	d.Searched = mixed.Within(engine.Budget(store.Budget(d.Adjusted.Budget()).Less(baselineBytes(n, p))))
	return err
}

func (s Settings) learnBaseline(ctx context.Context, p int) (*baseline, error) {
	rows, series := s.Baseline.Dims()
	switch {
	case s.Baseline.Err() != nil:
		return nil, fmt.Errorf("the baseline: %w", s.Baseline.Err())
	case series != p:
		return nil, fmt.Errorf("%w: the baseline has %d series, and the data %d", engine.ErrShape, series, p)
	case rows < leastBaseline:
		return nil, fmt.Errorf("%w: the baseline has %d rows, where at least %d are needed", engine.ErrShape, rows, leastBaseline)
	}
	if err := s.CheckRows(rows); err != nil {
		return nil, baselineError{err}
	}
	var b *baseline
	quiet, adjusted, err := s.adjust(ctx, *s.Baseline)
	defer adjusted.Close()
	if err == nil {
		b, err = learnBaseline(ctx, quiet, s.Threads)
	}
	if err != nil {
		return nil, baselineError{err}
	}
	return b, nil
}

// A baselineError matches its cause with errors.Is but not errors.As, since the
// row of a DataError would be taken for one of the data.
type baselineError struct{ cause error }

func (e baselineError) Error() string        { return "the baseline: " + e.cause.Error() }
func (e baselineError) Is(target error) bool { return errors.Is(e.cause, target) }

// LeastMemory returns the smallest budget for preparing n × p values, followed by
// a search that takes so many bytes.
func (s Settings) LeastMemory(n, p int, search int64) int64 {
	least, kept := model.LeastMemory(n, p)
	if s.Auto {
		search = max(least, search+kept)
	}
	if s.Difference || s.Season != 0 {
		// The adjusted series are held if they take less than half.
		search = max(search, panel.Least(n, adjusting(n)))
		if store.Bytes(n, p) < search {
			search += store.Bytes(n, p)
		}
	}
	if s.Baseline != nil {
		return max(least, search) + baselineBytes(n, p)
	}
	return search
}

// baselineBytes is what a baseline adds: the data modelled, and decorrelated.
func baselineBytes(n, p int) int64 {
	_, kept := model.LeastMemory(n, p)
	return 2*store.Bytes(n, p) + kept
}
