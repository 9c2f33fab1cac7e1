package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// grain is the multiple of elements that the float64 assembly loops take. Go
// finishes the rest.
const grain = 8

// piece returns how many of the remaining elements one assembly call takes.
func piece(remaining int) int { return min(remaining, maxCall) &^ (grain - 1) }

// Cusums measures how far a row of prefix sums lies from the chord between two
// others. dst may be exactly one of the inputs. Every set gives the same bits.
//
//	dst[j] = (split[j] - start[j] - tau*(end[j]-start[j])) * weight
func Cusums(dst, start, split, end []float64, tau, weight float64) {
	n := len(dst)
	start, split, end = start[:n], split[:n], end[:n]
	race.Writes(dst)
	race.Reads(start)
	race.Reads(split)
	race.Reads(end)
	j := 0
	for set := Active(); set != Go && n-j >= grain; j += piece(n - j) {
		cusumsVector(set, &dst[j], &start[j], &split[j], &end[j], piece(n-j), tau, weight)
	}
	for ; j < n; j++ {
		dst[j] = (split[j] - start[j] - float64(tau*(end[j]-start[j]))) * weight
	}
}

// GappedCusums is Cusums where every column has its own count of values. sums
// and counts each hold the rows at the start, the split and the end. It returns
// the number of columns with a value on both sides; the others get 0, provided
// that their sums stand still where their counts do. Every set gives the same bits.
//
//	left, right := counts[1][j]-counts[0][j], counts[2][j]-counts[1][j]
//	contrast := (sums[2][j]-sums[1][j])*left - (sums[1][j]-sums[0][j])*right
//	dst[j] = contrast / math.Sqrt(max(left*right*(left+right), 1))
func GappedCusums(dst []float64, sums, counts *[3][]float64) (twoSided int) {
	n := len(dst)
	race.Writes(dst)
	for i := range 3 {
		race.Reads(sums[i][:n])
		race.Reads(counts[i][:n])
	}
	j := 0
	for set := Active(); set != Go && n-j >= grain; j += piece(n - j) {
		rows := [6]*float64{&sums[0][j], &sums[1][j], &sums[2][j], &counts[0][j], &counts[1][j], &counts[2][j]}
		twoSided += int(gappedCusumsVector(set, &dst[j], &rows, piece(n-j)))
	}
	for ; j < n; j++ {
		left, right := counts[1][j]-counts[0][j], counts[2][j]-counts[1][j]
		contrast := float64((sums[2][j]-sums[1][j])*left) - float64((sums[1][j]-sums[0][j])*right)
		size := left * right * (left + right)
		if size > 0 {
			twoSided++
		} else {
			size = 1
		}
		dst[j] = contrast / math.Sqrt(size)
	}
	return twoSided
}
