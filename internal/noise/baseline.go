package noise

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A Baseline is the noise of rows that were known to be quiet.
type Baseline struct {
	series []spread
	mixing mixing
}

// A spread is a series' centre and the deviation of its clipped innovations, in the
// data's units. The scale is 0 if it showed no noise.
type spread struct{ centre, scale float64 }

// LearnBaseline fits rows in which nothing changed.
func LearnBaseline(ctx context.Context, quiet engine.Matrix, threads int) (*Baseline, error) {
	s, err := loadStage(ctx, quiet.Within(engine.Budget{}), threads) // it is always held
	if err != nil {
		return nil, err
	}
	s.poolAndFilter(everySeries(len(s.fits)), 0)
	if err := s.err(); err != nil {
		return nil, err
	}
	b := &Baseline{series: make([]spread, len(s.fits)), mixing: s.learnMixing()}
	s.load(s.panel, quiet, func(w *scratch, j int) { b.series[j] = w.learnSpread(&s.fits[j], s.series(j)) })
	return b, s.err()
}

// learnSpread restates a fit in the units of x, the original, around one level.
func (w *scratch) learnSpread(f *fit, x []float64) spread {
	if f.kind != noisy {
		return spread{}
	}
	u := w.gather(x, f.count)
	centre, scale := w.median(u), min(f.unit*f.scale, math.MaxFloat64)
	for t := len(u) - 1; t > 0; t-- {
		u[t] = orElse((u[t]-centre-f.phi*(u[t-1]-centre))/scale, 0)
	}
	// The clipped innovations must average 0, which under skew the median's do not.
	offset := 0.0
	for range 4 {
		offset += clippedMean(u[1:], offset, f.limit()/f.scale)
	}
	return spread{centre + offset*scale/(1-f.phi), scale}
}

// Decorrelate multiplies each row of x by the inverse square root of the baseline's
// covariance, as in section 5 of Moen, Glad and Tveten. It filters and clips
// nothing. A series that showed no noise is passed through.
func (b *Baseline) Decorrelate(ctx context.Context, x engine.Matrix) (engine.Matrix, error) {
	n, p := x.Dims()
	rows := newPanel(p, n)
	usual, doubt := make([]float64, p), make([]float64, p)
	for t := range n {
		if err := ctx.Err(); err != nil {
			return x, err
		}
		row := rows.series(t)
		x.CopyRows(row, t, 1)
		for j, v := range row {
			if s := b.series[j]; s.scale > 0 {
				row[j] = (v - s.centre) / s.scale
			}
			switch {
			case math.IsInf(v, 0):
				return x, &engine.DataError{Row: t, Series: j, Value: v, Err: engine.ErrInfinite}
			case math.Abs(row[j]) > 1e290:
				return x, &engine.DataError{Row: t, Series: j, Value: v, Err: engine.ErrRange}
			case !math.IsNaN(v):
				usual[j] += (row[j] - usual[j]) / float64(min(t+1, 32))
			}
		}
		b.mixing.apply(row, usual, doubt)
	}
	return engine.TimeInRows(rows.values, n, p), nil
}
