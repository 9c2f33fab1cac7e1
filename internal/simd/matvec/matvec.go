// Package matvec multiplies a vector by a small, narrow matrix that stays in the first-level cache.
package matvec

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Width is how many columns a matrix has.
const Width = 16

// A Row is one of a matrix, or a product.
type Row = [Width]float64

// mostRows keeps a call far shorter than the collector would notice.
const mostRows = 1 << 12

// Multiply writes the sum of the rows, each times its number in x. dst must lie apart from both.
// No set fuses the multiplication, and all add in one order, so they give the same bits.
//
//	dst[k] += x[i] * rows[i][k]
func Multiply(dst *Row, x []float64, rows []Row) {
	rows = rows[:len(x)]
	if set := kernels.Active(); set != kernels.Go && len(x) > 0 && len(x) <= mostRows {
		race.Reads(x)
		race.Reads(rows)
		race.Writes(dst[:])
		multiplyVector(set, dst, &x[0], &rows[0], len(x))
		return
	}
	for k := 0; k < Width; k += 4 {
		var a, b, c, d float64
		for i, v := range x {
			row := (*[4]float64)(rows[i][k:])
			a, b, c, d = a+float64(v*row[0]), b+float64(v*row[1]), c+float64(v*row[2]), d+float64(v*row[3])
		}
		dst[k], dst[k+1], dst[k+2], dst[k+3] = a, b, c, d
	}
}
