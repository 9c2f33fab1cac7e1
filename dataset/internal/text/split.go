package text

import (
	"bytes"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// Delimiters with a meaning of their own.
const (
	Spaces    = ' '  // any run of spaces and tabs
	OneColumn = '\n' // nothing separates fields
)

// A splitter cuts lines into cells, reading plain numbers as it goes.
type splitter struct {
	delimiter, mark byte

	// What split met in the last line.
	openQuote  bool // a quote that the line does not close
	strayQuote bool // text after a closing quote
	escapes    bool // a doubled quote, left as it is
}

// split fills rec from line, which is followed by its line end and padding.
// It stops after one cell more than record.MaxColumns.
func (s *splitter) split(rec *record.Record, line []byte) {
	s.openQuote, s.strayQuote, s.escapes = false, false, false
	delimiter, mark := s.delimiter, s.mark
	if mark == delimiter { // so it is a mark only inside quotes
		mark = number.NoMark
	}
	values, spans := rec.Values[:0], rec.Spans[:0]
	end := len(line) - number.Padding
	for end > 0 && s.isBlank(line[end-1]) {
		end--
	}
	for i := 0; end > 0 && i <= end && len(values) <= record.MaxColumns; i++ {
		if delimiter == Spaces {
			for i < end && (line[i] == ' ' || line[i] == '\t') {
				i++
			}
		}
		v, next := number.Scan(line, i, mark)
		span := record.Span{Start: int32(i), End: int32(next)}
		if line[next] != delimiter && next != end {
			v, span, next = s.field(line, i, end)
		}
		values, spans, i = append(values, v), append(spans, span), next
	}
	rec.Values, rec.Spans, rec.Bytes = values, spans, line
}

func (s *splitter) isBlank(c byte) bool {
	// 0x1a ends a DOS file, and a crash can leave NULs.
	return c == ' ' || c == 0 || c == 0x1a || c == '\t' && s.delimiter != '\t'
}

func (s *splitter) isDelimiter(c byte) bool {
	return c == s.delimiter || c == '\t' && s.delimiter == Spaces
}

// field reads any field that starts at line[i]; next is the index of its delimiter.
func (s *splitter) field(line []byte, i, end int) (v float64, span record.Span, next int) {
	for i < end && s.isBlank(line[i]) {
		i++
	}
	start, stop, quoted := i, 0, false
	if line[i] == '"' {
		stop, next, quoted = s.closeQuote(line, i, end)
	}
	if quoted {
		start++
	} else {
		for next = i; next < end && !s.isDelimiter(line[next]); next++ {
		}
		stop = next
	}
	for start < stop && line[start] == ' ' {
		start++
	}
	for start < stop && s.isBlank(line[stop-1]) {
		stop--
	}
	v, scanned := number.Scan(line, start, s.mark)
	if scanned != stop {
		v = math.NaN()
	}
	return v, record.Span{Start: int32(start), End: int32(stop)}, next
}

// closeQuote finds the quote that closes the one at line[open], and the
// delimiter after it.
func (s *splitter) closeQuote(line []byte, open, end int) (closing, next int, ok bool) {
	for closing = open + 1; ; closing += 2 {
		n := bytes.IndexByte(line[closing:end], '"')
		if n < 0 {
			s.openQuote = true
			return 0, 0, false
		}
		closing += n
		if closing+1 == end || line[closing+1] != '"' {
			break
		}
		s.escapes = true
	}
	for next = closing + 1; next < end && !s.isDelimiter(line[next]); next++ {
		if !s.isBlank(line[next]) {
			s.strayQuote = true
			return 0, 0, false
		}
	}
	return closing, next, true
}

// unescape turns each doubled quote into one, in place.
func unescape(rec *record.Record) {
	for j := range rec.Spans {
		text, kept := rec.Text(j), 0
		for i := 0; i < len(text); i, kept = i+1, kept+1 {
			text[kept] = text[i]
			if text[i] == '"' && i+1 < len(text) && text[i+1] == '"' {
				i++
			}
		}
		rec.Spans[j].End = rec.Spans[j].Start + int32(kept)
	}
}
