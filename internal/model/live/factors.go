package live

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// factors are the directions in which the series move together. They come out before
// any forecast, since a factor and the series' own noise need not have the same memory.
// Each goes back in with the strength of one series, so that a change along it can be found.
type factors struct {
	loadings [][]float64 // orthonormal
	own      []float64   // the root of the share of each series that is outside their span
	// A value further than wide from 0, or than near from its fit, is an outlier.
	wide, near []float64
}

// separate writes the factors' scores, and takes them out of row. It is least
// squares, reweighted so that a spike or a large step stays in its own series.
func (c *factors) separate(row, scores, weights []float64) {
	if len(scores) == 0 {
		return
	}
	const rounds = 4
	clear(scores)
	reach, wasPlain := c.wide, false
	for range rounds {
		plain := weigh(weights, row, reach)
		if plain && wasPlain {
			return
		}
		for k, loadings := range c.loadings {
			step := 0.0
			if plain {
				step = kernels.Dot(row, loadings)
			} else {
				step = weightedSlope(row, loadings, weights)
			}
			scores[k] += step
			kernels.AddScaled(row, -orZero(step), loadings)
		}
		reach, wasPlain = c.near, plain
	}
}

// weightedSlope is NaN if no value has any weight.
func weightedSlope(row, loadings, weights []float64) float64 {
	var cross, squares float64
	for j, loading := range loadings {
		if weight := weights[j] * loading; weight != 0 {
			cross, squares = cross+float64(weight*row[j]), squares+float64(weight*loading)
		}
	}
	return cross / squares
}

// weigh reports whether every value has its full weight.
func weigh(weights, row, reach []float64) (plain bool) {
	plain, weights, reach = true, weights[:len(row)], reach[:len(row)]
	for j, v := range row {
		weights[j] = 1
		if !(math.Abs(v) <= reach[j]) {
			row[j] = clamp(v, farthest)
			weights[j], plain = orZero(square(reach[j]/row[j])), false
		}
	}
	return plain
}

// add takes a further direction, unless it lies mostly along those it has.
func (c *factors) add(direction []float64) bool {
	whole := kernels.Dot(direction, direction)
	for _, earlier := range c.loadings {
		kernels.AddScaled(direction, -kernels.Dot(direction, earlier), earlier)
	}
	left := kernels.Dot(direction, direction)
	if !(left > whole/4) {
		return false
	}
	floats.Scale(1/math.Sqrt(left), direction)
	c.loadings = append(c.loadings, direction)
	if c.own == nil {
		c.own = filled(len(direction), 1)
	}
	for j, loading := range direction {
		c.own[j] = math.Sqrt(max(0, square(c.own[j])-square(loading)))
	}
	return true
}

func (c *factors) widened(p int) factors {
	wider := factors{own: widened(c.own, p, 1), wide: widened(c.wide, p, farthest), near: widened(c.near, p, farthest)}
	for _, loadings := range c.loadings {
		wider.loadings = append(wider.loadings, widened(loadings, p, 0))
	}
	return wider
}
