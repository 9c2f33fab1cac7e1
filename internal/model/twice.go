package model

import (
	"math"
	"slices"
)

func isSeenTwice(period float64, n int) bool {
	cycles := float64(n) / period
	return period >= 3*block && period == math.Floor(period) && cycles >= twiceAtLeast && cycles < fewestCycles
}

// fitTwice fits a cycle that is seen only twice, and returns its evidence. A baseline
// could not be told from it, so only a line and abrupt steps are kept out of it.
func (w *worker) fitTwice(x []float64, period int) (cycle, float64) {
	jumps := w.unrepeatedJumps(x, period)
	c, rest := w.newCycle(len(x), float64(period)), sized(&w.values, len(x))
	for range 2 {
		c.subtract(rest, x)
		addSteps(rest, jumps, -1)
		var first, last [1]float64
		slope := (blockMeans(last[:], rest[len(x)-period:], period)[0] - blockMeans(first[:], rest, period)[0]) / float64(len(x)-period)
		for t := range rest {
			rest[t] -= first[0] + float64(slope*float64(t-period/2))
		}
		w.refine(&c, rest, w.profileLimit(rest), 1)
	}
	if c.values < twiceAtLeast*twiceCover*c.period {
		return c, 0
	}
	// A faint, slow shape is lost among so many phases, and shows in a few.
	explained := 0.0
	for part := range slices.Chunk(c.profile, period/block+1) {
		explained += square(mean(part)) * float64(len(part)) * c.values / c.period
	}
	variance := (c.squares + tiny*explained) / (c.values - c.period) * longRun(c.lagged/c.squares)
	// A step that was missed is half in the profile, and as much in what the periods do not share.
	unshared, size := 0.0, period/block+1
	for _, v := range blockMeans(sized(&w.blocks, period/size), rest[:period], size) {
		if v == v {
			unshared += square(v) * float64(2*size) / (block - 1)
		}
	}
	variance = max(variance, unshared*unsharedShare)
	rough, reach := append(w.spare[:0], c.profile...), period/finestTwice/2
	for phase := range c.profile {
		sum := 0.0
		for near := phase - reach; near <= phase+reach; near++ {
			sum += rough[(near+period)%period]
		}
		c.profile[phase] = sum / float64(2*reach+1)
	}
	// The period is already sure, so less is asked of each series.
	if evidence := 2 * ChiDeviate(explained/(block-1)/variance, block-1); evidence > 0 {
		return c, evidence
	}
	return c, 0
}

// unrepeatedJumps returns the abrupt steps of a series that has only two periods, which
// would otherwise go half into its profile. They show in the difference of the periods.
func (w *worker) unrepeatedJumps(x []float64, period int) (jumps []step) {
	gaps := make([]float64, len(x)-period)
	for t := range gaps {
		gaps[t] = x[t+period] - x[t]
	}
	s := series{count: observed(gaps)}
	if s.count < 4*block {
		return nil
	}
	u, rows := w.pack(gaps, s.count)
	w.standardise(&s, u)
	if s.kind != steady {
		return nil
	}
	s.memory = s.ownMemory
	p := w.pilotFor(&s, u, float64(len(u)))
	steps, levels := p.fit(nil)
	for k := 0; k+1 < len(levels); k++ {
		start, at := bounds(steps, k, len(u))
		_, end := bounds(steps, k+1, len(u))
		rise, worth := p.rise(start, at, end, 2*block)
		row := rows.row(at)
		lasting := len(steps) <= 2 && p.evidence(levels[k+1]-levels[k], float64(at-start), float64(end-at), p.variance) > 10*p.price
		if !lasting && square(rise)*worth < 2*p.price*p.longRun || row < block || row+block > len(gaps) {
			continue
		}
		size := s.unit * rise * p.loudAt(at)
		if lasting { // the levels are then the better measure
			size = s.unit * (levels[k+1] - levels[k])
		}
		contrast := func(t int) float64 {
			var sides [2]float64
			reach := min(3*block, row, len(gaps)-row)
			blockMeans(sides[:], x[t-reach:t+reach], reach)
			return math.Abs(sides[1] - sides[0])
		}
		if contrast(row) > contrast(row+period) {
			jumps = append(jumps, step{row, -size})
		} else {
			jumps = append(jumps, step{row + period, size})
		}
	}
	slices.SortFunc(jumps, func(a, b step) int { return a.row - b.row })
	return jumps
}

// findTwice adds a period that is seen only twice, if it is one of the calendar's or
// seven of a shorter cycle, and many series repeat themselves after it.
func (m *Model) findTwice(group []int) {
	tried := slices.Clone(calendar)
	for _, period := range m.periods {
		tried = append(tried, 7*period)
	}
	for _, period := range tried {
		if len(group) < fewWitnesses || !isSeenTwice(period, m.n) || slices.Contains(m.periods, period) {
			continue
		}
		witnesses := m.total(group, 1, func(w *worker, sums []float64, _ *series, x []float64) {
			sums[0] += float64(count(w.repeats(x, int(period))))
		})
		if witnesses[0] >= float64(max(fewWitnesses, len(group)/4)) {
			m.periods = append(m.periods, period)
			return
		}
	}
}

// repeats reports whether block means of x move far alike in its first two periods, beyond a trend.
func (w *worker) repeats(x []float64, period int) bool {
	size := max(1, period/(3*block))
	var room [2][6 * block]float64
	both, gaps := room[0][:0], room[1][:0]
	for t := 0; t+size <= min(period, len(x)-period); t += size {
		if a, b := mean(x[t:][:size]), mean(x[t+period:][:size]); a+b == a+b {
			both, gaps = append(both, a+b), append(gaps, a-b)
		}
	}
	if len(both) < 2*block {
		return false
	}
	_, shared, _ := fitLine(both)
	_, apart, slope := fitLine(gaps)
	return shared > repeatRatio*(apart+slope)
}
