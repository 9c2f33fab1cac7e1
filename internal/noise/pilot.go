package noise

import (
	"math"
	"slices"
)

// A pilot fits steps and AR(1) noise to one series. Its steps are never
// reported. They are what the noise is measured and clipped around, so a wrong
// one costs little, and its threshold is well below a method's.
type pilot struct {
	u, sums       []float64
	spare         *[]float64
	squares, lags float64 // the sums of u[t]² and u[t]·u[t−1]
	shortest      int     // segment
	threshold     float64
	shocks        bool // the series jumps too often for Gaussian noise
	breaks        []int
	phi, variance float64 // of the innovations, given the breaks
}

func (w *scratch) fitPilot(f *fit, u []float64, p int) {
	n := float64(len(u))
	s := pilot{u: u, sums: sized(&w.first, len(u)+1), spare: &w.second, shortest: f.longest + 1, breaks: w.marks[:0]}
	s.threshold = 2*math.Log(n) + 5 + 0.7*math.Log(float64(p))
	s.shocks = f.jumpRate > 0.005+2.5/n
	s.takeSums()
	f.checksum = s.lags + s.sums[len(u)/3]
	s.estimate()
	f.ownPhi, f.threshold = s.phi, s.threshold
	best := n * math.Log(s.variance)
	consider := func() {
		steps := float64(len(s.breaks))
		cost := n*math.Log(s.variance) + steps*s.price()*(0.8+max(s.phi, 0))
		if steps > 0 && (cost < best || len(u) < fewRows) {
			best, f.ownPhi, f.breaks = cost, s.phi, append(f.breaks[:0], s.breaks...)
		}
	}
	if s.propose(s.threshold * max(s.leastLongRunVariance(), square(f.quantum/3))); len(s.breaks) > 0 {
		s.relocate(0)
		s.prune(s.price)
		if len(s.breaks) >= 4 && s.phi < 0.5 { // the first bar was too high for so many
			s.propose(s.price() * s.variance)
			s.relocate(0)
			s.prune(s.price)
		}
		if s.phi < 0.3 { // many short segments pass for a random walk until nearly all are fitted
			consider()
		}
		s.prune(s.fullPrice)
		if s.phi > 0.2 {
			s.relocate(s.phi)
			s.prune(s.fullPrice)
		}
		consider()
	}
	w.marks, f.strayRate = s.breaks, max(0, f.jumpRate-float64(len(f.breaks))/n)
}

// price is what a break must gain. It falls as they multiply, since each then
// has fewer places to choose from.
func (s *pilot) price() float64 { return s.threshold - 2*math.Log(float64(max(1, len(s.breaks)))) }

func (s *pilot) fullPrice() float64 { return s.threshold }

// fewRows is the length below which a series says nothing about its autocorrelation.
const fewRows = 16

func (s *pilot) takeSums() {
	var total, squares, lags, previous float64
	s.sums[0] = 0
	sums := s.sums[1:][:len(s.u)]
	for t, v := range s.u {
		total, squares, lags, previous = total+v, squares+float64(v*v), lags+float64(v*previous), v
		sums[t] = total
	}
	s.squares, s.lags = squares, lags
}

// estimate regresses each value on the one before it, within the segments.
func (s *pilot) estimate() {
	now, before, cross := s.squares, s.squares, s.lags
	start := 0
	for k := 0; k <= len(s.breaks); k++ {
		end := s.boundary(k)
		first, last, total := s.u[start], s.u[end-1], s.sums[end]-s.sums[start]
		pairs := float64(end - start - 1)
		now -= first*first + square(total-first)/pairs
		before -= last*last + square(total-last)/pairs
		cross -= (total - first) * (total - last) / pairs
		if start > 0 {
			cross -= first * s.u[start-1]
		}
		start = end
	}
	n, means := float64(len(s.u)), float64(len(s.breaks)+1)
	s.phi = 0
	if before > 1e-9 && len(s.u) >= fewRows {
		s.phi = clamp(cross/before, 1)
	}
	s.variance = max((now-2*s.phi*cross+s.phi*s.phi*before)/max(n-2*means, 1), 1e-3)
	if len(s.u) >= fewRows {
		// Each fitted mean biases the estimate down, and more so near a unit root.
		for raw, round := s.phi, 0; round < 3; round++ {
			s.phi = clamp(raw+(means*(1+s.phi)+2*s.phi+means*memoryAfter(n/means/8, s.phi)*1.4)/n, 1)
		}
	}
}

