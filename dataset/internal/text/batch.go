package text

import (
	"bytes"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	simd "github.com/hdcd-go/hdcd/internal/simd/text"
)

// maxBatchLine bounds a line for a batch, whose index may take four times as much.
const maxBatchLine = 16 << 20

// A batch is a run of lines that were split and converted all at once, by the
// vector kernels. It keeps only the plain lines, for which it has what split
// would give. The others, such as comments, are left for split.
type batch struct {
	start, end int64 // in the input
	mark       byte
	lines      []plainLine
	next       int // the first of them that has not been passed

	ends   []int32
	values []float64
	spans  []record.Span
	left   int // cells that the kernels did not convert
}

type plainLine struct {
	start, end  int32 // bytes, from the start of the batch
	first, last int32 // cells
	finite      int32 // as in record.Record
}

// wholeLines returns the length of text up to its last line end.
func wholeLines(text []byte) int {
	const step = 256 // searching forwards is far quicker than backwards
	for end := len(text); end > 0; end -= step {
		start := max(0, end-step)
		if part := text[start:end]; bytes.IndexByte(part, '\n') >= 0 || bytes.IndexByte(part, '\r') >= 0 {
			return start + 1 + max(bytes.LastIndexByte(part, '\n'), bytes.LastIndexByte(part, '\r'))
		}
	}
	return 0
}

// parse fills b from whole lines, which have number.Padding bytes of spare capacity.
func (b *batch) parse(text []byte, start int64, s splitter) {
	b.start, b.end, b.mark = start, start+int64(len(text)), s.mark
	b.lines, b.next, b.left = b.lines[:0], 0, 0
	b.ends = simd.AppendEnds(append(b.ends[:0], -1), text, 0, s.delimiter)
	cells := len(b.ends) - 1
	if cells > record.MaxColumns {
		return
	}
	b.values, b.spans = slices.Grow(b.values[:0], cells)[:cells], slices.Grow(b.spans[:0], cells)[:cells]
	mark := s.mark
	if mark == number.NoMark {
		mark = '\n' // which is in no field
	}
	simd.Decimals(b.values, text, b.ends, mark)
	for first := 0; first < cells; {
		count, converted := cutLine(b.spans[first:], text, b.ends[first:], b.values[first:])
		// Filled in place: copying a struct that was just stored field by field stalls the CPU.
		b.lines = append(b.lines, plainLine{})
		line := &b.lines[len(b.lines)-1]
		line.start, line.end = b.ends[first]+1, b.ends[first+count]
		line.first, line.last, line.finite = int32(first), int32(first+count), int32(count)
		content := text[line.start:line.end]
		if len(content) == 0 || s.isBlank(content[len(content)-1]) || !converted && !b.finish(line, content, &s) {
			b.lines = b.lines[:len(b.lines)-1]
		}
		first += count
	}
}

// cutLine sets the spans of the cells after ends[0], as far as the line goes.
// It also reports whether all of them have values.
func cutLine(spans []record.Span, text []byte, ends []int32, values []float64) (count int, converted bool) {
	origin, start, sum := ends[0]+1, int32(0), 0.0
	ends, values = ends[1:][:len(spans)], values[:len(spans)]
	for j, end := range ends {
		spans[j] = record.Span{Start: start, End: end - origin}
		start, sum = end-origin+1, sum+values[j]
		if c := text[end]; c == '\n' || c == '\r' {
			return j + 1, !math.IsNaN(sum)
		}
	}
	return len(spans), false
}

// finish reads the cells that the kernels left, and reports whether the line is plain.
func (b *batch) finish(line *plainLine, content []byte, s *splitter) bool {
	if commentMarker(content) > 0 {
		return false
	}
	s.openQuote, s.strayQuote, s.escapes = false, false, false
	values, spans := b.values[line.first:line.last], b.spans[line.first:line.last]
	padded := content[:len(content)+number.Padding]
	for j, v := range values {
		if !math.IsNaN(v) {
			continue
		}
		start, end, next := int(spans[j].Start), int(spans[j].End), 0
		switch {
		case s.delimiter == Spaces && (start == end || s.isBlank(content[start])):
			return false
		case s.delimiter != Spaces && (start == end || content[start] > '"' && content[end-1] > '"'): // no blanks or quotes around it
			v, next = number.Scan(padded, start, s.mark)
			if next != end {
				v = math.NaN()
			}
		default:
			v, spans[j], next = s.field(padded, start, len(content))
			if next != end {
				return false
			}
		}
		if math.IsNaN(v) {
			line.finite = int32(len(values) - j - 1)
		}
		values[j] = v
		b.left++
	}
	return !s.openQuote && !s.strayQuote && !s.escapes
}

// paid reports whether the kernels did enough of the work to be worth running.
func (b *batch) paid() bool {
	served := 0
	for _, line := range b.lines {
		served += int(line.last - line.first)
	}
	return 4*(served-b.left) >= len(b.ends)-1
}

// lineAt returns the plain line that starts at this place in the input, or nil.
// The places must be asked for in order.
func (b *batch) lineAt(place int64) *plainLine {
	for ; b.next < len(b.lines); b.next++ {
		switch line := &b.lines[b.next]; {
		case b.start+int64(line.start) == place:
			return line
		case b.start+int64(line.start) > place:
			return nil
		}
	}
	return nil
}
