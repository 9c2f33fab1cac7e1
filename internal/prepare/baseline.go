package prepare

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/pages"
	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A baseline is the noise of rows that were known to be quiet.
type baseline struct {
	series []spread
	mixing mixing
}

// A spread is a series' centre and the deviation of its clipped innovations, in the
// data's units. The scale is 0 if it showed no noise.
type spread struct{ centre, scale float64 }

// learnBaseline fits rows in which nothing changed. They are always held.
func learnBaseline(ctx context.Context, quiet engine.Matrix, threads int) (*baseline, error) {
	held, err := panel.New(ctx, quiet.Within(engine.Budget{}), threads, "", store.Need{})
	if err != nil {
		return nil, err
	}
	defer held.Close()
	_, p := quiet.Dims()
	b, innovations, buffers := &baseline{series: make([]spread, p)}, make([][]float64, p), make([]buffer, held.Workers())
	held.Load(func(worker, j int, x []float64) {
		b.series[j] = buffers[worker].toInnovations(x)
		if b.series[j].scale > 0 {
			innovations[j] = x
		}
	})
	if err := held.Err(); err != nil {
		return nil, err
	}
	b.mixing = learnMixing(innovations)
	return b, ctx.Err()
}

// toInnovations replaces a quiet series by its clipped first-order innovations, with unit variance.
func (w *buffer) toInnovations(x []float64) spread {
	var u []float64
	for _, v := range x {
		u = appendFinite(u, v)
	}
	if len(u) < engine.MinRows {
		return spread{}
	}
	centre, unit := w.deviation(u)
	if unit == 0 || math.IsInf(unit, 0) {
		return spread{}
	}
	const spike, mostMemory = 4, 0.95
	var squares, lagged, previous float64
	for t, v := range u {
		u[t] = clip((v-centre)/unit, spike)
		squares, lagged, previous = squares+square(u[t]), lagged+float64(u[t]*previous), u[t]
	}
	memory := clip(lagged/squares, mostMemory)
	for t := len(u) - 1; t > 0; t-- {
		u[t] -= float64(memory * u[t-1])
	}
	u[0] *= math.Sqrt(1 - square(memory))
	// The clipped innovations must average 0, which under skew the median's do not.
	offset, deviation := w.deviation(u)
	for range 4 {
		offset += clippedMean(u, offset, clipAt*deviation)
	}
	squares = 0
	for t, v := range u {
		u[t] = clip(v-offset, clipAt*deviation)
		squares += square(u[t])
	}
	scale := math.Sqrt(squares / float64(len(u)-1))
	for t, v := range x {
		if !math.IsNaN(v) {
			x[t], u = u[0]/scale, u[1:]
		}
	}
	return spread{centre + offset*unit/(1-memory), unit * scale}
}

// deviation returns the median of x and a robust deviation, which is not 0 unless x is constant.
func (w *buffer) deviation(x []float64) (centre, deviation float64) {
	centre, size := w.medianSize(x)
	if size == 0 { // a coarse sensor, whose usual tick must not be clipped
		var sum, ticks float64
		for _, v := range x {
			if v != centre {
				sum, ticks = sum+math.Abs(v-centre), ticks+1
			}
		}
		return centre, sum / max(ticks, 1)
	}
	return centre, medianToDeviation * size
}

// decorrelate multiplies each row of x by the inverse square root of the baseline's
// covariance, as in section 5 of Moen, Glad and Tveten. It filters and clips
// nothing. A series that showed no noise is passed through.
func (b *baseline) decorrelate(ctx context.Context, x engine.Matrix) (engine.Matrix, error) {
	n, p := x.Dims()
	rows := pages.Slice(n * p)
	usual, doubt := make([]float64, p), make([]float64, p)
	for t := range n {
		if err := ctx.Err(); err != nil {
			return x, err
		}
		row := rows[t*p:][:p]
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
	return engine.TimeInRows(rows, n, p), nil
}
