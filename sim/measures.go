package sim

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// SquaredError is the square of the rows between a change and its estimate.
func SquaredError(truth, found int) float64 {
	miss := float64(found - truth)
	return miss * miss
}

// F1 is the harmonic mean of precision and recall, where a found change is
// right if it is at most tolerance rows from a true one, and each true change
// is matched once. It is 1 when both lists are empty.
func F1(truth, found []int, tolerance int) float64 {
	if len(truth)+len(found) == 0 {
		return 1
	}
	// On a line, matching from the left gives a largest matching.
	a, b := sorted(truth), sorted(found)
	matched := 0
	for len(a) > 0 && len(b) > 0 {
		switch {
		case b[0] < a[0]-tolerance:
			b = b[1:]
		case a[0] < b[0]-tolerance:
			a = a[1:]
		default:
			matched++
			a, b = a[1:], b[1:]
		}
	}
	return 2 * float64(matched) / float64(len(truth)+len(found))
}

// Hausdorff is the furthest that a change in either list lies from the nearest
// in the other, among n time points. A change at z is max(z, n − z) from an
// empty list.
func Hausdorff(truth, found []int, n int) int {
	return max(furthest(truth, found, n), furthest(found, truth, n))
}

func furthest(from, to []int, n int) int {
	worst := 0
	for _, z := range from {
		nearest := max(z, n-z)
		for _, other := range to {
			nearest = min(nearest, max(z-other, other-z))
		}
		worst = max(worst, nearest)
	}
	return worst
}

// AdjustedRand is the adjusted Rand index of the two segmentations of n time
// points: 1 when they are equal, and about 0 when they agree only by chance.
// A change outside the time points divides nothing.
func AdjustedRand(truth, found []int, n int) float64 {
	a, b := pairsTogether(truth, n), pairsTogether(found, n)
	both := pairsTogether(slices.Concat(truth, found), n)
	if a == both && b == both {
		return 1
	}
	chance := a * b / pairsTogether(nil, n)
	return (both - chance) / ((a+b)/2 - chance)
}

// pairsTogether counts the pairs of time points that share a segment.
func pairsTogether(changes []int, n int) float64 {
	pairs, start := 0.0, 0
	for _, end := range append(sorted(changes), n) {
		end = max(0, min(end, n))
		length := float64(end - start)
		pairs += length * (length - 1) / 2
		start = end
	}
	return pairs
}

func sorted(indices []int) []int { return slices.Sorted(slices.Values(indices)) }

// Delay is how many rows after a change an online detector declared it, given the
// number of rows that it had then seen. A false alarm before the change has a delay of 0.
func Delay[Index int | int64](truth, declaredAfter Index) Index { return max(0, declaredAfter-truth) }

// Covers reports whether a confidence interval, with both its ends, holds a change.
func Covers[Index int | int64](truth Index, interval [2]Index) bool {
	return interval[0] <= truth && truth <= interval[1]
}

// Angle is the acute angle, in degrees, between the shifts of a change, which must
// have Series and Shifts, and an estimated direction with an entry for every series.
// It is NaN if either is 0.
func Angle(truth Change, direction []float64) float64 {
	dot := 0.0
	for i, j := range truth.Series[:min(len(truth.Series), len(truth.Shifts))] {
		if j >= 0 && j < len(direction) {
			dot += truth.Shifts[i] * direction[j]
		}
	}
	cosine := math.Abs(dot) / (floats.Norm(truth.Shifts, 2) * floats.Norm(direction, 2))
	return math.Acos(min(cosine, 1)) * 180 / math.Pi
}
