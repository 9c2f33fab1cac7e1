package simd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Lanes is how many splits make a vector, on every instruction set.
const Lanes = 16

// A Pair is two series at one time. They share a 32-bit lane, so that one instruction
// squares both and adds the squares.
type Pair [2]int16

// A Panel is some pairs of series, each a run of Stride columns. Time lies along the run.
type Panel struct {
	Values        []Pair
	Stride, Pairs int
}

// FrameSeries is how many series share a Frame, and FrameRows the multiple of rows
// that Quantize takes.
const FrameSeries, FrameRows = 8, 8

// A Frame says how to scale each of its series, and what line to take off it.
type Frame struct {
	Factor, Offset, Slope [FrameSeries]float64
	Low, High             [FrameSeries]int16 // widened to hold what Quantize writes
}

// Quantize writes the listed rows of src as the leading columns of a panel. It reads
// FrameSeries values a row for each frame, and writes as many pairs, whatever dst.Pairs
// is. The sets may round the float64 differently.
//
//	f, row := &frames[j/8], rows[c]
//	x := src[row*stride+j]*f.Factor[j%8] - (f.Offset[j%8] + f.Slope[j%8]*row)
//	dst.Values[j/2*dst.Stride+c][j%2] = x, rounded to the nearest
//
// An x that an int16 cannot hold becomes one of its two extremes.
func Quantize(dst *Panel, src []float64, stride int, rows []int32, frames []Frame) {
	if len(rows) == 0 || len(frames) == 0 {
		return
	}
	series := FrameSeries * len(frames)
	require(len(rows)%FrameRows == 0 && len(rows) <= dst.Stride)
	readsRows(src, stride, rows, series)
	values := dst.Values[:(series/2-1)*dst.Stride+len(rows)]
	race.Writes(values)
	race.Writes(frames)
	set := kernels.Active()
	if set == kernels.Go {
		for j := range series {
			frames[j/FrameSeries].quantize(j%FrameSeries, values[j/2*dst.Stride:], src[j:], stride, rows)
		}
		return
	}
	for c, step := 0, max(1, maxCall/FrameRows/series)*FrameRows; c < len(rows); c += step {
		quantizeVector(set, &quantizeArgs{
			dst: &values[c], src: &src[0], rows: &rows[c], frames: &frames[0],
			dstStride: 4 * dst.Stride, srcStride: 8 * stride, rowCount: min(step, len(rows)-c), frameCount: len(frames),
			rowsAhead: max(FrameRows, linesAhead/len(frames)),
		})
	}
}

// linesAhead is how many cache lines cover the wait for memory.
const linesAhead = 128

type quantizeArgs struct {
	dst                  *Pair
	src                  *float64
	rows                 *int32
	frames               *Frame
	dstStride, srcStride int // in bytes
	rowCount, frameCount int
	rowsAhead            int // how far down the list to prefetch
}

func (f *Frame) quantize(j int, dst []Pair, src []float64, stride int, rows []int32) {
	factor, offset, slope, low, high := f.Factor[j], f.Offset[j], f.Slope[j], f.Low[j], f.High[j]
	for c, row := range rows {
		x := src[int(row)*stride]*factor - (offset + slope*float64(row))
		value := int16(math.MinInt16)
		if math.Abs(x) < math.MaxInt16 {
			const rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
			value = int16(math.Float64bits(x + rounder))
		}
		dst[c][j&1], low, high = value, min(low, value), max(high, value)
	}
	f.Low[j], f.High[j] = low, high
}
