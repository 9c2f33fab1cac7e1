package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/kernels"
)

// huge leaves room to add up a series.
const huge = 1 << 40

// read turns what was recorded into what was measured: a counter into its rate,
// and a reading that is only repeated into a gap.
func (w *worker) read(s *series, x []float64) {
	s.count, s.shrunk = len(x), 1
	if !(kernels.Dot(x, x) < math.MaxFloat64) {
		s.count = observed(x)
		if slices.ContainsFunc(x, func(v float64) bool { return math.Abs(v) > math.MaxFloat64/huge }) {
			s.shrunk = huge
			floats.Scale(1/s.shrunk, x)
		}
	}
	u, rows := w.pack(x, s.count)
	if len(u) < 3 {
		return
	}
	jumps := sized(&w.jumps, len(u)-1)
	kernels.Differences(jumps, u)
	switch moves := along.Outside(jumps, 0, 0); {
	case isCounter(u, moves):
		s.traits |= Counter
		toRates(u, rows)
		if rows.unpack(x, u); moves < len(u)-1 {
			s.traits |= dropEmptyScrapes(x)
		}
	case moves >= flagToggles && 2*moves < len(u) && isFlag(u, moves):
		s.traits |= Flag
		dropRepeats(u, 1, math.Inf(1))
		rows.unpack(x, u)
	case moves < len(u)-1 && isHeld(u, moves):
		s.traits |= Held
		dropRepeats(u, 1, math.Inf(1))
		rows.unpack(x, u)
	case moves < len(u)-fewJumps && w.dropStuck(u):
		s.traits |= Stuck
		rows.unpack(x, u)
	default:
		return
	}
	s.count = observed(x)
}

// isCounter reports whether u, which moves so often, is a running total.
func isCounter(u []float64, moves int) bool {
	falls := 0
	var next, afterNext float64
	for t, v := range u {
		if v < 0 || t > 0 && v < u[t-1] && v > max(u[t-1]/2, 3) && (t+1 == len(u) || v > 2*(u[t+1]-v)) { // only a reset may fall
			return false
		}
		falls += count(t > 0 && v < u[t-1])
		if falls > 2+t/block {
			return false
		}
		if t >= 3 && falls == 0 {
			rate := v - u[t-1]
			next += math.Sqrt(math.Abs(rate - (u[t-1] - u[t-2])))
			afterNext += math.Sqrt(math.Abs(rate - (u[t-2] - u[t-3])))
		}
	}
	// Noise around a steep trend makes neighbouring rises differ the most.
	return moves-falls >= max(2*fewJumps, block*falls) && (falls > 0 || afterNext >= counterLags*next)
}

// toRates replaces a counter by its rise a row. That is unknown in the first row, and at a reset.
func toRates(u []float64, rows places) {
	for t := len(u) - 1; t > 0; t-- {
		rise := u[t] - u[t-1]
		u[t] = rise / float64(rows.row(t)-rows.row(t-1))
		if rise < 0 {
			u[t] = math.NaN()
		}
	}
	u[0] = math.NaN()
}

// dropEmptyScrapes makes gaps of the zeros in the rate of a counter that is read only every few rows.
func dropEmptyScrapes(x []float64) Traits {
	var rises, regular, last, wait int
	for t, v := range x {
		if v > 0 {
			rises, regular = rises+1, regular+count(t-last == wait && wait > 1)
			last, wait = t, t-last
		}
	}
	if 4*regular < 3*rises {
		return 0
	}
	for t, v := range x {
		x[t] = v / float64(wait)
		if v == 0 {
			x[t] = math.NaN()
		}
	}
	return Held
}

// isFlag reports whether u goes to and fro between two values, and stays a while at each.
func isFlag(u []float64, moves int) bool {
	other := u[slices.IndexFunc(u, func(v float64) bool { return v != u[0] })]
	return 4*loneValues(u) <= moves && !slices.ContainsFunc(u, func(v float64) bool { return v != u[0] && v != other })
}

func loneValues(u []float64) (lone int) {
	for t := 1; t+1 < len(u); t++ {
		lone += count(u[t] != u[t-1]) & count(u[t] != u[t+1])
	}
	return lone
}

// isHeld reports whether u is readings that each last a while. A few long runs are steps instead.
func isHeld(u []float64, moves int) bool {
	return 5*loneValues(u) <= moves && (moves >= fewJumps || moves >= 3 && len(u) <= 2*block*(moves+1) && isRegular(u))
}

