package dataset

import (
	"errors"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// The layout of a file is worked out from a sample of its first records.
const (
	sampleRows  = 1000
	sampleCells = 1 << 16 // ends the sample of a wide file, once it has fewRows of numbers
	fewRows     = 8       // enough to tell an index from noise, and text from a slip
)

// A kind is what a cell holds, or what a column mostly holds.
type kind uint8

const (
	empty kind = iota
	missing
	numeric
	date
	clock
	word
	kinds
)

func (k kind) isStamp() bool { return k == date || k == clock }

// A sampled record has its cells classified. One that could not be read has
// only its fault.
type sampled struct {
	*record.Record
	fault                  *record.Fault
	kinds                  []kind
	numbers, stamps, words int
}

func classify(rec *record.Record, alsoMissing []string) *sampled {
	s := &sampled{Record: rec, kinds: make([]kind, rec.Len())}
	for j := range s.kinds {
		switch s.kinds[j] = kindOf(rec, j, alsoMissing); s.kinds[j] {
		case numeric:
			s.numbers++
		case date, clock:
			s.stamps++
		case word:
			s.words++
		}
	}
	return s
}

func kindOf(rec *record.Record, j int, alsoMissing []string) kind {
	text := rec.Text(j)
	switch {
	case !math.IsNaN(rec.Values[j]):
		return numeric
	case len(text) == 0:
		return empty
	case isMissing(text, alsoMissing):
		return missing
	case !math.IsNaN(anyNumber(rec, j)):
		return numeric
	}
	if s, ok := stamp.Parse(text); ok && s.HasDate {
		return date
	} else if ok {
		return clock
	}
	return word
}

func isMissing(text []byte, also []string) bool {
	return number.Missing(text) || slices.ContainsFunc(also, func(s string) bool { return s == string(text) })
}

// anyNumber returns cell j under whichever decimal mark reads it, or NaN.
func anyNumber(rec *record.Record, j int) float64 {
	if v := rec.Values[j]; !math.IsNaN(v) {
		return v
	}
	for _, mark := range [...]byte{',', '.'} {
		if v, ok := number.Parse(rec.Text(j), mark); ok {
			return v
		}
	}
	return math.NaN()
}

func (s *sampled) kind(j int) kind {
	if j < 0 || j >= len(s.kinds) {
		return empty
	}
	return s.kinds[j]
}

// readable reports whether s is neither a fault nor a comment.
func (s *sampled) readable() bool { return s.fault == nil && !s.Comment }

// columnKinds returns what each column of rows mostly holds. A column with a
// fair share of numbers is numeric, so that text in it is an error and not a
// reason to drop it.
func columnKinds(rows []*sampled, width int) []kind {
	counts := make([][kinds]int32, width)
	for _, row := range rows {
		for j, k := range row.kinds[:min(width, len(row.kinds))] {
			counts[j][k]++
		}
	}
	columns := make([]kind, width)
	for j, n := range counts {
		switch stamps := n[date] + n[clock]; {
		case stamps > 0 && stamps >= n[word] && stamps > n[numeric]:
			if columns[j] = date; n[clock] > n[date] {
				columns[j] = clock
			}
		case n[numeric] > 0 && 4*n[numeric] >= n[word]:
			columns[j] = numeric
		case n[word] > 0:
			columns[j] = word
		case n[missing] > 0:
			columns[j] = missing
		}
	}
	return columns
}

// survey reads the first records and works out their layout. On live input it
// takes what has arrived, and waits for more only while the layout is in doubt.
func survey(in *input) (*layout, error) {
	var rows []*sampled
	cells, bytes, ofNumbers := 0, 0, 0
	full := func() bool {
		return in.array != nil && len(rows) == 1 ||
			ofNumbers >= sampleRows || len(rows) >= 10*sampleRows || bytes > record.MaxLine ||
			cells >= sampleCells && ofNumbers >= fewRows || cells >= 2*record.MaxColumns
	}
	for !full() {
		if in.live() && ofNumbers > 0 && !in.lines.Ready() {
			l, err := newLayout(in, rows)
			if err == nil && !l.doubtful || ofNumbers >= 2*fewRows {
				return l, err
			}
		}
		rec, err := in.source.Next()
		if err == io.EOF {
			break
		}
		fault, isFault := err.(*record.Fault)
		switch {
		case err == nil:
			row := classify(rec.Clone(), in.opts.Missing)
			rows, cells, bytes = append(rows, row), cells+rec.Len(), bytes+len(rec.Bytes)
			if row.numbers > 0 && !row.Comment {
				ofNumbers++
			}
		case !isFault || errors.Is(err, ErrLimit) && !in.live() && ofNumbers == 0:
			return nil, err
		default:
			rows = append(rows, &sampled{Record: &record.Record{Line: fault.Line}, fault: fault})
			if errors.Is(err, ErrLimit) && ofNumbers > 0 { // the line may never end
				return newLayout(in, rows)
			}
		}
	}
	return newLayout(in, rows)
}
