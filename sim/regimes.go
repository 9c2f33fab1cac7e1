package sim

import (
	"math"
	"math/rand/v2"
	"slices"
)

// The signals in section 4 of Moen, Glad and Tveten (2024).

// A Regime is a way to draw how many series a change moves.
type Regime string

// The regimes. Sparse and Dense are uniform below and above √(p ln n), and Mixed
// is either with equal chance.
const (
	Sparse Regime = "sparse"
	Dense  Regime = "dense"
	Mixed  Regime = "mixed"
)

// Sparsity draws a number of series, from 1 to p.
func (r Regime) Sparsity(n, p int, rng *rand.Rand) int {
	boundary := max(1, min(denseFrom(n, p), float64(p)))
	if r == Sparse || r == Mixed && rng.IntN(2) == 0 {
		return 1 + rng.IntN(int(boundary))
	}
	fewest := int(math.Ceil(boundary))
	return fewest + rng.IntN(max(p-fewest, 0)+1)
}

func denseFrom(n, p int) float64 { return math.Sqrt(float64(p) * math.Log(float64(n))) }

// DetectableSize returns the norm φ of a shift in k of p series, spacing rows from
// its nearest neighbour among n, at which spacing·φ² is the rate r(k) of the paper's
// equation (8). For a sparse change its two terms are added, where the equation
// takes the larger: that gives the sizes that its Table 1 prints.
func DetectableSize(n, p, k, spacing int) float64 {
	rate := denseFrom(n, p)
	if t := float64(k); t < rate {
		rate = t*math.Log(math.E*rate*rate/(t*t)) + math.Log(float64(n))
	}
	return math.Sqrt(rate / float64(spacing))
}

// Leading returns a change of the given norm that moves the first k series equally
// far, in random directions.
func Leading(index, k int, size float64, rng *rand.Rand) Change {
	c := Change{Index: index, Series: make([]int, max(k, 0)), Shifts: make([]float64, max(k, 0))}
	for j := range c.Series {
		c.Series[j], c.Shifts[j] = j, randomSign(rng, size/math.Sqrt(float64(k)))
	}
	return c
}

// Scattered returns count [Leading] changes, or n − 1 if that is fewer, at distinct
// random times. Each has strength times its [DetectableSize].
func Scattered(n, p, count int, regime Regime, strength float64, rng *rand.Rand) []Change {
	places := rng.Perm(max(n-1, 0))
	edges := append(places[:max(0, min(count, len(places)))], -1, n-1)
	slices.Sort(edges)
	changes := make([]Change, len(edges)-2)
	for i := range changes {
		k, spacing := regime.Sparsity(n, p, rng), min(edges[i+1]-edges[i], edges[i+2]-edges[i+1])
		changes[i] = Leading(edges[i+1]+1, k, strength*DetectableSize(n, p, k, spacing), rng)
	}
	return changes
}
