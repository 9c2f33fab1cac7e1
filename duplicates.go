package hdcd

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A duplicate is a series equal in every row to an earlier one.
type duplicate struct{ series, original int }

// duplicates finds the copies among the series that were not skipped. Copies
// have equal scales, so most data is cleared without reading it again.
func duplicates(x engine.Matrix, scales []float64) []duplicate {
	sharing := make(map[float64]int, len(scales))
	for _, scale := range scales {
		sharing[scale]++
	}
	var copies []duplicate
	firstWith := map[uint64]int{}
	for j, scale := range scales {
		if scale == 0 || sharing[scale] == 1 {
			continue
		}
		hash := hashSeries(x, j)
		if original, seen := firstWith[hash]; !seen {
			firstWith[hash] = j
		} else if equalSeries(x, original, j) {
			copies = append(copies, duplicate{j, original})
		}
	}
	return copies
}

func hashSeries(x engine.Matrix, series int) uint64 {
	n, _ := x.Dims()
	var hash uint64
	for t := range n {
		hash = (hash ^ canonicalBits(x.At(t, series))) * 0x9e3779b97f4a7c15
		hash ^= hash>>32 + 1
	}
	return hash
}

func equalSeries(x engine.Matrix, a, b int) bool {
	n, _ := x.Dims()
	for t := range n {
		if canonicalBits(x.At(t, a)) != canonicalBits(x.At(t, b)) {
			return false
		}
	}
	return true
}

// canonicalBits makes every NaN equal, and −0 equal to 0.
func canonicalBits(v float64) uint64 {
	if math.IsNaN(v) {
		return math.MaxUint64
	}
	return math.Float64bits(v + 0)
}
