package noise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Settings say what to do to the data before a method sees it, as hdcd.Options
// explains them.
type Settings struct {
	Auto, Difference, Single bool
	Season, Threads          int
	Baseline                 *engine.Matrix
}

const (
	fewestCycles  = 3  // how often a season must repeat to be told from the noise
	leastBaseline = 20 // the fewest rows that say anything about correlations
)

// A Model is the data as a method is to see it.
type Model struct {
	// Adjusted is the data less its season, or its differences, in its own units.
	Adjusted engine.Matrix
	// Data is what to search.
	Data engine.Matrix
	// White is set under Auto. Own is set whenever Data is not in the units of
	// Adjusted, and describes those series.
	White, Own *Whitened
	// Drifted says that White left nothing to search, so that Data is unfiltered.
	Drifted bool

	adjusted *stage
}

// Fit applies the settings to x. The model is to be closed.
func Fit(ctx context.Context, x engine.Matrix, s Settings) (*Model, error) {
	m := new(Model)
	if err := m.fit(ctx, x, s); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

func (m *Model) fit(ctx context.Context, x engine.Matrix, s Settings) (err error) {
	m.Adjusted, m.adjusted, err = s.adjust(ctx, x)
	m.Data = m.Adjusted
	if err == nil && s.Baseline != nil {
		err = m.decorrelate(ctx, s)
	}
	if err != nil || !s.Auto {
		return err
	}
	m.White, err = Whiten(ctx, m.Data, s.Threads)
	if err != nil {
		return err
	}
	m.Own = cmp.Or(m.Own, m.White)
	m.Drifted = m.IsBlank() && s.Single && len(m.White.Drifting) > 0 // an estimate was asked for
	if !m.Drifted {
		m.Data = m.White.Data
	}
	return nil
}

// IsBlank reports whether no series is left to search.
func (m *Model) IsBlank() bool {
	return m.White != nil && !m.Drifted && !slices.Contains(m.White.Scales, 1)
}

// Of returns the model of a feature of Data, which is taken as it comes. A nil
// feature is the values themselves.
func (m *Model) Of(feature store.Feature) *Model {
	if feature == nil {
		return m
	}
	data := engine.Matrix(store.Matrix(m.Data).WithFeature(feature))
	return &Model{Adjusted: data, Data: data}
}

// Close gives back the model's memory and scratch files.
func (m *Model) Close() {
	m.Own.Close()
	m.White.Close()
	m.adjusted.close()
	m.adjusted = nil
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

func (s Settings) adjusts() bool { return s.Season != 0 || s.Difference }

func (s Settings) adjust(ctx context.Context, x engine.Matrix) (engine.Matrix, *stage, error) {
	if !s.adjusts() {
		return x, nil, nil
	}
	n, _ := x.Dims()
	if err := s.CheckRows(n); err != nil {
		return x, nil, err
	}
	return adjust(ctx, x, s.Season, s.Difference, s.Threads)
}

// decorrelate mixes the series by the baseline, so they are still described from their own.
func (m *Model) decorrelate(ctx context.Context, s Settings) error {
	n, p := m.Adjusted.Dims()
	baseline, err := s.learnBaseline(ctx, p)
	if err != nil {
		return err
	}
	m.Own, err = Whiten(ctx, m.Adjusted, s.Threads)
	if err != nil {
		return err
	}
	mixed, err := baseline.Decorrelate(ctx, m.Adjusted)
	m.Data = mixed.Within(engine.Budget(store.Budget(m.Adjusted.Budget()).Less(baselineBytes(n, p))))
	return err
}

func (s Settings) learnBaseline(ctx context.Context, p int) (*Baseline, error) {
	switch rows, series := s.Baseline.Dims(); {
	case s.Baseline.Err() != nil:
		return nil, fmt.Errorf("the baseline: %w", s.Baseline.Err())
	case series != p:
		return nil, fmt.Errorf("%w: the baseline has %d series, and the data %d", engine.ErrShape, series, p)
	case rows < leastBaseline:
		return nil, fmt.Errorf("%w: the baseline has %d rows, where at least %d are needed", engine.ErrShape, rows, leastBaseline)
	}
	var baseline *Baseline
	quiet, adjusted, err := s.adjust(ctx, *s.Baseline)
	defer adjusted.close()
	if err == nil {
		baseline, err = LearnBaseline(ctx, quiet, s.Threads)
	}
	if err != nil {
		return nil, baselineError{err}
	}
	return baseline, nil
}

// A baselineError matches its cause with errors.Is but not errors.As, since the
// row of a DataError would be taken for one of the data.
type baselineError struct{ cause error }

func (e baselineError) Error() string        { return "the baseline: " + e.cause.Error() }
func (e baselineError) Is(target error) bool { return errors.Is(e.cause, target) }

// LeastMemory returns the smallest budget for the model of n × p values, followed by
// a search that takes so many bytes.
func (s Settings) LeastMemory(n, p int, search int64) int64 {
	least, kept := LeastMemory(n, p)
	for _, staged := range []bool{s.Auto, s.adjusts()} {
		if staged {
			search = max(least, search+kept)
		}
	}
	if s.Baseline != nil {
		return max(least, search) + baselineBytes(n, p)
	}
	return search
}

// baselineBytes is what a baseline adds: the data whitened, and decorrelated.
func baselineBytes(n, p int) int64 {
	_, kept := LeastMemory(n, p)
	return 2*store.Bytes(n, p) + kept
}
