package sparselik

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/hdcd-go/hdcd/kernels"
)

func (m *poisson) deviates(dst []float64, r *rows, w window, step int) int {
	c := m.countsIn(r, w, step)
	return m.leaveOutSkipped(dst, m.deviatesOf(dst, &c))
}

func (m *poisson) runDeviates(dst []float64, r *run) int {
	p := len(m.seriesKeys)
	r.keys = slices.Grow(r.keys[:0], len(dst))[:len(dst)]
	for k := range r.count {
		key, keys := m.windowKey(r.moved(k*r.step)), r.keys[k*p:][:p]
		for j, seriesKey := range m.seriesKeys[:p] {
			keys[j] = key * seriesKey
		}
	}
	c := counts{kernels.CountTest{Sums: r.sums, Counts: r.counts, Key: 1, Keys: r.keys}}
	c.Left, c.Right = r.sides()
	return m.leaveOutSkipped(dst, m.deviatesOf(dst, &c))
}

// deviatesOf takes those of large counts from a Cornish–Fisher expansion, whose
// margin covers the terms that it leaves out. Those of small counts come from
// their p-values.
func (m *poisson) deviatesOf(dst []float64, c *counts) (oneSided int) {
	// The margins add up to about √p/σ² of score, so more series need larger counts.
	c.Least = 1 + math.Sqrt(float64(len(m.seriesKeys)))/8
	c.setReach()
	// One small count costs CountTails as much as a vector of them, so the expansion
	// saves nothing until it serves nearly all.
	const worthwhile = 10
	if c.Reach*m.busiest*c.Left*c.Right > max(c.Least, worthwhile)*(c.Left+c.Right) {
		kernels.CountDeviates(dst, &c.CountTest)
	} else {
		clear(dst)
	}
	kernels.CountTails(dst, &c.CountTest)
	return m.table.complete(dst, c)
}

// setReach sets how far from its mean, in variances, the expansion's margin
// covers a count. The support ends at 2 with equal sides, and can end at 1 otherwise.
func (c *counts) setReach() {
	c.Reach = 0.75
	if c.Left == c.Right && c.Counts[0] == nil {
		c.Reach = 1.5
	}
}

// complete turns what the kernels left in dst into deviates: a negative entry is
// minus a p-value, and a 0 is still to do. It returns how many stay 0, because
// their series are observed on one side at most.
func (t *deviateTable) complete(dst []float64, c *counts) (oneSided int) {
	for j, x := range dst {
		if x > 0 {
			continue
		}
		if bin := binOf(-x); bin < bins {
			dst[j] = float64(t[bin])
		} else if tally := c.tally(j); tally.twoSided() {
			dst[j] = t.deviateOfLog(tally.logP(uniform(c.Key, c.Keys[j])))
		} else {
			oneSided++
		}
	}
	return oneSided
}

// deviateOfLog returns a z a little above that of any p-value, from its logarithm.
func (t *deviateTable) deviateOfLog(logP float64) float64 {
	if bin := binOf(math.Exp(logP)); bin < bins {
		return float64(t[bin])
	}
	// 2Φ(−z) < exp(−z²/2)·√(2/π)/z, and here z is above 5.9.
	return math.Sqrt(-2*logP - 4)
}

// P-values from 1 down to 2⁻³⁰ are binned by their exponent and their first bits.
const (
	binBits = 6
	bins    = 30 << binBits
	binSize = 1 << (52 - binBits)
	oneBits = 0x3ff << 52
)

func binOf(p float64) uint64 { return (oneBits - math.Float64bits(p)) / binSize }

// A deviateTable holds a z a little above that of every p-value in each bin.
type deviateTable [bins]float32

var sharedDeviateTable = sync.OnceValue(func() *deviateTable {
	t := new(deviateTable)
	for bin := range uint64(bins) {
		const narrowing = 1e-5 // more than rounding z to float32 can change p
		least := math.Float64frombits(oneBits-(bin+1)*binSize)*(1-narrowing) - kernels.TailError
		t[bin] = float32(-mathext.NormalQuantile(least / 2))
	}
	return t
})
