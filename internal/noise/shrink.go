package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// shrunk is the factors once they have been taken out of the series. Each is
// whitened as a series of its own, and put back with the variance of one, so that
// a change along it can still be found.
type shrunk struct {
	white      panel
	directions [][]float64 // for each factor, a unit vector over the series
	wanders    bool
}

// filterMisfits reports whether what the factors leave is still autocorrelated.
// They and the rest then differ in their dynamics, so the filter suited neither,
// and a second on top of it would not mend that.
func (s *stage) filterMisfits(c factors) bool {
	series := thinned(s.noisySeries(), 64)
	correlations := make([]float64, len(series))
	s.eachSeries(series, func(w *scratch, i int) {
		lagged, variance := autocovariances(s.ownNoise(w, c, series[i]))
		correlations[i] = lagged / variance
	})
	return math.Abs(s.workers[0].median(correlations)) > 0.1+2/math.Sqrt(float64(s.n)*float64(len(series)))
}

// startUnfiltered loads the series again, and neither filters them nor clips much.
// It leaves all but gross spikes, which may be the factors' and must then be in every series.
func (s *stage) startUnfiltered(x engine.Matrix) {
	s.load(s.panel, x, func(w *scratch, j int) {
		before, f := s.fits[j], &s.fits[j]
		s.prepare(w, j, 2*outlierGap)
		f.kind, f.leastLimit = before.kind, 3.2/math.Sqrt(1-min(before.phi, 0.999))
		w.filter(f, s.series(j), 0)
	})
}

// refineLoadings regresses again, on series and scores that are filtered to suit
// what the factors leave. Slow noise makes least squares miss by enough to leave
// part of a quick factor in a series, where it would hide the autocorrelation.
func (s *stage) refineLoadings(c factors) {
	series := s.noisySeries()
	s.eachSeries(series, func(w *scratch, i int) {
		j, r := series[i], s.ownNoise(w, c, series[i])
		lagged, variance := autocovariances(r)
		phi := min(1.3*lagged/variance, 0.95)
		if phi < 0.2 {
			return
		}
		toInnovations(r, phi, &w.second)
		for _, row := range s.fits[j].breaks { // the residuals jump there
			r[row] = math.NaN()
		}
		filtered := sized(&w.second, s.n-1)
		for k, loadings := range c.loadings {
			scores := c.residual.series(k)
			copy(filtered, scores[1:])
			kernels.AddScaled(filtered, -phi, scores)
			miss := meanProduct(r[1:], filtered) / max(meanProduct(filtered, filtered), 0.05)
			loadings[j] += miss
			kernels.AddScaled(r[1:], -miss, filtered)
		}
	})
}

// ownNoise returns, in w.first, the residuals of series j less the factors' share.
func (s *stage) ownNoise(w *scratch, c factors, j int) []float64 {
	copy(sized(&w.first, s.n), s.series(j))
	c.subtract(w.first, j, c.residual)
	return w.first
}

// autocovariances returns those at lags 1 and 0, the latter fit to divide by.
func autocovariances(r []float64) (lagged, variance float64) {
	return meanProduct(r[1:], r[:len(r)-1]), max(meanProduct(r, r), 1e-3)
}

// subtract takes the factors' share of series j out of x.
func (c factors) subtract(x []float64, j int, scores panel) {
	for k, loadings := range c.loadings {
		kernels.AddScaled(x, -loadings[j], scores.series(k))
	}
}

// removeFactors leaves each series its own noise and levels, and fits it again.
func (s *stage) removeFactors(c factors) shrunk {
	series := s.noisySeries()
	out := shrunk{white: c.residual}
	own := make([]float64, len(series))
	s.editSeries(series, func(_ *scratch, i int) {
		j, r := series[i], s.series(series[i])
		c.subtract(r, j, c.residual)
		own[i] = meanProduct(r, r)
		if s.fits[j].leastLimit > 0 { // not yet filtered, so its innovations are what counts
			own[i] = max(0, own[i]-meanProduct(r[1:], r[:len(r)-1]))
		}
		s.fits[j].addLevels(r, 0, 1)
		c.subtract(r, j, c.level)
	})
	// The floor keeps a series that the factors explain from being blown up.
	s.refit(series, 0.7*math.Sqrt(max(total(own)/float64(len(series)), 1e-3)))

	floats.Add(out.white.values, c.level.values)
	alone := &stage{runner: s.runner, panel: out.white, fits: make([]fit, out.white.width()), distinct: out.white.width()}
	alone.refit(everySeries(len(alone.fits)), 0)
	out.wanders = alone.dropWander()
	alone.assemble(1, shrunk{})
	for _, loadings := range c.loadings {
		direction := make([]float64, len(loadings))
		floats.ScaleTo(direction, 1/math.Sqrt(max(floats.Dot(loadings, loadings), 1)), loadings)
		out.directions = append(out.directions, direction)
	}
	return out
}

// restore adds the factors to series j, and returns the variance that they add.
func (c *shrunk) restore(x []float64, j int) (variance float64) {
	for k, direction := range c.directions {
		kernels.AddScaled(x, direction[j], c.white.series(k))
		variance += square(direction[j])
	}
	return variance
}
