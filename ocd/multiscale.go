package ocd

import (
	"math"
	"math/bits"

	"github.com/hdcd-go/hdcd/kernels"
)

func multiscaleMethod(name string) definition {
	return definition{
		name: name, statistics: []int{diagonal, dense, sparse}, hasScales: true, locates: true,
		start:  func(p int, o Options) procedure { return newMultiscale(p, o) },
		theory: multiscaleTheory, fitted: multiscaleFitted,
		vectors: func(p int, o Options) float64 {
			grid := scales(p, o)
			return float64(screenDepth(p)+3*len(grid)+2) + expectedTails(p, grid)*float64(tailVectors(o.Method))
		},
	}
}

// multiscaleTheory returns the thresholds of Proposition 5, or of Corollary 7 for
// the wide grid. Their 16 is 8 for each statistic in a union bound. The dense one
// is the χ² tail bound at the sparse one's level.
func multiscaleTheory(p int, o Options, watched int) triple {
	grid := math.Log2(2 * float64(p))
	if o.WideGrid {
		grid = float64(len(scales(p, o)) - 1)
	}
	union := 8 * float64(watched) * float64(p) * float64(o.Patience)
	x, others := math.Log(union*grid), float64(p-1)
	return triple{
		diagonal: math.Log(union * (grid + 1)),
		dense:    others + 2*x + 2*math.Sqrt(others*x),
		sparse:   8 * x,
	}
}

// scales returns the positive scales b, smallest first: 𝓑₀ and 𝓑 of Algorithm
// 1, or those of section 3.5.
func scales(p int, o Options) []float64 {
	top := bits.Len(uint(p)) // ⌊log₂ 2p⌋
	squared := o.Beta * o.Beta / math.Ldexp(math.Log2(2*float64(p)), top)
	if o.WideGrid {
		squared = min(squared, 0.5)
		top = int(math.Ceil(-math.Log2(squared)))
	}
	grid := make([]float64, top+1)
	for m := range grid {
		grid[m] = math.Sqrt(math.Ldexp(squared, m))
	}
	return grid
}

// multiscale is ocd and ocd′.
//
// Each pair of a series j and a signed scale b has a tail: the last t rows,
// whose sums are A. The pair's walk is (b·A_j − b²t/2)/|b|, and its tail is
// emptied when that falls to 0. Pairs whose tails are equal share one.
type multiscale struct {
	p      int
	prime  bool
	scales []float64
	cut    float64 // a = √(2 ln p), below which the sparse statistic drops a term

	history history
	tails   tailPool

	// A pair's index is that of [scale][sign][padded series].
	walks  []float64
	tailOf []int32 // emptyTail where the walk is 0
	// These have a bit for each pair whose walk is positive; active for every
	// scale, and latest for the one in hand.
	active, latest []uint64

	diagonal float64
	screen   screen
	exact    []tailTotals // by slot; scratch for measure
}

func newMultiscale(p int, o Options) *multiscale {
	grid, perScale := scales(p, o), 2*padded(p)
	words := (perScale + 63) / 64
	m := &multiscale{
		p: p, prime: o.Method == OCDPrime, scales: grid, cut: math.Sqrt(2 * math.Log(float64(p))),
		history: newHistory(p, screenDepth(p)),
		walks:   make([]float64, len(grid)*perScale),
		tailOf:  make([]int32, len(grid)*perScale),
		active:  make([]uint64, len(grid)*words),
		latest:  make([]uint64, words),
	}
	m.tails = newTailPool(int(expectedTails(p, grid)), tailVectors(o.Method)*padded(p))
	m.screen.suspects = make([]int32, 0, len(m.tails.slots))
	m.exact = make([]tailTotals, len(m.tails.slots))
	return m
}

// pair returns the index of a series at a scale, for an increase or a decrease.
func (m *multiscale) pair(series, scale int, decrease bool) int {
	if decrease {
		series += m.history.width
	}
	return 2*scale*m.history.width + series
}

func (m *multiscale) advance(row *evidence) {
	if m.history.push(row.values()) {
		for _, slot := range m.tails.live {
			m.history.rebase(m.tails.slots[slot].sums)
		}
		m.tails.forgetBounds()
	}
	fresh := m.tails.open(m.history.rows-1, m.history.before(1))
	row.addNegative()
	m.diagonal = 0
	perScale, words := len(row.steps), len(m.latest)
	for s, b := range m.scales {
		longest, _ := kernels.ReflectedStep(m.walks[s*perScale:][:perScale], m.latest, row.steps, row.observed, b/2)
		m.diagonal = max(m.diagonal, b*longest)
		m.switchTails(m.tailOf[s*perScale:][:perScale], m.active[s*words:][:words], fresh)
	}
	m.tails.collect()
	if m.prime {
		m.moveWindows()
	}
}

// switchTails gives the fresh tail to each pair of one scale whose walk has just
// left 0, and empties the tail of each whose walk has just reached it.
func (m *multiscale) switchTails(tailOf []int32, active []uint64, fresh int32) {
	owners, started := m.tails.owners, 0
	for w, now := range m.latest {
		starts, ends := now&^active[w], active[w]&^now
		active[w] = now
		started += bits.OnesCount64(starts)
		for ; starts != 0; starts &= starts - 1 {
			tailOf[64*w+bits.TrailingZeros64(starts)] = fresh
		}
		for ; ends != 0; ends &= ends - 1 {
			pair := 64*w + bits.TrailingZeros64(ends)
			owners[tailOf[pair]]--
			tailOf[pair] = emptyTail
		}
	}
	owners[fresh] += int32(started)
}

// A tail holds copies of the prefix sums: at its start, and for ocd′ at the
// start of its window and of its next window.
const (
	atStart = iota
	atWindow
	atNextWindow
)

func tailVectors(method Method) int {
	if method == OCDPrime {
		return atNextWindow + 1
	}
	return atStart + 1
}

func (m *multiscale) vector(t *tail, which int) []float64 {
	return t.sums[which*m.history.width:][:m.history.width]
}

// moveWindows drops the first half of each ocd′ tail whose length has reached a
// power of two.
func (m *multiscale) moveWindows() {
	for _, slot := range m.tails.live {
		t := &m.tails.slots[slot]
		length := m.history.rows - t.start
		if length&(length-1) != 0 {
			continue
		}
		from := atNextWindow
		if length == 1 {
			from = atStart
		}
		copy(m.vector(t, atWindow), m.vector(t, from))
		copy(m.vector(t, atNextWindow), m.history.before(0))
		t.spanFrom, m.tails.bounds[slot] = m.windowStart(t), noBound
	}
}

// windowStart returns the rows before the window of an ocd′ tail. The window has
// τ = t − 2^(⌊log₂ t⌋ − 1) rows, or 1 if t is 1.
func (m *multiscale) windowStart(t *tail) int64 {
	return t.start + 1<<bits.Len64(uint64(m.history.rows-t.start))>>2
}

// span returns the number of rows that a tail's off-diagonal sums cover: t for
// ocd, and τ for ocd′.
func (m *multiscale) span(t *tail) float64 { return float64(m.history.rows - t.spanFrom) }

// spanStart returns the prefix sums from before those rows.
func (m *multiscale) spanStart(t *tail) []float64 {
	if m.prime {
		return m.vector(t, atWindow)
	}
	return t.sums
}

func (m *multiscale) reset() {
	m.history.reset()
	m.tails.reset()
	clear(m.walks)
	clear(m.tailOf)
	clear(m.active)
	m.diagonal = 0
}
