package sim

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Regime is a way to draw how many series a change moves, from section 4 of Moen,
// Glad and Tveten (2024).
type Regime string

// The regimes, for n time points of p series. Sparse is uniform from 1 to √(p ln n),
// Dense from there to p, and Mixed is either with equal chance.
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

// DetectableSize returns the least norm φ, up to a constant, at which a change in
// sparsity of p series can be detected, spacing rows from its nearest neighbour among
// n. There spacing·φ² is the rate in equation (8) of Moen, Glad and Tveten (2024).
// For a sparse change the rate's two terms are added, where the equation takes the
// larger: that gives the sizes in their Table 1.
func DetectableSize(n, p, sparsity, spacing int) float64 {
	rate := denseFrom(n, p)
	if t := float64(sparsity); t < rate {
		rate = t*math.Log(math.E*rate*rate/(t*t)) + math.Log(float64(n))
	}
	return math.Sqrt(rate / float64(spacing))
}

// Scattered returns count [Leading] changes, or n − 1 if that is fewer, at distinct
// random times among n. Each has a sparsity from the regime, and strength times its
// [DetectableSize], as in section 4.2 of Moen, Glad and Tveten (2024).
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
