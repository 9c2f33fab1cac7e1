// Package record is what every file format is turned into: rows of cells, one
// at a time, with no view yet on which are headers, labels or series.
package record

import (
	"math"
	"slices"
	"strconv"
)

// A Source yields the records of a file in order.
type Source interface {
	// Next returns a record that is valid until the next call, or io.EOF.
	// It may be called again after a *Fault.
	Next() (*Record, error)
}

// A Named source keeps the names of its columns apart from its records.
type Named interface {
	Source
	// Names returns the names so far. It is nil if there turn out to be none.
	Names() []string
}

// An Annotated source has more to say once it has been read.
type Annotated interface {
	Source
	Remarks() []string
}

// Uncalculated is the text of a cell whose formula has no result.
const Uncalculated = "(a formula that was never calculated)"

// A Span is the place of a cell's text in Record.Bytes.
type Span struct{ Start, End int32 }

// A Record is one row of cells. A cell has a value, text, both or neither.
type Record struct {
	Values  []float64 // NaN for a cell that the format did not read as a number
	Spans   []Span
	Bytes   []byte
	Line    int // from 1
	Comment bool
	Finite  int // how many of the last cells are known to have finite values
}

// Len returns the number of cells.
func (r *Record) Len() int { return len(r.Values) }

// Text returns the text of cell j. A number from a binary format has none.
func (r *Record) Text(j int) []byte { return r.Bytes[r.Spans[j].Start:r.Spans[j].End] }

// Empty reports whether cell j has neither a value nor text.
func (r *Record) Empty(j int) bool {
	return r.Spans[j].Start == r.Spans[j].End && math.IsNaN(r.Values[j])
}

// Filled returns the number of cells up to the last that is not empty.
func (r *Record) Filled() int {
	n := r.Len()
	for n > 0 && r.Empty(n-1) {
		n--
	}
	return n
}

// AppendCell appends cell j as a person would read it.
func (r *Record) AppendCell(dst []byte, j int) []byte {
	if text := r.Text(j); len(text) > 0 || math.IsNaN(r.Values[j]) {
		return append(dst, text...)
	}
	return strconv.AppendFloat(dst, r.Values[j], 'f', -1, 64)
}

// Reset empties a record that owns its Bytes.
func (r *Record) Reset(line int) {
	*r = Record{Values: r.Values[:0], Spans: r.Spans[:0], Bytes: r.Bytes[:0], Line: line}
}

// Pad adds empty cells until there are n.
func (r *Record) Pad(n int) {
	for r.Len() < n {
		r.Values, r.Spans = append(r.Values, math.NaN()), append(r.Spans, Span{})
		r.Finite = 0
	}
}

// SetNumber makes cell j a number, adding empty cells before it if need be.
func (r *Record) SetNumber(j int, v float64) {
	r.Pad(j + 1)
	r.Values[j], r.Spans[j] = v, Span{}
}

// SetText makes cell j a copy of text, adding empty cells before it if need be.
func (r *Record) SetText(j int, text []byte) {
	r.Pad(j + 1)
	start := len(r.Bytes)
	r.Bytes = append(r.Bytes, text...)
	r.Values[j], r.Spans[j] = math.NaN(), Span{int32(start), int32(len(r.Bytes))}
}

// SetInteger makes cell j an integer. It keeps the digits of one that float64
// would round, such as a time in nanoseconds.
func (r *Record) SetInteger(j int, v int64) {
	if v > 1<<53 || v < -1<<53 {
		var digits [20]byte
		r.SetText(j, strconv.AppendInt(digits[:0], v, 10))
		r.Values[j] = float64(v)
		return
	}
	r.SetNumber(j, float64(v))
}

// SetCell makes cell j a copy of cell k of from, or empty if there is none.
func (r *Record) SetCell(j int, from *Record, k int) {
	if k >= from.Len() {
		r.SetNumber(j, math.NaN())
		return
	}
	r.SetText(j, from.Text(k))
	r.Values[j] = from.Values[k]
}

// Clone returns a copy that shares nothing with r.
func (r *Record) Clone() *Record {
	return &Record{slices.Clone(r.Values), slices.Clone(r.Spans), slices.Clone(r.Bytes), r.Line, r.Comment, r.Finite}
}
