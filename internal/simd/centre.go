package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// GappedFrameSeries is how many series share a GappedFrame.
const GappedFrameSeries = 4

// A GappedFrame says where each of its series starts, what level to take off it, and how to scale it.
type GappedFrame struct{ Sum, Count, Level, Factor [GappedFrameSeries]float64 }

// Centre is Quantize for a GappedPanel. It returns the largest magnitude among the sums that it wrote.
//
//	f, at := &frames[j/4], rows[c]*stride+j
//	count := counts[at] - f.Count[j%4]
//	dst.Values[2*j*dst.Stride+c] = float32((sums[at] - f.Sum[j%4] - f.Level[j%4]*count) * f.Factor[j%4])
//	dst.Values[(2*j+1)*dst.Stride+c] = float32(count)
func Centre(dst *GappedPanel, sums, counts []float64, stride int, rows []int32, frames []GappedFrame) (peak float32) {
	if len(rows) == 0 || len(frames) == 0 {
		return 0
	}
	series := GappedFrameSeries * len(frames)
	require(len(rows)%FrameRows == 0 && len(rows) <= dst.Stride)
	readsRows(sums, stride, rows, series)
	readsRows(counts, stride, rows, series)
	values := dst.Values[:(2*series-1)*dst.Stride+len(rows)]
	race.Writes(values)
	race.Reads(frames)
	if kernels.Active() != kernels.Go {
		for c, step := 0, max(1, maxCall/FrameRows/series)*FrameRows; c < len(rows); c += step {
			peak = max(peak, centreVector(&centreArgs{
				dst: &values[c], sums: &sums[0], counts: &counts[0], rows: &rows[c], frames: &frames[0],
				dstStride: 4 * dst.Stride, srcStride: 8 * stride, rowCount: min(step, len(rows)-c), frameCount: len(frames),
			}))
		}
		return peak
	}
	for j := range series {
		f, i := &frames[j/GappedFrameSeries], j%GappedFrameSeries
		for c, row := range rows {
			count := counts[int(row)*stride+j] - f.Count[i]
			sum := float32((sums[int(row)*stride+j] - f.Sum[i] - f.Level[i]*count) * f.Factor[i])
			values[2*j*dst.Stride+c], values[(2*j+1)*dst.Stride+c] = sum, float32(count)
			peak = max(peak, sum, -sum)
		}
	}
	return peak
}

type centreArgs struct {
	dst                  *float32
	sums, counts         *float64
	rows                 *int32
	frames               *GappedFrame
	dstStride, srcStride int // in bytes
	rowCount, frameCount int
}
