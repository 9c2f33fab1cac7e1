package kernels

import "github.com/hdcd-go/hdcd/internal/race"

// SquaresAbove returns the sum of all the squares of x, and packs those above
// cut at the front of dst. dst may be exactly x; beyond kept it is scribbled on.
// Every set adds in the same order, and so gives the same bits.
//
//	sum += x[j] * x[j]
//	if x[j]*x[j] > cut { dst[kept] = x[j] * x[j]; kept++ }
func SquaresAbove(dst, x []float64, cut float64) (sum float64, kept int) {
	n := len(x)
	dst = dst[:n]
	race.Writes(dst)
	race.Reads(x)
	j := 0
	for set := Active(); n-j >= grain; j += piece(n - j) {
		var part float64
		var count int
		if set == Go {
			part, count = squaresAboveGo(dst[kept:], x[j:j+piece(n-j)], cut)
		} else {
			part, count = squaresAboveVector(set, &dst[kept], &x[j], piece(n-j), cut)
		}
		sum, kept = sum+part, kept+count
	}
	for _, value := range x[j:] {
		square := float64(value * value)
		sum += square
		dst[kept] = square
		kept += oneIf(square > cut)
	}
	return sum, kept
}

// squaresAboveGo adds in eight lanes and folds them in halves, as the assembly does.
func squaresAboveGo(dst, x []float64, cut float64) (sum float64, kept int) {
	var lane [grain]float64
	for j, value := range x {
		square := float64(value * value)
		lane[j&(grain-1)] += square
		dst[kept] = square
		kept += oneIf(square > cut)
	}
	return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7])), kept
}

// oneIf compiles to a flag move, where a branch would often be mispredicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// Thresholds is eight thresholded sums, one to a vector lane. A Cut of +Inf
// leaves its lane unused.
type Thresholds struct {
	Cut, Centre [8]float64
}

// ThresholdSums accumulates x, which must not be negative, under eight
// thresholds at once, and returns its largest element. Every set gives the same bits.
//
//	if x[j] > t.Cut[k] { dst[k] += x[j] - t.Centre[k] }
func ThresholdSums(dst *[8]float64, x []float64, t *Thresholds) (peak float64) {
	race.Reads(x) // telling the race detector of dst would move it to the heap
	if set := Active(); set != Go {
		for j := 0; j < len(x); j += maxCall {
			peak = max(peak, thresholdSumsVector(set, dst, &x[j], min(maxCall, len(x)-j), t))
		}
		return peak
	}
	for _, value := range x {
		peak = max(peak, value)
		for k, cut := range &t.Cut {
			if value > cut {
				dst[k] += value - t.Centre[k]
			}
		}
	}
	return peak
}
