package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// factors are the common movements of the series.
type factors struct {
	// residual has the scores of the series' residuals, uncorrelated and with
	// unit variance. level has what their levels add to those.
	residual, level panel
	loadings        [][]float64 // for each factor, of each series
}

// findFactors starts from directions over some of the series, and refines them
// on all: with many series, even a small error would leave a strong factor.
func (s *stage) findFactors(series []int, directions [][]float64) factors {
	count := len(directions)
	c := factors{residual: newPanel(s.n, count), level: newPanel(s.n, count)}
	for _, direction := range directions {
		loadings := make([]float64, len(s.fits))
		for i, j := range series {
			loadings[j] = direction[i]
		}
		c.loadings = append(c.loadings, loadings)
	}
	shared := s.sharedLevels()
	for range 2 {
		s.score(c, shared)
		s.regress(c)
	}
	return c
}

// score sums the series by their loadings. shared stands in for their levels.
func (s *stage) score(c factors, shared [][]float64) {
	series := s.noisySeries()
	steady := slices.DeleteFunc(slices.Clone(series), func(j int) bool { return s.fits[j].wanders })
	if 2*len(steady) > len(series) { // or their wander would leak into the others
		series = steady
	}
	for k, loadings := range c.loadings {
		residual, level := c.residual.series(k), c.level.series(k)
		clear(residual)
		clear(level)
		s.eachStretch(s.n, func(from, to int) {
			s.scoreStretch(residual[from:to], level[from:to], from, series, loadings, shared)
		})
		for earlier := range k {
			overlap := floats.Dot(residual, c.residual.series(earlier)) / float64(s.n)
			kernels.AddScaled(residual, -overlap, c.residual.series(earlier))
			kernels.AddScaled(level, -overlap, c.level.series(earlier))
		}
		factor := 0.0
		if size := math.Sqrt(floats.Dot(residual, residual) / float64(s.n)); size > 1e-6 {
			factor = 1 / size
		}
		floats.Scale(factor, residual)
		floats.Scale(factor, level)
	}
}

func (s *stage) scoreStretch(residual, level []float64, from int, series []int, loadings []float64, shared [][]float64) {
	var buffer []float64
	total, missing := 0.0, make([]float64, len(residual))
	for _, j := range series {
		f, r, loading := &s.fits[j], s.stretch(&buffer, j, from, from+len(residual)), loadings[j]
		total += loading * loading
		staircase{f.breaks, shared[j]}.addLevels(level, from, loading)
		if f.count == s.n {
			kernels.AddScaled(residual, loading, r)
			continue
		}
		for t, v := range r {
			if math.IsNaN(v) {
				missing[t] += loading * loading
			} else {
				residual[t] += float64(loading * v)
			}
		}
	}
	for t, lost := range missing {
		if lost > 0 {
			residual[t] /= max(1-lost/total, 0.02)
		}
	}
}

// regress fits each series' loadings to the scores.
func (s *stage) regress(c factors) {
	s.eachSeries(everySeries(len(s.fits)), func(_ *scratch, j int) {
		f, r := &s.fits[j], s.series(j)
		for k, loadings := range c.loadings {
			scores := c.residual.series(k)
			switch {
			case f.kind != noisy:
			case f.count == s.n:
				loadings[j] = floats.Dot(r, scores) / float64(s.n)
			default:
				cross, squares := 0.0, 1e-9
				for t, v := range r {
					if !math.IsNaN(v) {
						cross, squares = cross+float64(v*scores[t]), squares+square(scores[t])
					}
				}
				loadings[j] = clamp(cross/squares, 1)
			}
			// A loading that may be chance would only mix unrelated series' steps. With
			// many series, though, those that were dropped could add up to a factor.
			if 8*s.distinct <= s.n && square(loadings[j])*float64(f.count) < 9 {
				loadings[j] = 0
			}
		}
	})
}
