package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// BandCusums fills a dense band with the CUSUMs of the interval from start to end,
// at the splits from first on. sums holds rows of p prefix sums, and block BandRows
// rows of p rounded up to a multiple of 8. Its padding, and its rows from end on,
// get 0. Every set gives the same bits as Cusums, but for the sign of 0.
//
//	left, right := float64(first+r-start), float64(end-first-r)
//	tau, weight := left/(left+right), -math.Sqrt((left+right)/(left*right))
//	Cusums(block[r*len(block)/BandRows:][:p], sums[start*p:], sums[(first+r)*p:], sums[end*p:], tau, weight)
func BandCusums(block, sums []float64, p, start, first, end int) {
	width, rows := (p+grain-1)&^(grain-1), min(BandRows, end-first)
	if len(block) != BandRows*width || first <= start || rows < 1 {
		panic("kernels: BandCusums needs a block of the padded width, and a split inside the interval")
	}
	from, splits, to := sums[start*p:][:p], sums[first*p:][:rows*p], sums[end*p:][:p]
	left, span := float64(first-start), float64(end-start)
	if rows < BandRows {
		clear(block[rows*width:])
	}
	if set := Active(); set == AVX2 || set == AVX512 {
		race.Writes(block)
		race.Reads(from)
		race.Reads(splits)
		race.Reads(to)
		for j := 0; j < p; j += bandCall {
			bandCusumsVector(set, &block[j], &from[j], &splits[j], &to[j], min(bandCall, p-j), rows, width, p, left, span)
		}
		return
	}
	for r := range rows {
		row := block[r*width:][:width]
		Cusums(row[:p], from, splits[r*p:], to, left/span, -math.Sqrt(span/(left*(span-left))))
		clear(row[p:])
		left++
	}
}
