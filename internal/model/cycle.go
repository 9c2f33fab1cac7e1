package model

import (
	"math"
)

// A cycle is fitted to one series. It lives in a worker's buffers.
type cycle struct {
	period  float64
	profile []float64 // the usual value at each phase
	weights []float64 // of the values behind each
	phases  []int32   // of each row
	// Of the clipped residuals: how many, their sum of squares, and of products with the next.
	values, squares, lagged float64
}

// removeCycle subtracts a cycle from x if its evidence reaches the bar, and reports whether it did.
func (w *worker) removeCycle(x []float64, period, bar float64) bool {
	c, evidence := w.fitCycle(x, period, bar)
	if evidence < bar {
		return false
	}
	c.subtract(x, x)
	return true
}

// fitCycle fits a profile and a baseline in turn, and says by how many standard errors
// the profile exceeds what noise would give. It gives up once that is far below the bar.
func (w *worker) fitCycle(x []float64, period, bar float64) (c cycle, evidence float64) {
	if isSeenTwice(period, len(x)) {
		return w.fitTwice(x, int(period))
	}
	c = w.newCycle(len(x), period)
	rest, rounds := sized(&w.values, len(x)), 2
	if float64(len(x)) < manyCycles*period { // then a step is a large part of each phase's mean
		rounds = 4
	}
	for round := range rounds {
		c.subtract(rest, x)
		w.removeBaseline(rest, period, round > 0)
		limit := w.profileLimit(rest)
		if round == 0 {
			w.takeRecurring(&c, rest, limit)
		}
		w.refine(&c, rest, limit, min(1, block/period))
		evidence = c.evidence()
		if round == 0 && evidence < bar/2-1 {
			break
		}
	}
	for phase, weight := range c.weights {
		if weight <= 1 { // one value cannot be told from its phase
			c.profile[phase] = math.NaN()
		}
	}
	return c, evidence
}

// newCycle has a phase for each row of a whole period. Any other is cut finer, if there are rows enough.
func (w *worker) newCycle(n int, period float64) cycle {
	phases := int(period)
	if period != math.Floor(period) {
		phases = max(phases, min(finestPhases, n/block))
	}
	c := cycle{period: period, profile: sized(&w.profile, phases), weights: sized(&w.loud, phases), phases: sized(&w.rows, n)}
	clear(c.profile)
	clear(c.weights)
	position, stride := 0.0, float64(phases)/period
	for t := range c.phases {
		c.phases[t] = int32(position)
		position += stride
		if position >= float64(phases) {
			position -= float64(phases)
		}
	}
	return c
}

// subtract may work in place.
func (c *cycle) subtract(dst, x []float64) {
	phases := len(c.profile)
	if float64(phases) == c.period {
		for t, phase := range c.phases {
			dst[t] = x[t] - c.profile[phase]
		}
		return
	}
	position, stride := 0.0, float64(phases)/c.period
	for t, phase := range c.phases {
		next, previous, slope := int(phase+1)*count(int(phase)+1 < phases), int(phase)-1+phases*count(phase == 0), 0.0
		if c.weights[next] > 1 && c.weights[previous] > 1 { // some phases may never come up
			slope = (c.profile[next] - c.profile[previous]) / 2
		}
		dst[t] = x[t] - c.profile[phase] - float64(slope*(position-float64(phase)-0.5))
		position += stride
		if position >= float64(phases) {
			position -= float64(phases)
		}
	}
}

// profileLimit is where to clip what a profile leaves.
func (w *worker) profileLimit(rest []float64) float64 {
	const sample = 512
	sizes := w.jumps[:0]
	for t := 0; t < len(rest); t += 1 + 2*(len(rest)/(2*sample)) {
		if v := rest[t]; v == v {
			sizes = append(sizes, math.Abs(v))
		}
	}
	w.jumps = append(sizes, 0)
	return profileClip * largest(w.jumps, len(sizes)/(2*block))
}

// takeRecurring moves into the profile the spikes that most periods have at one phase, which clipping would leave.
func (w *worker) takeRecurring(c *cycle, rest []float64, limit float64) {
	sums, sides := sized(&w.sums, len(c.profile)), c.weights
	clear(sums)
	clear(sides)
	for t := range outside(rest, 0, limit) {
		sums[c.phases[t]] += rest[t]
		sides[c.phases[t]] += math.Copysign(1, rest[t])
	}
	most, found := max(fewestCycles, recurringShare*float64(len(rest))/float64(len(sums))), false
	for phase, side := range sides {
		if math.Abs(side) >= most {
			c.profile[phase], found = sums[phase]/math.Abs(side), true
		}
	}
	if found {
		c.subtract(rest, rest)
	}
}

