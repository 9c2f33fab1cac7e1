package sparselik

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/hdcd-go/hdcd/kernels"
)

// The screen needs, for each series, a normal deviate at least as extreme as its
// p-value. Large counts get one from the Cornish–Fisher expansion in
// kernels.CountDeviates, whose margin covers the terms that it leaves out. Small
// counts get one from the p-value itself.

func (m *poisson) deviates(dst []float64, w window) int {
	c := m.countsIn(w)
	// The margins add up to about √p/σ² of score, so more series need larger counts.
	c.Least = 1 + math.Sqrt(float64(len(dst)))/8
	if m.busiest*c.Left*c.Right > c.Least*(c.Left+c.Right) {
		kernels.CountDeviates(dst, &c.CountTest)
	} else {
		clear(dst)
	}
	if c.Left == c.Right && !m.data.Gapped() {
		m.tables.fillEven(dst, &c)
		return m.leaveOutSkipped(dst, 0)
	}
	return m.leaveOutSkipped(dst, m.tables.fill(dst, &c))
}

// fillEven is fill for a window with equal sides and no gaps, as most are.
func (t *countTables) fillEven(dst []float64, c *counts) {
	start, split, end, keys := c.Sums[0][:len(dst)], c.Sums[1][:len(dst)], c.Sums[2][:len(dst)], c.Keys[:len(dst)]
	for j, z := range dst {
		if z > 0 {
			continue
		}
		left, right, u := uint64(int64(split[j]-start[j])), uint64(int64(end[j]-split[j])), uniform(c.Key, keys[j])
		if left|right < smallCount {
			if z = t.deviate(t.even[left%smallCount][right%smallCount].pValue(u)); z > 0 {
				dst[j] = z
				continue
			}
		}
		dst[j] = t.slowDeviate(c.tally(j), u)
	}
}

// fill replaces each 0 in dst with a deviate. It returns how many it left,
// because their series are observed on one side at most.
func (t *countTables) fill(dst []float64, c *counts) (oneSided int) {
	for j, z := range dst {
		if z > 0 {
			continue
		}
		tally, u := c.tally(j), uniform(c.Key, c.Keys[j])
		if !tally.twoSided() {
			oneSided++
			continue
		}
		if tally.leftRows > tally.rightRows {
			tally, u = tally.mirrored(), 1-u
		}
		if step, ok := t.stepOf(tally); ok {
			z = t.deviate(step.pValue(u))
		}
		if z == 0 {
			z = t.slowDeviate(tally, u)
		}
		dst[j] = z
	}
	return oneSided
}

// A step is P(Y < y) and P(Y = y).
type step struct{ below, mass float64 }

func (s step) pValue(u float64) float64 { return 1 - math.Abs(2*(s.below+u*s.mass)-1) }

// stepOf adds up the masses from 0, if they are few.
func (t *countTables) stepOf(c tally) (s step, ok bool) {
	if c.left >= smallCount || c.right >= 1<<12 {
		return s, false
	}
	left, total := int(c.left), int(c.left+c.right)
	if c.leftRows == c.rightRows && c.right < smallCount {
		return t.even[left][total-left], true
	}
	// P(Y = 0) by squaring. The lookup spares a branch that could not be predicted.
	factors := [2]float64{1, c.rightRows / (c.leftRows + c.rightRows)}
	s.mass = 1
	for rest := total; rest > 0; rest >>= 1 {
		s.mass *= factors[rest&1]
		factors[1] *= factors[1]
	}
	if s.mass < 0x1p-900 {
		return s, false
	}
	odds, trials := c.leftRows/c.rightRows, c.left+c.right
	for _, reciprocal := range t.reciprocals[:left] {
		s.below += s.mass
		s.mass *= odds * trials * reciprocal
		trials--
	}
	return s, true
}

// slowDeviate serves any counts.
func (t *countTables) slowDeviate(c tally, u float64) float64 {
	logP := c.logP(u)
	if z := t.deviate(math.Exp(logP)); z > 0 {
		return z
	}
	// 2Φ(−z) < exp(−z²/2)·√(2/π)/z, and here z is above 5.9.
	return math.Sqrt(-2*logP - 4)
}

const (
	smallCount = 64
	// P-values down to 2⁻³⁰ are binned by their exponent and their first bits.
	binBits = 6
	bins    = 30 << binBits
	binSize = 1 << (52 - binBits)
	oneBits = 0x3ff << 52
)

// countTables are the same for every detector, and take 72 KiB.
type countTables struct {
	even        [smallCount][smallCount]step // by left and right count, for equal sides
	reciprocals [smallCount]float64          // from 1/1 on
	deviates    [bins]float32
}

// deviate returns a z a little above that of a p-value, or 0 if that is below the bins.
func (t *countTables) deviate(p float64) float64 {
	if bin := (oneBits - math.Float64bits(p)) / binSize; bin < bins {
		return float64(t.deviates[bin])
	}
	return 0
}

var sharedCountTables = sync.OnceValue(func() *countTables {
	t := new(countTables)
	for bin := range uint64(bins) {
		// A p-value from a step can be out by 2⁻⁴⁰, since its upper tail is a difference.
		least := math.Float64frombits(oneBits-(bin+1)*binSize)*(1-1e-5) - 0x1p-39
		t.deviates[bin] = float32(-mathext.NormalQuantile(least / 2))
	}
	for k := range t.reciprocals {
		t.reciprocals[k] = 1 / float64(k+1)
	}
	for total := range 2*smallCount - 1 {
		s := step{0, math.Ldexp(1, -total)}
		for left := range min(total+1, smallCount) {
			if right := total - left; right < smallCount {
				t.even[left][right] = s
			}
			s = step{s.below + s.mass, s.mass * float64(total-left) / float64(left+1)}
		}
	}
	return t
})
