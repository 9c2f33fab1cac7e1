package kernels

import "math"

// PrefixSums extends running sums down the rows of a block that is len(centre)
// wide, and returns the largest magnitude that it wrote. Row 0 of dst holds the
// sums so far. src may be exactly dst[dstStride:], or must lie apart from dst.
// A dstStride of 0 keeps only the totals. Every set gives the same bits; after
// a NaN the magnitude is unspecified.
//
//	dst[(r+1)*dstStride+j] = dst[r*dstStride+j] + (src[r*srcStride+j]-centre[j])*factor[j]
func PrefixSums(dst []float64, dstStride int, src []float64, srcStride, rows int, centre, factor []float64) (peak float64) {
	columns := len(centre)
	if rows == 0 || columns == 0 {
		return 0
	}
	writesBlock(dst, dstStride, rows+1, columns)
	readsBlock(src, srcStride, rows, columns)
	readsBlock(factor, 0, 1, columns)
	set := Active()
	if set == Go {
		return prefixSumsGo(dst, dstStride, src, srcStride, rows, centre, factor)
	}
	for c := 0; c < columns; c += maxCall {
		width := min(maxCall, columns-c)
		for r, step := 0, maxCall/width; r < rows; r += step {
			peak = max(peak, prefixSumsVector(set, &dst[r*dstStride+c], dstStride, &src[r*srcStride+c], srcStride,
				min(step, rows-r), width, &centre[c], &factor[c]))
		}
	}
	return peak
}

func prefixSumsGo(dst []float64, dstStride int, src []float64, srcStride, rows int, centre, factor []float64) (peak float64) {
	factor = factor[:len(centre)]
	for r := range rows {
		previous, next := dst[r*dstStride:][:len(centre)], dst[(r+1)*dstStride:][:len(centre)]
		for j, x := range src[r*srcStride:][:len(centre)] {
			sum := previous[j] + float64((x-centre[j])*factor[j]) // the conversion forbids fusing
			next[j] = sum
			if math.Abs(sum) > peak {
				peak = math.Abs(sum)
			}
		}
	}
	return peak
}
