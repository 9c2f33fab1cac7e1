package noise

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
			if c.Original, seen = firstWith[way]; !seen {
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

// findCopies compares the prepared series, so it also finds a noisy one that
// differs from another only by its origin and unit, if it rounds alike.
func (s *stage) findCopies() []Copy {
	shares := make(map[float64]int, len(s.fits))
	for j := range s.fits {
		shares[s.fits[j].checksum]++
	}
	// A row of a panel on disk takes a read for each series, so ask for few.
	suspects := s.where(func(f *fit) bool { return f.checksum != 0 && shares[f.checksum] > 1 })
	if len(suspects) == 0 {
		return nil
	}
	keys := make([]float64, len(suspects))
	for i, j := range suspects {
		keys[i] = s.fits[j].checksum
	}
	s.dropBuffers() // the rows need their room
	copies := FindCopies(engine.BlocksTimeInColumns(selection{s, suspects}, s.n, len(suspects)).Within(s.budget), keys)
	for i, c := range copies {
		copies[i] = Copy{suspects[c.Series], suspects[c.Original]}
	}
	return copies
}

// A selection is some of a stage's series as the rows of a block reader. A failed
// read stops the stage.
type selection struct {
	stage  *stage
	series []int
}

func (c selection) ReadBlock(dst []float64, first, count, from, length int) error {
	for i, j := range c.series[first:][:count] {
		part := dst[i*length:][:length]
		copy(part, c.stage.stretch(&part, j, from, from+length))
	}
	return nil
}

// skipCopies leaves out the copies that would count the same noise twice.
func (s *stage) skipCopies(copies []Copy) {
	s.distinct = len(s.fits)
	for _, c := range copies {
		if f := &s.fits[c.Series]; f.kind == noisy {
			f.kind = skipped
			s.distinct--
		}
	}
}
