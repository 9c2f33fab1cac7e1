package model

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/hdcd-go/hdcd/internal/simd/along"
)

// scanRestless returns the events that stand out from the restless series' own movement.
func (m *Model) scanRestless() (events []Event) {
	group := m.ofKind(restless)
	if len(group) == 0 {
		return nil
	}
	m.visit(group, func(w *worker, _ int, s *series, x []float64) {
		u, _ := w.pack(x, s.count)
		w.measureWidths(s, u)
	})
	m.extendTails(group)
	factors, _ := m.findFactors(group)
	if m.panel.Reserve("allowing for common factors", max(0, scanBytes(m.n, factors)-scanBytes(m.n, 1))) != nil {
		return nil
	}
	sc := newScan(m.n, len(group), factors)
	m.visit(group, func(w *worker, j int, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		sc.add(w, s, j, u, rows)
	})
	led := map[int][]candidate{}
	for _, c := range sc.candidates(&m.workers[0], m.opts.Rate) {
		if c.dense {
			events = append(events, c.event(group[0], m.n))
		} else {
			led[c.series] = append(led[c.series], c)
		}
	}
	leaders := slices.Sorted(maps.Keys(led))
	m.visit(leaders, func(w *worker, j int, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		for _, c := range led[j] {
			s.events = append(s.events, w.shape(s, u, rows, c))
		}
	})
	return m.withoutSpikes(group, append(events, m.eventsOf(leaders)...))
}

// A scan adds up the deviates of the restless series, for each level and row. All its sums are exact.
type scan struct {
	n, members int
	levels     []scanLevel
}

type scanLevel struct {
	mutex  sync.Mutex
	dense  []float64   // the sum of the clipped squares
	scores [][]float64 // the sum by each factor's loadings
	peaks  []peak
}

const energyUnit = 0x1p-6

// A peak sums up the large deviates at one level and row.
type peak struct {
	evidence, alone float32 // of the largest: in company, and by itself
	series          int32
	excess          int32 // the sum of what each has beyond largeAt, up to mostEach, in energyUnits
}

// scanBytes allows for four contrasts a row.
func scanBytes(n, factors int) int64 { return int64(n) * 4 * int64(24+8*factors) }

func newScan(n, members, factors int) *scan {
	sc := &scan{n, members, make([]scanLevel, widthsFor(n))}
	for level := range sc.levels {
		l, cells := &sc.levels[level], n/stride(1<<level)+1
		l.dense, l.peaks = make([]float64, cells), make([]peak, cells)
		for range factors {
			l.scores = append(l.scores, make([]float64, cells))
		}
	}
	return sc
}

// add adds series j.
func (sc *scan) add(w *worker, s *series, j int, u []float64, rows places) {
	r := w.rulerFor(u, s.drift)
	r.usual = float64(s.widths[0]) / math.Sqrt2
	w.contrasts(&r, func(level int, c []float64) {
		half, l, factor := 1<<level, &sc.levels[level], 1/float64(s.widths[level])
		step, freedom := stride(half), 1/(1/float64(len(u)>>level)+1.0/mostFreedom)
		cell := func(i int) int { return rows.row(half+i*step) / step }
		look := float64(largeAt)
		if level == 0 && r.loudSums != nil {
			look = 2
		}
		z := sized(&w.jumps, len(c))
		along.Clip(z, c, 0, factor, farthest)
		l.mutex.Lock()
		defer l.mutex.Unlock()
		for i := range outside(z, 0, math.Sqrt(look)) {
			first := z[i]
			if square(z[i]) > largeAt {
				z[i] = r.standOut(c, i, half, z[i])
			}
			if level == 0 {
				z[i] = math.Copysign(max(math.Abs(z[i]), r.onset(1+i)), first)
			}
			if square(z[i]) > largeAt {
				l.note(cell(i), j, studentise(square(z[i]), freedom), studentise(square(z[i]/float64(s.rarer[level])), freedom))
				z[i] = clip(z[i], denseClip)
			}
		}
		first := half / step
		if rows != nil { // its cells have gaps too
			spread := sized(&w.ranked, cell(len(z)-1)-cell(0)+1)
			clear(spread)
			for i, v := range z {
				spread[cell(i)-cell(0)] = v
			}
			z, first = spread, cell(0)
		}
		along.AddProducts(l.dense[first:][:len(z)], z, z)
		for k, loading := range s.loadings {
			addExactly(l.scores[k][first:], loading, z)
		}
	})
}

func (l *scanLevel) note(cell, j int, evidence, alone float64) {
	p := &l.peaks[cell]
	if float32(evidence) > p.evidence || float32(evidence) == p.evidence && int32(j) < p.series {
		p.evidence, p.alone, p.series = float32(evidence), float32(alone), int32(j)
	}
	p.excess += int32(excessOf(evidence) / energyUnit)
}

func excessOf(evidence float64) float64 { return max(0, min(evidence-largeAt, mostEach)) }

// A candidate is a window in which the scan saw something.
type candidate struct {
	row, level, series int
	chance             float64
	dense              bool // no one series shows it well enough to tell its shape
	partner            int  // the row of a second edge close by, or 0
}

