package hdcd

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// A duplicate is a series equal in every row to an earlier one.
type duplicate struct{ series, original int }

// duplicates finds the copies among the series that were not skipped. Copies
// have equal scales, so most data is cleared without reading it again, and the
// rest within a few rows.
func duplicates(x engine.Matrix, scales []float64) []duplicate {
	var alike []duplicate // so far
	firstWith := make(map[float64]int, len(scales))
	for j, scale := range scales {
		if original, seen := firstWith[scale]; !seen {
			firstWith[scale] = j
		} else if scale != 0 {
			alike = append(alike, duplicate{j, original})
		}
	}
	if len(alike) == 0 {
		return nil
	}
	n, p := x.Dims()
	step := min(n, x.RowsAtOnce())
	block := make([]float64, step*p)
	for t := 0; t < n && len(alike) > 0; t += step {
		rows := min(step, n-t)
		x.CopyRows(block, t, rows)
		for row := range slices.Chunk(block[:rows*p], p) {
			alike = stillAlike(alike, row)
		}
	}
	return alike
}

// stillAlike regroups the series that part from their original in this row. The
// first to part with each value becomes the original of the rest.
func stillAlike(alike []duplicate, row []float64) []duplicate {
	type parting struct {
		from  int
		value uint64
	}
	var firstWith map[parting]int
	kept := alike[:0]
	for _, d := range alike {
		if way := (parting{d.original, canonicalBits(row[d.series])}); way.value != canonicalBits(row[d.original]) {
			if firstWith == nil {
				firstWith = map[parting]int{}
			}
			var seen bool
			if d.original, seen = firstWith[way]; !seen {
				firstWith[way] = d.series
				continue
			}
		}
		kept = append(kept, d)
	}
	return kept
}

// canonicalBits makes every NaN equal, and −0 equal to 0.
func canonicalBits(v float64) uint64 {
	if math.IsNaN(v) {
		return math.MaxUint64
	}
	return math.Float64bits(v + 0)
}
