package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// Bridges turns a block of float64 prefix sums into float32 runs, one for each
// column, less the chord from the first row to the last. Without the chord the
// values are small, however large the sums, so float32 keeps their detail. It
// returns the largest magnitude written. rows must be at least 2.
//
//	first, last := src[j], src[(rows-1)*srcStride+j]
//	dst[j*dstStride+r] = float32(src[r*srcStride+j] - first - (last-first)*r/(rows-1))
func Bridges(dst []float32, dstStride int, src []float64, srcStride, rows, columns int) (peak float32) {
	return bridges(dst, dstStride, src, srcStride, rows, columns, 1/float64(rows-1))
}

// Rises is Bridges less the first row alone, and not the chord.
//
//	dst[j*dstStride+r] = float32(src[r*srcStride+j] - src[j])
func Rises(dst []float32, dstStride int, src []float64, srcStride, rows, columns int) (peak float32) {
	return bridges(dst, dstStride, src, srcStride, rows, columns, 0)
}

func bridges(dst []float32, dstStride int, src []float64, srcStride, rows, columns int, perRow float64) (peak float32) {
	writesBlock(dst, dstStride, columns, rows)
	readsBlock(src, srcStride, rows, columns)
	if set := Active(); set != Go && rows >= 8 && columns >= 4 {
		for c, step := 0, max(maxCall/rows, 4); c < columns; c += step {
			c0 := min(c, columns-4) // the last piece may overlap its neighbour
			peak = max(peak, bridgesVector(set, &dst[c0*dstStride], dstStride, &src[c0], srcStride, rows, min(step, columns-c0), perRow))
		}
		return peak
	}
	var peakBits uint32 // magnitudes order as their bits do
	for j := range columns {
		first := src[j]
		slope := (src[(rows-1)*srcStride+j] - first) * perRow
		run := dst[j*dstStride:][:rows]
		for r := range run {
			run[r] = float32(src[r*srcStride+j] - first - slope*float64(r))
			peakBits = max(peakBits, math.Float32bits(run[r])&^(1<<31))
		}
	}
	return math.Float32frombits(peakBits)
}

// A Chord is the straight line between two rows of prefix sums, with two places
// on it, each a fraction of the way from Start to End.
type Chord struct {
	Start, End  []float64
	First, Last float64
}

// ChordGaps writes how far chord a lies above chord b at their two places. With
// b the chord that Bridges removed, that puts a in the frame of the bridges.
//
//	first[j] = float32(a.Start[j] - b.Start[j] + a.First*(a.End[j]-a.Start[j]) - b.First*(b.End[j]-b.Start[j]))
//	last[j]  = the same with a.Last and b.Last
func ChordGaps(first, last []float32, a, b *Chord) {
	n := len(first)
	last = last[:n]
	aStart, aEnd, bStart, bEnd := a.Start[:n], a.End[:n], b.Start[:n], b.End[:n]
	race.Writes(first)
	race.Writes(last)
	if set := Active(); set != Go && n >= 4 && n <= maxCall {
		chordGapsVector(&first[0], &last[0], n, a, b)
		return
	}
	for j := range first {
		offset, aRise, bRise := aStart[j]-bStart[j], aEnd[j]-aStart[j], bEnd[j]-bStart[j]
		first[j] = float32(offset + a.First*aRise - b.First*bRise)
		last[j] = float32(offset + a.Last*aRise - b.Last*bRise)
	}
}