// refine adds to the profile the mean of the clipped rest at each phase. The ends fade in at
// the given rate, or the profile would have a seam at the phase of each.
func (w *worker) refine(c *cycle, rest []float64, limit, fade float64) {
	sums := sized(&w.sums, len(c.profile))
	clear(sums)
	clear(c.weights)
	var values, squares, lagged, previous float64
	for t, v := range rest {
		if v == v {
			v = clip(v, limit)
			weight, phase := float64(min(t+1, len(rest)-t))*fade, c.phases[t]
			if weight > 1 {
				weight = 1
			}
			sums[phase] += float64(weight * v)
			c.weights[phase] += weight
			values, squares, lagged, previous = values+1, squares+square(v), lagged+float64(v*previous), v
		}
	}
	for phase, sum := range sums {
		move := sum / max(c.weights[phase], tiny)
		c.profile[phase] += move
		squares, lagged = squares-float64(move*sum), lagged-float64(move*sums[(phase+1)%len(sums)])
	}
	c.values, c.squares, c.lagged = values, max(squares, 0), lagged
	centre := mean(c.profile)
	for phase := range c.profile {
		c.profile[phase] -= centre
	}
}

// evidence is an F test of the profile. The smoother the residuals, the fewer of the phases are free.
func (c *cycle) evidence() float64 {
	var explained, phases float64
	for phase, v := range c.profile {
		explained, phases = explained+float64(c.weights[phase]*square(v)), phases+min(c.weights[phase], 1)
	}
	cycles := c.values / phases
	if !(phases >= 2 && cycles >= fewestCycles-0.5 && explained > 0) {
		return 0
	}
	if explained < cycleShare*c.squares {
		return 0
	}
	memory := max(0, min(1, c.lagged/(c.squares+tiny*explained)))
	ratio := explained / (phases - 1) / ((c.squares + tiny*explained) / (c.values - phases))
	freedom := max(min(phases-1, 3, cycles/2), (phases-1)*(1-square(memory))/(1+square(memory)))
	return math.Log(ratio/(1+memory)) * math.Sqrt(freedom/2)
}

// removeBaseline subtracts a line through block means, which holds no cycle. Blocks are
// whole periods if those are short. Otherwise each stands for the period around it: by the
// mean, or by the median, which follows a step.
func (w *worker) removeBaseline(x []float64, period float64, byMedian bool) {
	const window = 9
	short := period < 2*block && float64(len(x)) >= manyCycles*2*block
	size := max(1, int(math.Round(period/window)))
	if short {
		size = int(math.Round(period * math.Ceil(block/period)))
	}
	means := blockMeans(sized(&w.blocks, (len(x)+size-1)/size), x, size)
	// Near an end the window cannot be centred, so a trend is taken out first.
	lag, rises := max(1, int(math.Round(period/float64(size)))), w.jumps[:0]
	for b := lag; b < len(means); b += 1 + len(means)/(block*block) {
		if rise := means[b] - means[b-lag]; rise == rise {
			rises = append(rises, rise)
		}
	}
	w.jumps = rises
	slope, baseline := w.median(rises)/float64(lag), means
	if !short {
		baseline = sized(&w.baseline, len(means))
		for b := range baseline {
			var room [window]float64
			near, first := room[:0], max(0, min(b-window/2, len(means)-window))
			for i := first; i < min(len(means), first+window); i++ {
				if v := means[i] - float64(slope*float64(i-b)); v == v {
					near = append(near, v)
				}
			}
			baseline[b] = mean(near)
			if byMedian && len(near) > 0 {
				baseline[b] = w.median(near)
			}
		}
	}
	// Around a step it is wrong, and the rows are left out.
	for i, rise := range rises {
		rises[i] = math.Abs(rise - slope*float64(lag))
	}
	steep := wanderAt * w.median(rises) / quartile
	// It must be continuous, or its corners would become the profile's.
	for b := -1; b < len(baseline); b++ {
		from, to := baseline[max(b, 0)], baseline[min(b+1, len(baseline)-1)]
		switch {
		case b < 0 || from != from:
			from = to - slope
		case b+1 == len(baseline) || to != to:
			to = from + slope
		}
		centre, rise := b*size+size/2, (to-from)/float64(size)
		if byMedian && math.Abs(to-from-slope) > steep && steep > 0 {
			from = math.NaN()
		}
		for t := max(0, centre); t < min(len(x), centre+size); t++ {
			x[t] -= from + float64(rise*float64(t-centre))
		}
	}
}

// blockMeans writes the mean of the observed values in each block of so many rows, or NaN.
func blockMeans(dst, x []float64, size int) []float64 {
	for b := range dst {
		sum, values := 0.0, 0.0
		for _, v := range x[b*size : min(len(x), (b+1)*size)] {
			if v == v {
				sum, values = sum+v, values+1
			}
		}
		dst[b] = sum / values
	}
	return dst
}