// memoryAfter is φ to the power of rows, or 0 if that is negative or lost beside 1.
func memoryAfter(rows, phi float64) float64 {
	if _, exponent := math.Frexp(phi); phi <= 0 || float64(exponent)*rows < -56 {
		return 0
	}
	return math.Pow(phi, rows)
}

// boundary is the end of segment k, and 0 for k = −1.
func (s *pilot) boundary(k int) int {
	switch {
	case k < 0:
		return 0
	case k >= len(s.breaks):
		return len(s.u)
	}
	return s.breaks[k]
}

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
	count, start := len(s.breaks), 0
	for _, end := range s.breaks[:count] {
		split(start, end)
		start = end
	}
	if split(start, len(s.u)); len(s.breaks) > count {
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

// gain is the fall in the innovations' sum of squares that a step at split
// brings. Filtering makes the step a jump in one row, and 1−φ of it thereafter.
func (s *pilot) gain(start, split, end int, phi float64) float64 {
	filtered := func(from, to int) float64 {
		return (s.sums[to] - s.sums[from] - phi*(s.sums[to-1]-s.sums[from-1])) / float64(to-from)
	}
	left, right := float64(split-start-1), float64(end-split-1)
	before, after := filtered(start+1, split), filtered(split+1, end)
	jump := s.u[split] - phi*s.u[split-1]
	rest, rows := 1-phi, left+right+1
	// The regressor is 0 before the split, 1 at it, and rest after it.
	total := 1 + rest*right
	cross := jump + rest*right*after - total*(left*before+jump+right*after)/rows
	gain := cross * cross / (1 + rest*rest*right - total*total/rows)
	if s.shocks && phi > 0.5 { // a jump alone proves little
		return min(gain, square(after-before)*left*right/(left+right)+0.4*s.threshold*s.variance+gain*1e-3)
	}
	return gain
}

// relocate moves each break to its best place between its neighbours.
func (s *pilot) relocate(phi float64) {
	for k, split := range s.breaks {
		start, end := s.boundary(k-1), s.boundary(k+1)
		if phi < 0.2 {
			// A sharp jump is better evidence of the place than a CUSUM that wanders.
			moved, _ := s.bestSplit(start, end, start+s.shortest, end-s.shortest)
			if moved > 0 && square(s.u[split]-s.u[split-1]) < max(2*s.threshold, square(s.u[moved]-s.u[moved-1])) {
				s.breaks[k] = moved
			}
			continue
		}
		best := 0.0
		for t := start + s.shortest; t <= end-s.shortest; t++ {
			if gain := s.gain(start, t, end, phi); gain > best {
				s.breaks[k], best = t, gain
			}
		}
	}
}

// prune drops the breaks that the noise explains, the weakest of each
// neighbourhood first, and estimates the noise again as it goes.
func (s *pilot) prune(price func() float64) {
	gains := sized(s.spare, len(s.breaks))
	for {
		s.estimate()
		count, least := len(s.breaks), price()
		for k, split := range s.breaks {
			gains[k] = s.gain(s.boundary(k-1), split, s.boundary(k+1), s.phi) / s.variance
		}
		kept := s.breaks[:0]
		for k, split := range s.breaks {
			weakest := (k == 0 || gains[k] < gains[k-1]) && (k == count-1 || gains[k] <= gains[k+1])
			if !weakest || gains[k] >= least {
				kept = append(kept, split)
			}
		}
		if s.breaks = kept; len(kept) == count {
			return
		}
	}
}
