package noise

import (
	"math"
	"slices"
)

// leastLongRunVariance is a low guess that steps cannot inflate, from the sizes
// of the differences at lags 1 and 2.
func (s *pilot) leastLongRunVariance() float64 {
	if s.phi < 0.2 {
		return min(s.variance, 1.5)
	}
	var one, two float64
	older, old := s.u[0], s.u[1]
	lastJump := square(old - older)
	for _, v := range s.u[2:] {
		jump := square(v - old)
		if jump < 12 && lastJump < 12 {
			one, two = one+jump, two+square(v-older)
		}
		older, old, lastJump = old, v, jump
	}
	phi := max(0, min((two+1)/(one+1)-1, s.phi, 0.8)-1/math.Sqrt(float64(len(s.u))))
	return (1 + phi) / square(1-phi)
}

// propose finds candidate breaks: lone jumps, then windows from the narrowest
// up whose squared CUSUM exceeds the bar, then whole segments.
func (s *pilot) propose(bar float64) {
	n := len(s.u)
	if s.phi > 0.2 && len(s.breaks) == 0 {
		jumps, last := jumpSizes(s.spare, s.u), 0
		for t := range placesAbove(jumps, suspectJump) {
			switch {
			case t < s.shortest || t > n-s.shortest:
			case t-last >= s.shortest:
				s.breaks, last = append(s.breaks, t), t
			case jumps[t] > jumps[last]: // chance must not take a step's place
				s.breaks[len(s.breaks)-1], last = t, t
			}
		}
	}
	for half := 4; 2*half <= n; half *= 2 {
		limit := math.Sqrt(bar * float64(2*half))
		s.splitSegments(func(start, end int) {
			for t := start + half; t+half <= end; t += half / 2 {
				if t += firstBend(s.sums[t-half:end+1], half, limit); t+half > end {
					break
				}
				// The window has only just reached the step, so look further on.
				from, to := t-half, min(t+2*half, end)
				if split, _ := s.bestSplit(from, to, max(from+1, start+s.shortest), min(to-1, end-s.shortest)); split > 0 {
					s.breaks, start = append(s.breaks, split), split
					t = split + half - half/2
				}
			}
		})
	}
	for round, before := 0, -1; round < 6 && len(s.breaks) > before; round++ {
		before = len(s.breaks)
		s.splitSegments(func(start, end int) {
			if !s.mayExceed(start, end, bar) {
				return
			}
			if split, gain := s.bestSplit(start, end, start+s.shortest, end-s.shortest); gain > bar {
				s.breaks = append(s.breaks, split)
			}
		})
	}
}

// firstBend slides a window of 2·half rows along prefix sums, a quarter of it at a
// time. It returns where the first starts whose halves' totals differ by more than
// limit, or else the first that does not fit.
func firstBend(sums []float64, half int, limit float64) int {
	ends := sums[2*half:]
	starts, middles := sums[:len(ends)], sums[half:][:len(ends)]
	t, stride := uint(0), uint(half/2)
	for ; t < uint(len(ends)); t += stride {
		if bend := ends[t] - 2*middles[t] + starts[t]; bend > limit || bend < -limit {
			break
		}
	}
	return int(t)
}

// mayExceed looks for a squared CUSUM near the bar on a grid that is finest at
// the ends, which clears most segments at a fraction of bestSplit's cost.
func (s *pilot) mayExceed(start, end int, bar float64) bool {
	length := float64(end - start)
	mean := (s.sums[end] - s.sums[start]) / length
	for reach := s.shortest; 2*reach <= end-start; reach += 1 + reach/8 {
		rows := float64(reach)
		early, late := s.sums[start+reach]-s.sums[start]-rows*mean, s.sums[end]-s.sums[end-reach]-rows*mean
		if near := 0.65 * bar * rows * (length - rows); early*early*length > near || late*late*length > near {
			return true
		}
	}
	return false
}

// splitSegments lets split append breaks inside each of the present segments.
func (s *pilot) splitSegments(split func(start, end int)) {
	count := len(s.breaks)
	eachSegment(s.breaks, len(s.u), func(_, start, end int) { split(start, end) })
	if len(s.breaks) > count {
		slices.Sort(s.breaks)
	}
}

// bestSplit maximises the squared CUSUM of rows start to end−1 over the splits
// from low to high. It returns 0 if there are none.
func (s *pilot) bestSplit(start, end, low, high int) (split int, gain float64) {
	if low > high {
		return 0, 0
	}
	length := float64(end - start)
	mean := (s.sums[end] - s.sums[start]) / length
	sums, origin := s.sums[low:high+1], s.sums[start]
	// Each new best costs a division and a mispredicted branch, so a coarse pass
	// first finds a gain that few splits reach.
	for _, stride := range [...]uint{16, 1} {
		gain *= 1 - 1e-9
		left, step := float64(low-start), float64(stride)
		for i := uint(0); i < uint(len(sums)); i += stride {
			gap, size := square(sums[i]-origin-float64(left*mean)), left*(length-left)
			if gap > gain*size {
				split, gain = low+int(i), gap/size
			}
			left += step
		}
	}
	return split, gain * length
}
