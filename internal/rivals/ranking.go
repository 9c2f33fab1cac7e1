package rivals

import (
	"math"
	"slices"
)

// A step says that the rank largest |C| have squares that add up to sum, and that
// those since the step before are all of the given size.
type step struct {
	rank      int
	size, sum float64
	tail      *tail // of size, if it was tabulated
}

// A stepwise statistic is a maximum over ranks, and never falls when a |C| grows.
type stepwise interface {
	// over returns the maximum for that many informative series, and its rank.
	over(steps []step, series int) (value float64, rank int)
}

// ranked makes a statistic of a stepwise one. Rounding every |C| up to the edge of
// its bin bounds the value without sorting, which settles nearly every split.
type ranked struct{ stepwise }

func (r ranked) at(s *split, floor float64) (float64, int) {
	if floor > 0 && len(s.cusums) >= fewestBinned {
		if bound, _ := r.over(s.roundedSteps(), s.informative); bound*(1+1e-9) <= floor {
			return bound, 0
		}
	}
	return r.over(s.exactSteps(), s.informative)
}

const (
	fewestBinned = 8
	binnedUpTo   = 6 // one last bin takes the larger |C|
	bucketedUpTo = 4 // likewise for the sort
)

// ranking is the buffers of a split for ordering its CUSUMs.
type ranking struct {
	steps   []step
	bins    []bin
	perUnit float64 // bins to a unit of √|C|
	ends    []int32 // of the sort's buckets
}

type bin struct {
	count int
	sum   float64
	size  float64 // its upper edge
	tail  tail
}

// makeBins sets widths that shift p CUSUMs by less than their empirical distribution
// wanders. That is least near 0, so the bins are equal in √|C|.
func (r *ranking) makeBins(p int) {
	r.perUnit = math.Ceil(3 * math.Sqrt(float64(p)))
	r.bins = make([]bin, int(math.Sqrt(binnedUpTo)*r.perUnit)+2)
	for i := range r.bins {
		root := float64(i+1) / r.perUnit
		size := root * root
		r.bins[i] = bin{size: size, tail: tailOf(size)}
	}
}

func (s *split) roundedSteps() []step {
	if s.bins == nil {
		s.makeBins(len(s.cusums))
	}
	bins, perUnit, last, peak := s.bins, s.perUnit, len(s.bins)-1, 0.0
	for _, c := range s.cusums {
		size, i := math.Abs(c), last
		if size < binnedUpTo {
			i = int(math.Sqrt(size) * perUnit)
		} else {
			peak = max(peak, size)
		}
		bins[i].count++
		bins[i].sum += c * c
	}
	steps, rank, sum := s.steps[:0], 0, 0.0
	for i := last; i >= 0; i-- {
		b := &bins[i]
		if count := min(b.count, s.informative-rank); count > 0 {
			size, tail := b.size, &b.tail
			if i == last {
				size, tail = max(peak, binnedUpTo), nil
			}
			rank += count
			steps = append(steps, step{rank, size, sum + float64(count)*size*size, tail})
			sum += b.sum
		}
		b.count, b.sum = 0, 0
	}
	s.steps = steps
	return steps
}

func (s *split) exactSteps() []step {
	steps, sum := s.steps[:0], 0.0
	for _, size := range slices.Backward(s.ascending()) {
		sum += float64(size * size)
		steps = append(steps, step{rank: len(steps) + 1, size: size, sum: sum})
	}
	s.steps = steps
	return steps
}

// ascending returns the |C| of the informative series in order. Noise spreads
// evenly over buckets, after which little is left for an insertion sort.
func (s *split) ascending() []float64 {
	p := len(s.cusums)
	if s.ends == nil {
		s.ends = make([]int32, 2*p+1)
	}
	ends, sorted, perUnit := s.ends, s.scratch, 2*float64(p)/bucketedUpTo
	bucket := func(size float64) int {
		if size < bucketedUpTo {
			return int(size * perUnit)
		}
		return 2 * p
	}
	clear(ends)
	for _, c := range s.cusums {
		ends[bucket(math.Abs(c))]++
	}
	start, fullest := int32(0), int32(0)
	for i, count := range ends {
		ends[i], start, fullest = start, start+count, max(fullest, count)
	}
	for _, c := range s.cusums {
		end := &ends[bucket(math.Abs(c))]
		sorted[*end] = math.Abs(c)
		*end++
	}
	if crowded := int32(24); fullest > crowded {
		start = 0
		for _, end := range ends {
			if end-start > crowded {
				slices.Sort(sorted[start:end])
			}
			start = end
		}
	}
	for i := 1; i < p; i++ {
		size, j := sorted[i], i
		for ; j > 0 && sorted[j-1] > size; j-- {
			sorted[j] = sorted[j-1]
		}
		sorted[j] = size
	}
	return sorted[p-s.informative:]
}
