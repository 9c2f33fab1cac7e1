package noise

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A Model is the noise of rows that were known to be quiet. Its fields are
// finite, and exported so that a monitor can save them.
type Model struct {
	Series []SeriesModel
	Mixing Mixing
	// Margin multiplies a threshold on sums of squares, for the dependence across
	// series that a Stream leaves.
	Margin float64
}

// A SeriesModel is one series' noise. A Scale of 0 means that the series showed none.
type SeriesModel struct {
	Centre float64 // in the data's units
	Phi    float64 // the lag-1 autocorrelation
	Scale  float64 // the deviation of the clipped innovations, in the data's units
	Limit  float64 // where they are clipped, in Scales
	// Excess is their deviation over long stretches, in Scales, and at least 1.
	Excess float64
}

// Learn fits a model to rows in which nothing changed, so any slow movement in
// them counts as noise. The findings are those that [Whiten] would report.
func Learn(ctx context.Context, quiet engine.Matrix, threads int) (*Model, Findings, error) {
	var found Findings
	s, err := loadStage(ctx, quiet.Within(engine.Budget{}), threads) // it is always held
	if err != nil {
		return nil, found, err
	}
	found.noteSkipped(s.fits)
	s.filterAll(0)
	if err := ctx.Err(); err != nil {
		return nil, found, err
	}
	found.noteNoise(s)
	m := &Model{Series: make([]SeriesModel, len(s.fits)), Mixing: s.learnMixing()}
	found.Factors = len(m.Mixing.Directions)
	s.load(s.panel, quiet, func(w *scratch, j int) { m.Series[j] = w.learnSeries(&s.fits[j], s.series(j)) })

	// What the model leaves in its own rows is the best guide to what it will leave.
	stream, row := m.NewStream(), make([]float64, len(s.fits))
	for t := 0; t < s.n && ctx.Err() == nil; t++ {
		quiet.CopyRows(row, t, 1)
		stream.Whiten(row, row)
		for j, v := range row {
			s.series(j)[t] = v
		}
	}
	for j := range s.fits {
		s.fits[j].excess = 1
	}
	m.Margin = marginFor(s.sketch().redundancy())
	return m, found, ctx.Err()
}

// learnSeries restates a fit in the units of x, the original, around one level.
func (w *scratch) learnSeries(f *fit, x []float64) SeriesModel {
	u := w.gather(x, f.count)
	if len(u) == 0 {
		return SeriesModel{Excess: 1}
	}
	m := SeriesModel{Centre: w.median(u), Excess: 1}
	if f.kind != noisy {
		return m
	}
	m.Phi, m.Scale, m.Limit = f.phi, min(f.unit*f.scale, math.MaxFloat64), f.limit()/f.scale
	for t := len(u) - 1; t > 0; t-- {
		u[t] = orElse((u[t]-m.Centre-m.Phi*(u[t-1]-m.Centre))/m.Scale, 0)
	}
	innovations := u[1:]
	// The clipped innovations must average 0, which under skew the median's do not.
	offset := 0.0
	for range 4 {
		offset += clippedMean(innovations, offset, m.Limit)
	}
	m.Centre += offset * m.Scale / (1 - m.Phi)
	for t, v := range innovations {
		innovations[t] = clamp(v-offset, m.Limit)
	}
	slow := fit{breaks: f.breaks}
	w.measureExcess(&slow, innovations)
	m.Excess = max(slow.excess, f.excess)
	for k := range f.breaks { // no step of the quiet rows may look like much
		start, end := 0, len(x)
		if k > 0 {
			start = f.breaks[k-1]
		}
		if k+1 < len(f.breaks) {
			end = f.breaks[k+1]
		}
		before, after := float64(f.breaks[k]-start), float64(end-f.breaks[k])
		m.Excess = max(m.Excess, math.Abs(clamp(f.levels[k+1]-f.levels[k], 2*m.Limit))*math.Sqrt(before*after/(before+after))/3)
	}
	return m
}

// A Stream whitens rows in turn, and does not allocate.
type Stream struct {
	// Previous is all that it remembers: the last row, less the centres, in Scales.
	Previous []float64

	model        *Model
	zeros, doubt []float64
}

// NewStream starts as if the row before the first had been at the centres.
func (m *Model) NewStream() *Stream {
	p := len(m.Series)
	return &Stream{Previous: make([]float64, p), model: m, zeros: make([]float64, p), doubt: make([]float64, p)}
}

// Whiten writes the next row to dst, which may be row itself. While nothing
// changes, the values are uncorrelated and bounded, with mean 0 and variance at
// most about 1. A step of δ becomes one of (1−Phi)·δ/(Scale·Excess), up to the
// limit. A value is NaN if it was missing, or its series showed no noise.
func (s *Stream) Whiten(dst, row []float64) {
	series := s.model.Series
	for j := range series {
		m := &series[j]
		predicted := float64(m.Phi * s.Previous[j])
		if m.Scale == 0 || math.IsNaN(row[j]) {
			s.Previous[j], dst[j] = predicted, math.NaN()
			continue
		}
		// A wild value is remembered too: its echo in the next row cancels it.
		s.Previous[j] = clamp((row[j]-m.Centre)/m.Scale, 1e150)
		dst[j] = clamp(s.Previous[j]-predicted, m.Limit)
	}
	s.model.Mixing.apply(dst[:len(series)], s.zeros, s.doubt)
	for j := range series {
		dst[j] = clamp(dst[j], 3.2) / series[j].Excess // mixing can bring heavy tails back
	}
}

// Decorrelate multiplies each row of x by the inverse square root of the model's
// covariance, as in section 5 of Moen, Glad and Tveten. It filters and clips
// nothing. A series that showed no noise is passed through.
func (m *Model) Decorrelate(ctx context.Context, x engine.Matrix) (engine.Matrix, error) {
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
			if s := &m.Series[j]; s.Scale > 0 {
				row[j] = (v - s.Centre) / s.Scale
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
		m.Mixing.apply(row, usual, doubt)
	}
	return engine.TimeInRows(rows.values, n, p), nil
}
