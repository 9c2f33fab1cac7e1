package simd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// PrefixSums is kernels.PrefixSums, to the bit, for sums whose rows lie apart. It goes
// down a few rows of one vector of series at a time, with the sums in a register.
//
// If counts is not nil, a NaN adds nothing to the sums. The counts, which are laid out as
// they are, gain 1 for each other value whose factor is not 0.
func PrefixSums(sums, counts []float64, stride int, src []float64, srcStride, rows int, centre, factor []float64) (peak float64) {
	series := len(centre)
	if rows == 0 || series == 0 {
		return 0
	}
	require(stride >= series && srcStride >= 0)
	sums, src, factor = sums[:rows*stride+series], src[:(rows-1)*srcStride+series], factor[:series]
	if counts != nil {
		counts = counts[:len(sums)]
	}
	for r := 0; race.Enabled && r < rows; r++ {
		race.Reads(src[r*srcStride:][:series])
		race.Writes(sums[(r+1)*stride:][:series])
		if counts != nil {
			race.Writes(counts[(r+1)*stride:][:series])
		}
	}
	const longRow = 64 // kernels.PrefixSums goes along each row, which is then the quicker
	set := kernels.Active()
	if set == kernels.Go || counts == nil && series >= longRow {
		return prefixSums(sums, counts, stride, src, srcStride, rows, centre, factor)
	}
	// Each row is a stream for the prefetcher, unless all of them fit in a page or two.
	const streams, nearBytes = 4, 8 << 10
	step := max(streams, nearBytes/8/stride)
	for j := 0; j < series; j += maxCall {
		args := prefixArgs{centre: &centre[j], factor: &factor[j], stride: 8 * stride, srcStride: 8 * srcStride, series: min(maxCall, series-j)}
		for r := 0; r < rows; r += step {
			args.sums, args.src, args.rows = &sums[r*stride+j], &src[r*srcStride+j], min(step, rows-r)
			if counts != nil {
				args.counts = &counts[r*stride+j]
			}
			peak = max(peak, prefixSumsVector(set, &args))
		}
	}
	return peak
}

type prefixArgs struct {
	sums, counts, src, centre, factor *float64
	stride, srcStride                 int // in bytes
	rows, series                      int
}

func prefixSums(sums, counts []float64, stride int, src []float64, srcStride, rows int, centre, factor []float64) (peak float64) {
	if counts == nil {
		return kernels.PrefixSums(sums, stride, src, srcStride, rows, centre, factor)
	}
	for r := range rows {
		for j, x := range src[r*srcStride:][:len(centre)] {
			sum, count := sums[r*stride+j], counts[r*stride+j]
			if !math.IsNaN(x) {
				sum += float64((x - centre[j]) * factor[j]) // the conversion forbids fusing
				if factor[j] != 0 {
					count++
				}
			}
			sums[(r+1)*stride+j], counts[(r+1)*stride+j] = sum, count
			if math.Abs(sum) > peak {
				peak = math.Abs(sum)
			}
		}
	}
	return peak
}