// isRegular reports whether all runs of equal values but the first and last are of one length.
func isRegular(u []float64) bool {
	last, wait := 0, 0
	for t := 1; t < len(u); t++ {
		if u[t] == u[t-1] {
			continue
		}
		if wait > 0 && t-last != wait {
			return false
		}
		last, wait = t, (t-last)*count(last > 0)
	}
	return true
}

// dropRepeats makes gaps of all but the first value of each run that is longer
// than so many rows, and begins with a jump below the given size.
func dropRepeats(u []float64, longerThan int, jump float64) (dropped bool) {
	// A limit is an extreme that the series reaches more than once.
	limits, arrivals := [2]float64{slices.Min(u), slices.Max(u)}, [2]int{}
	for t, v := range u {
		for side, limit := range limits {
			arrivals[side] += count(v == limit) & count(t == 0 || u[t-1] != v)
		}
	}
	isLimit := func(v float64) bool {
		return v == 0 || v == limits[0] && arrivals[0] > 1 || v == limits[1] && arrivals[1] > 1
	}
	previous := u[0]
	for start, end := 0, 1; start < len(u); start, end = end, end+1 {
		for end < len(u) && u[end] == u[start] {
			end++
		}
		if end-start > longerThan && math.Abs(u[start]-previous) < jump && (longerThan == 1 || !isLimit(u[start])) {
			for t := start + 1; t < end; t++ {
				u[t], dropped = math.NaN(), true
			}
		}
		previous = u[start]
	}
	return dropped
}

// dropStuck makes gaps where a sensor that seldom repeats itself stays at its last
// reading. One that jumps to a value and stays there, or stays at 0 or at its limit, has changed.
func (w *worker) dropStuck(u []float64) bool {
	jumps := sized(&w.jumps, len(u)-1)
	kernels.Deviations(jumps, u, 0)
	moves, ties := jumps[:0], 0
	for t, jump := range jumps {
		if 20*ties > len(jumps) {
			return false
		}
		if jump > 0 {
			moves, ties = append(moves, jump), ties+count(t+2 < len(u) && u[t+2] == u[t])
		} else if (t == 0 || u[t] != u[t-1]) && (t+2 == len(u) || u[t+2] != u[t]) {
			ties++ // of just two values, as by chance
		}
	}
	return len(moves) >= fewJumps && 20*ties < len(moves) && dropRepeats(u, fewJumps/2, stuckWithin*w.median(moves)/quartile)
}

// growsWithLevel reports whether x is positive, and its jumps are about in proportion to
// its level. It compares the lowest third of some stretches with the highest.
func (w *worker) growsWithLevel(x []float64) bool {
	const most = 96
	type stretch struct{ level, jump float64 }
	var room [most]stretch
	stretches, number := room[:0], min(most, len(x)/block)
	for i := range number {
		values := x[i*(len(x)/number):][:block]
		s := stretch{level: values[0]}
		for t, v := range values[1:] {
			s.level, s.jump = min(s.level, v), s.jump+math.Abs(v-values[t])
		}
		if s.level <= 0 {
			return false
		}
		if s.jump > 0 {
			stretches = append(stretches, s)
		}
	}
	var sum, squares, size float64
	for _, s := range stretches {
		sum, squares, size = sum+s.level-stretches[0].level, squares+square(s.level-stretches[0].level), size+s.jump/(block-1)
	}
	third, k := len(stretches)/3, float64(len(stretches))
	if third < 3 || squares*k-sum*sum < square(size*relativeRange/3) { // most series stop here
		return false
	}
	slices.SortFunc(stretches, func(a, b stretch) int { return cmp.Compare(a.level, b.level) })
	var levels, jumps, noise float64
	for i, low := range stretches[:third] {
		high := stretches[len(stretches)-1-i]
		levels, jumps = levels+math.Log(high.level/low.level)/float64(third), jumps+math.Log(high.jump/low.jump)/float64(third)
		noise += low.jump / low.level / (block - 1) / float64(third)
	}
	// The logarithm of a stretch's jumps varies by about a third.
	doubt := math.Sqrt(2/float64(third)) / 3
	return levels > relativeRange*noise && jumps > max(relativePower*levels, relativeSure*doubt) &&
		!slices.ContainsFunc(x, func(v float64) bool { return v <= 0 })
}