// event makes a dense candidate a burst if it has a second edge or is the last row, and otherwise a jump.
func (c candidate) event(series, n int) Event {
	edge := cmp.Or(c.partner, c.row+count(c.row+1 == n))
	return Event{Start: min(c.row, edge), End: max(c.row, edge), Doubt: 1 << c.level / 2, Series: series, Chance: c.chance}
}

// candidates returns the windows beyond the rate, narrowest and then strongest first, that are clear of those before.
func (sc *scan) candidates(w *worker, rate float64) (found []candidate) {
	taken := make([]bool, sc.n+1)
	for level := range sc.levels {
		half, passed := 1<<level, sc.judge(w, level, rate)
		reach := max(half+stride(half), ShortestSegment+1) - 1
		for i, c := range passed {
			near, _ := slices.BinarySearchFunc(passed, c.row-reach, func(o candidate, row int) int { return o.row - row })
			for best := 1.0; near < len(passed) && passed[near].row <= c.row+reach; near++ {
				if o := passed[near]; max(o.row-c.row, c.row-o.row) >= 2*half-1 && o.chance < best {
					passed[i].partner, best = o.row, o.chance
				}
			}
		}
		slices.SortStableFunc(passed, func(a, b candidate) int { return cmp.Compare(a.chance, b.chance) })
		for _, c := range passed {
			if !slices.Contains(taken[max(0, c.row-reach):min(sc.n, c.row+reach)+1], true) {
				found, taken[c.row] = append(found, c), true
			}
		}
	}
	return found
}

// judge returns, in order, the windows of one level that pass any of three tests: of the
// largest deviate, of the large ones together, or of all. The last two are judged against
// their own spread over time, and so is each factor, since series that move together widen them.
func (sc *scan) judge(w *worker, level int, rate float64) (passed []candidate) {
	l, half, members := &sc.levels[level], 1<<level, float64(sc.members)
	step, share := stride(half), min(nearestTail, max(tailInCompany, reachable(sc.n, level)))
	first, end := half/step, (sc.n-half)/step+1
	rest, common := sized(&w.values, end-first), sized(&w.sums, end-first)
	factors := make([]gamma, len(l.scores))
	clear(common)
	for k, score := range l.scores {
		for i, v := range score[first:end] {
			rest[i] = square(v)
			common[i] += rest[i]
		}
		factors[k] = gamma{max(1, w.median(rest)/square(quartile), w.upper(rest, share)/square(deviate(share))), 1}
	}
	for i := range rest {
		rest[i] = float64(l.peaks[first+i].excess) * energyUnit
	}
	usualExcess := w.upper(rest, share) + 4*members*math.Exp(-largeAt/2)
	for i, v := range l.dense[first:end] {
		rest[i] = v - common[i]
	}
	usual := mean(rest) + mean(common)
	dense := w.fitGamma(rest, share, members)
	dense.mean = max(dense.mean, dense.freedom*max(leastOwnShare, mean(rest)/usual))

	tests, bar := math.Log(2*float64(sc.n)/ownShare), math.Log(rate) // all chances are logarithms
	for i := range rest {
		p := l.peaks[first+i]
		large := p.evidence > 0
		if !large && rest[i] <= dense.mean && common[i] <= usual {
			continue
		}
		top, excess := float64(p.evidence), float64(p.excess)*energyUnit
		if excess-excessOf(top) < companyAt {
			top = float64(p.alone)
		}
		one := tests + math.Log(members/math.Sqrt(math.Pi/2*(top+1))) - top/2
		some := tests - (excess-common[i]-usualExcess)/2
		all := dense.logTail(rest[i] - factorLeak*max(0, common[i]-usual))
		for k, g := range factors {
			all = min(all, g.logTail(square(l.scores[k][first+i])))
		}
		all = tests + all/denseCaution
		if least := min(one, some, all); least < bar {
			dense := !large || top < square(denseClip) && some > bar || all < min(bar, 2*one)
			passed = append(passed, candidate{row: (first + i) * step, level: level, series: int(p.series), chance: math.Exp(least), dense: dense})
		}
	}
	return passed
}

// A gamma is the distribution of a sum of squares of dependent deviates.
type gamma struct{ mean, freedom float64 }

// fitGamma matches the median of some sums and an upper quantile, with at most the given freedom.
func (w *worker) fitGamma(sums []float64, share, most float64) gamma {
	middle := max(w.median(sums), tiny)
	spread := (math.Cbrt(w.upper(sums, share)/middle) - 1) / deviate(2*share)
	freedom := max(1, min(most, 2/(9*square(spread))))
	return gamma{middle / math.Pow(1-2/(9*freedom), 3), freedom}
}

// logTail is Chernoff's bound on the logarithm of the chance of a larger sum.
func (g gamma) logTail(sum float64) float64 {
	ratio := sum / g.mean
	if ratio <= 1 {
		return 0
	}
	return -g.freedom / 2 * (ratio - 1 - math.Log(ratio))
}
