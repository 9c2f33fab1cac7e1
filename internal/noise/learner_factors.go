package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// commonFactors are the directions in which the series of a stream move together.
// They come out before any filter, since a factor and the series' own noise need
// not have the same autocorrelation. Each goes back in with the strength of one
// series, so that a change along it can still be found.
type commonFactors struct {
	loadings [][]float64 // orthonormal
	own      []float64   // the root of the share of each series that is outside their span
	// A value further than wide from 0, or than near from its fit, is an outlier.
	wide, near []float64
}

// separate writes the factors' scores, and takes them out of row. It is least
// squares, reweighted so that a spike or a large step stays in its own series.
func (c *commonFactors) separate(row, scores, weights []float64) {
	if len(scores) == 0 {
		return
	}
	clear(scores)
	reach, wasPlain := c.wide, false
	for range 4 {
		plain := weigh(weights, row, reach)
		if plain && wasPlain {
			return
		}
		for k, loadings := range c.loadings {
			var cross, squares float64
			for j, loading := range loadings {
				if weight := weights[j] * loading; weight != 0 {
					cross, squares = cross+float64(weight*row[j]), squares+float64(weight*loading)
				}
			}
			if squares == 0 {
				scores[k] = math.NaN()
				continue
			}
			step := cross / squares
			scores[k] += step
			floats.AddScaled(row, -step, loadings)
		}
		reach, wasPlain = c.near, plain
	}
}

// weigh reports whether every value has its full weight.
func weigh(weights, row, reach []float64) (plain bool) {
	plain = true
	for j, v := range row {
		weights[j] = 1
		if !(math.Abs(v) <= reach[j]) {
			weights[j], plain = orElse(square(reach[j]/v), 0), false
		}
	}
	return plain
}

// add takes a further direction, unless it lies mostly along those it has.
func (c *commonFactors) add(direction []float64) bool {
	whole := floats.Dot(direction, direction)
	for _, earlier := range c.loadings {
		floats.AddScaled(direction, -floats.Dot(direction, earlier), earlier)
	}
	left := floats.Dot(direction, direction)
	if !(left > whole/4) {
		return false
	}
	floats.Scale(1/math.Sqrt(left), direction)
	c.loadings = append(c.loadings, direction)
	if c.own == nil {
		c.own = slices.Repeat([]float64{1}, len(direction))
	}
	for j, loading := range direction {
		c.own[j] = math.Sqrt(max(0, square(c.own[j])-square(loading)))
	}
	return true
}
