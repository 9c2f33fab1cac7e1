package noise

import "math"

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

// newPilot estimates the noise of u around some breaks. It borrows w.first and w.second.
func (w *scratch) newPilot(u []float64, breaks []int) pilot {
	s := pilot{u: u, sums: sized(&w.first, len(u)+1), spare: &w.second, breaks: breaks}
	s.takeSums()
	s.estimate()
	return s
}

// fitPilot sets the breaks and ownPhi of one of p series.
func (w *scratch) fitPilot(f *fit, u []float64, p int) {
	n := float64(len(u))
	s := w.newPilot(u, w.marks[:0])
	s.shortest, s.shocks = f.burst+1, f.jumpRate > 0.005+2.5/n
	s.threshold = 2*math.Log(n) + 5 + 0.7*math.Log(float64(p))
	f.checksum = s.squares + s.lags + s.sums[len(u)/3]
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

func (s *pilot) boundary(k int) int { return boundary(s.breaks, k, len(s.u)) }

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
