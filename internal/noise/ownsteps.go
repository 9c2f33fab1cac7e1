package noise

import (
	"math"
	"slices"
)

// sharedLevels returns each series' levels without its large steps that the
// others do not share. Those are no move of a factor, and in a factor's score
// they would put a step into every series.
func (s *stage) sharedLevels() [][]float64 {
	const large = 5 // deviations; the pilot's mistakes are smaller
	series := s.noisySeries()
	witnesses := thinned(series, 32)
	shared := make([][]float64, len(s.fits))
	for _, j := range series {
		f := &s.fits[j]
		shared[j] = f.levels
		own, cloned := 0.0, false
		for k, row := range f.breaks {
			if step := f.step(k); math.Abs(step) > large && !s.mostStep(witnesses, j, row, math.Abs(step)/large) {
				if own += step; !cloned {
					shared[j], cloned = slices.Clone(f.levels), true
				}
			}
			if cloned {
				shared[j][k+1] -= own
			}
		}
	}
	return shared
}

// mostStep reports whether at least half of the witnesses, series j aside, move
// by size or more around a row.
func (s *stage) mostStep(witnesses []int, j, row int, size float64) bool {
	const reach = 8 // rows, for gaps and for the pilots' errors
	votes := 0
	for _, other := range witnesses {
		switch f := &s.fits[other]; {
		case other == j:
		case max(math.Abs(f.levelAt(row+reach)-f.levelAt(row-1)), math.Abs(f.levelAt(row)-f.levelAt(row-1-reach))) >= size:
			votes++
		default:
			votes--
		}
	}
	return votes >= 0
}
