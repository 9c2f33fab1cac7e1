package kernels

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/race"
)

// Selection never sorts. One vector pass counts the values below a bracket and
// packs those inside it; the counts then say, by interpolation, where to put a
// far narrower bracket. The last few values are ranked against each other.

// fewValues is the most that orderStatistics ranks directly.
const fewValues = 32

// Median returns the middle of x, or the mean of the middle two. It scribbles
// on x and on scratch, which must be as long and lie apart. x must not be empty
// or hold a NaN.
func Median(x, scratch []float64) float64 { return MedianNear(x, scratch, 1, 0) }

// MedianNear is Median with a guess that the answer lies in [low, high]. A good
// guess saves time, and a bad one changes nothing else.
func MedianNear(x, scratch []float64, low, high float64) float64 {
	a, b := selectPair(Active(), x, scratch[:len(x)], (len(x)-1)/2, len(x)/2, low, high)
	if mean := (a + b) / 2; !math.IsInf(mean, 0) {
		return mean
	}
	return a/2 + b/2
}

// selectPair returns the values of ranks i and k, from 0, where k is i or i+1.
func selectPair(set Set, x, spare []float64, i, k int, low, high float64) (float64, float64) {
	const patience, mostRounds = 2, 200
	failures := 0
	for round := 0; len(x) > fewValues; round++ {
		if round == mostRounds { // only an adversary gets here
			slices.Sort(x)
			return x[i], x[k]
		}
		if failures == patience {
			// Ties or a lumpy distribution defeat interpolation: take a quickselect step.
			pivot, _ := sampleBracket(set, x, i, 0)
			below, equal := filter(set, spare, x, pivot, pivot)
			low, high = math.Inf(-1), math.Nextafter(pivot, math.Inf(-1))
			if i >= below {
				low, high = math.Nextafter(pivot, math.Inf(1)), math.Inf(1)
			}
			firstIsPivot, secondIsPivot := below <= i && i < below+equal, below <= k && k < below+equal
			if firstIsPivot && secondIsPivot {
				return pivot, pivot
			}
			below, kept := filter(set, spare, x, low, high)
			switch {
			case firstIsPivot:
				return pivot, slices.Min(spare[:kept])
			case secondIsPivot:
				return slices.Max(spare[:kept]), pivot
			}
			x, spare, i, k = spare[:kept], x, i-below, k-below
			failures, low, high = 0, 1, 0
			continue
		}
		if !(low <= high) {
			low, high = sampleBracket(set, x, i, 4)
		}
		below, kept := filter(set, spare, x, low, high)
		rank := float64(i - below)
		margin := 3 + math.Sqrt(float64(kept)) // two deviations of a rank among even values
		if below <= i && k < below+kept {
			if low == high {
				return low, high
			}
			failures = (failures + 1) * oneIf(kept > len(x)-len(x)/4)
			x, spare, i, k = spare[:kept], x, i-below, k-below
		} else {
			failures++
			margin += 0.4 * max(-rank, rank-float64(kept), 0) // extrapolation is less sure
		}
		spacing := (high - low) / float64(kept)
		low, high = low+(rank-margin)*spacing, low+(rank+2+margin)*spacing
	}
	return orderStatistics(set, x, i, k)
}

// sampleBracket returns the values that lie reach places either side of where
// the given rank falls in an evenly spaced sample of x.
func sampleBracket(set Set, x []float64, rank, reach int) (low, high float64) {
	var sample [fewValues]float64
	for s := range sample {
		sample[s] = x[int64(2*s+1)*int64(len(x))/(2*fewValues)]
	}
	place := int(int64(rank) * fewValues / int64(len(x)))
	return orderStatistics(set, sample[:], max(place-reach, 0), min(place+reach, fewValues-1))
}

// filter counts the values below low, and packs those in [low, high] into dst.
func filter(set Set, dst, x []float64, low, high float64) (below, kept int) {
	n := len(x)
	dst = dst[:n]
	race.Writes(dst)
	race.Reads(x)
	i := 0
	for set != Go && n-i >= 4 {
		count := min(n-i, maxCall)
		if set != AVX512 { // the others have no cheap masked tail
			count &^= 3
		}
		under, inside := filterVector(set, &dst[kept], &x[i], count, low, high)
		below, kept, i = below+under, kept+inside, i+count
	}
	for _, value := range x[i:] {
		under := oneIf(value < low)
		below += under
		dst[kept] = value
		kept += oneIf(value <= high) &^ under
	}
	return below, kept
}

// orderStatistics returns the values of ranks i and k among at most fewValues.
// It may reorder x. The assembly counts, for each value, those below it: rank i
// belongs to the largest value with a count of at most i.
func orderStatistics(set Set, x []float64, i, k int) (float64, float64) {
	if set == Go || len(x) < grain {
		slices.Sort(x)
		return x[i], x[k]
	}
	return orderStatisticsVector(set, &x[0], len(x), i, k)
}
