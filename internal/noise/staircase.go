package noise

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A staircase is a mean that is constant between sorted breaks.
type staircase struct {
	breaks []int
	levels []float64 // one more than breaks
}

// boundary is the end of segment k of n places, and 0 for k = −1.
func boundary(breaks []int, k, n int) int {
	switch {
	case k < 0:
		return 0
	case k >= len(breaks):
		return n
	}
	return breaks[k]
}

// eachSegment calls do for each stretch between breaks, among n places.
func eachSegment(breaks []int, n int, do func(k, start, end int)) {
	start := 0
	for k, end := range breaks {
		do(k, start, end)
		start = end
	}
	do(len(breaks), start, n)
}

// step is the change in level at break k.
func (s staircase) step(k int) float64 { return s.levels[k+1] - s.levels[k] }

// extend adds a step beyond the last. The first level is 0.
func (s *staircase) extend(at int, step float64) {
	if s.levels == nil {
		s.levels = []float64{0}
	}
	s.breaks, s.levels = append(s.breaks, at), append(s.levels, s.levels[len(s.breaks)]+step)
}

// addLevels adds weight times the levels to x, which begins at row first.
func (s staircase) addLevels(x []float64, first int, weight float64) {
	k, _ := slices.BinarySearch(s.breaks, first+1)
	for start := 0; start < len(x); k++ {
		end := len(x)
		if k < len(s.breaks) {
			end = min(end, s.breaks[k]-first)
		}
		if level := weight * s.levels[k]; level != 0 {
			floats.AddConst(level, x[start:end])
		}
		start = end
	}
}

func (s staircase) levelAt(row int) float64 {
	k, _ := slices.BinarySearch(s.breaks, row+1)
	return s.levels[k]
}
