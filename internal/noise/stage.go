package noise

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A stage is a panel of series on their way to being white.
type stage struct {
	runner
	panel
	fits      []fit
	budget    engine.Budget
	contrasts []float64 // of the last sketch
	// distinct counts the series that are not copies.
	distinct int
	// restless says that so many series wander that the others probably do too.
	restless bool
}

func newStage(ctx context.Context, x engine.Matrix, threads int) (*stage, error) {
	n, p := x.Dims()
	s := &stage{runner: newRunner(ctx, threads, n, p)}
	if err := s.place(x); err != nil {
		return nil, err
	}
	s.fits, s.distinct = make([]fit, p), p
	return s, nil
}

// loadStage copies and prepares the series of x.
func loadStage(ctx context.Context, x engine.Matrix, threads int) (*stage, error) {
	if err := kernels.Err(); err != nil {
		return nil, err
	}
	s, err := newStage(ctx, x, threads)
	if err != nil {
		return nil, err
	}
	s.prepareAll(x)
	if err := s.firstInfinity(x); err != nil {
		s.close()
		return nil, err
	}
	return s, nil
}

func (s *stage) prepareAll(x engine.Matrix) {
	s.load(s.panel, x, func(w *scratch, j int) { s.prepare(w, j, outlierGap) })
}

func (s *stage) prepare(w *scratch, j int, gap float64) {
	s.fits[j] = w.prepare(s.series(j), nominalWidth(s.distinct), gap)
}

// nominalWidth stands for the number of series where a series is fitted alone.
// It is coarse, so that adding a constant or a copy seldom calls for other fits.
func nominalWidth(p int) int {
	width := 23
	for width < p && width < 1<<24 {
		width *= 16
	}
	return width
}

func (s *stage) firstInfinity(x engine.Matrix) error {
	var first *engine.DataError
	for j := range s.fits {
		if row := s.fits[j].infinite - 1; row >= 0 && (first == nil || row < first.Row) {
			first = &engine.DataError{Row: row, Series: j, Value: x.At(row, j), Err: engine.ErrInfinite}
		}
	}
	if first != nil {
		return first
	}
	return s.err()
}

// poolAndFilter pools the autocorrelations, and filters some of the series.
func (s *stage) poolAndFilter(series []int, leastScale float64) {
	s.workers[0].pool(s.fits)
	s.editSeries(series, func(w *scratch, i int) { w.filter(&s.fits[series[i]], s.series(series[i]), leastScale) })
	s.restless = spreadWander(s.fits, s.distinct)
}

// refit fits and filters some of the series afresh.
func (s *stage) refit(series []int, leastScale float64) {
	s.editSeries(series, func(w *scratch, i int) { s.prepare(w, series[i], outlierGap) })
	s.alignBreaks()
	s.allowForCommonJumps()
	s.poolAndFilter(series, leastScale)
}

// assemble adds the levels to the residuals, scales both by the long-run
// deviation, and restores the factors. It returns 1 for each series in use.
func (s *stage) assemble(inflation float64, common shrunk) []float64 {
	inUse := make([]float64, len(s.fits))
	s.editSeries(everySeries(len(s.fits)), func(_ *scratch, j int) {
		f, x := &s.fits[j], s.series(j)
		if f.kind == skipped {
			clear(x)
			return
		}
		inUse[j] = 1
		f.addLevels(x, 0, 1)
		if deviation := f.excess * math.Sqrt(inflation); f.kind == noisy && deviation != 1 {
			floats.Scale(1/deviation, x)
		}
		if added := common.restore(x, j); added > 0 {
			floats.Scale(1/math.Sqrt(1+added), x)
		}
	})
	return inUse
}

// where lists the series whose fits pass a test.
func (s *stage) where(test func(*fit) bool) []int {
	series := make([]int, 0, len(s.fits))
	for j := range s.fits {
		if test(&s.fits[j]) {
			series = append(series, j)
		}
	}
	return series
}

func (s *stage) noisySeries() []int { return s.where(func(f *fit) bool { return f.kind == noisy }) }

func everySeries(p int) []int {
	series := make([]int, p)
	for j := range series {
		series[j] = j
	}
	return series
}
