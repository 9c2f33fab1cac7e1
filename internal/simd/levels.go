package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Levels are what a score needs of one split's squared CUSUMs.
type Levels struct {
	Sums          [8]float64 // under each of the thresholds
	Total         float64
	Least, Most   float64
	SquaresOfEnds float64 // Σ(start² + end²), in no set order
}

// SumLevels is kernels.Cusums, SquaresAbove the first cut, and ThresholdSums in one call,
// to the bit. With few series those calls are most of the cost. The cuts must not fall, nor be negative.
// scratch must have room for as many values as start, and 8 more.
func SumLevels(dst *Levels, scratch, start, split, end []float64, tau, weight float64, t *kernels.Thresholds) {
	p := len(start)
	require(p > 0 && p <= maxCall)
	scratch, split, end = scratch[:p+8], split[:p], end[:p]
	race.Writes(scratch)
	race.Reads(start)
	race.Reads(split)
	race.Reads(end)
	if sumLevelsVector(kernels.Active(), dst, &scratch[0], &start[0], &split[0], &end[0], p, tau, weight, t) {
		return
	}
	cusums := scratch[:p]
	kernels.Cusums(cusums, start, split, end, tau, weight)
	least, most, ends := cusums[0]*cusums[0], 0.0, 0.0
	for j, c := range cusums {
		least, most, ends = min(least, c*c), max(most, c*c), ends+(start[j]*start[j]+end[j]*end[j])
	}
	total, kept := kernels.SquaresAbove(cusums, cusums, t.Cut[0])
	*dst = Levels{Total: total, Least: least, Most: most, SquaresOfEnds: ends}
	kernels.ThresholdSums(&dst.Sums, cusums[:kept], t)
}

// FusesLevels reports whether SumLevels is quicker than those three, for so many series.
func FusesLevels(series int) bool {
	const few = 256
	return series <= few && (kernels.Active() == kernels.AVX2 || kernels.Active() == kernels.AVX512)
}
