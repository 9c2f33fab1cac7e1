package prepare

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// A Copy is a series equal in every row to an earlier one.
type Copy struct{ Series, Original int }

// FindCopies lists the copies in order. Each series has a key, such as its scale,
// which is equal for copies, or 0 to leave it out. So most data is cleared without
// reading it again, and the rest within a few rows.
func FindCopies(x engine.Matrix, keys []float64) []Copy {
	var alike []Copy // so far
	firstWith := make(map[float64]int, len(keys))
	for j, key := range keys {
		if original, seen := firstWith[key]; !seen {
			firstWith[key] = j
		} else if key != 0 {
			alike = append(alike, Copy{j, original})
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
func stillAlike(alike []Copy, row []float64) []Copy {
	type parting struct {
		from  int
		value uint64
	}
	var firstWith map[parting]int
	kept := alike[:0]
	for _, c := range alike {
		if way := (parting{c.Original, canonicalBits(row[c.Series])}); way.value != canonicalBits(row[c.Original]) {
			if firstWith == nil {
				firstWith = map[parting]int{}
			}
			var seen bool
			c.Original, seen = firstWith[way]
			if !seen {
				firstWith[way] = c.Series
				continue
			}
		}
		kept = append(kept, c)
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
