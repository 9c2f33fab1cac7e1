package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// Transpose copies a block of rows × columns to its mirror image. The two
// blocks must not overlap.
//
//	dst[c*dstStride+r] = src[r*srcStride+c]
func Transpose(dst []float64, dstStride int, src []float64, srcStride, rows, columns int) {
	if rows == 0 || columns == 0 {
		return
	}
	writesBlock(dst, dstStride, columns, rows)
	readsBlock(src, srcStride, rows, columns)
	set := Active()
	if set == Go || rows < 4 || columns < 4 {
		for r := range rows {
			for c, x := range src[r*srcStride:][:columns] {
				dst[c*dstStride+r] = x
			}
		}
		return
	}
	// A piece stays in the first-level cache. The last one overlaps its
	// neighbour rather than fall below the 4 × 4 that the assembly moves.
	const pieceRows, pieceColumns = 256, 32
	for c := 0; c < columns; c += pieceColumns {
		c0 := min(c, columns-4)
		for r := 0; r < rows; r += pieceRows {
			r0 := min(r, rows-4)
			transposeVector(&dst[c0*dstStride+r0], dstStride, &src[r0*srcStride+c0], srcStride,
				min(pieceRows, rows-r0), min(pieceColumns, columns-c0))
		}
	}
}

// readsBlock checks that s holds the block, and tells the race detector.
func readsBlock[T float32 | float64](s []T, stride, rows, columns int) {
	checkBlock(len(s), stride, rows, columns)
	for r := 0; race.Enabled && r < rows; r++ {
		race.Reads(s[r*stride:][:columns])
	}
}

// writesBlock is readsBlock for a destination.
func writesBlock[T float32 | float64](s []T, stride, rows, columns int) {
	checkBlock(len(s), stride, rows, columns)
	for r := 0; race.Enabled && r < rows; r++ {
		race.Writes(s[r*stride:][:columns])
	}
}

func checkBlock(length, stride, rows, columns int) {
	if rows < 1 || columns < 1 || uint(stride) > math.MaxInt32 || uint64(rows-1)*uint64(stride)+uint64(columns) > uint64(length) {
		panic("kernels: block does not fit its slice")
	}
}
