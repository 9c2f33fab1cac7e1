package text

import (
	"bytes"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// maxQuotedLines bounds how far a record may run on inside quotes.
const maxQuotedLines = 4096

// A Reader is the record.Source of delimited text. A blank line is a record
// with no cells.
type Reader struct {
	in *Buffer
	splitter
	rec record.Record

	batch     batch
	plain     record.Record // a view of it
	restUntil int64         // the place in the input before which there is no batch
	ahead     *lookahead
}

// NewReader returns a Reader of in. A delimiter of 0 is guessed.
func NewReader(in *Buffer, delimiter byte) *Reader {
	if declared, ok := readSepLine(in); ok && delimiter == 0 {
		delimiter = declared
	}
	if delimiter == 0 {
		delimiter = guessDelimiter(in)
	}
	return &Reader{in: in, splitter: splitter{delimiter: delimiter, mark: '.'}}
}

// readSepLine consumes a first line such as "sep=;", which is meant for Excel.
func readSepLine(in *Buffer) (delimiter byte, ok bool) {
	start, end, err := in.LineAt(0, true)
	if err != nil {
		return 0, false
	}
	line := bytes.Trim(in.Bytes()[start:end], `"`)
	if len(line) != len("sep=;") || !bytes.EqualFold(line[:4], []byte("sep=")) {
		return 0, false
	}
	in.Consume(end, 1)
	return line[4], true
}

// Delimiter returns the delimiter in use.
func (r *Reader) Delimiter() byte { return r.delimiter }

// SetMark sets the decimal mark of the numbers that Next reads by itself.
func (r *Reader) SetMark(mark byte) {
	r.mark = mark
	if r.ahead != nil {
		r.ahead.setMark(mark)
	}
}

// Next returns the next record.
func (r *Reader) Next() (*record.Record, error) {
	if rec := r.nextPlain(); rec != nil {
		return rec, nil
	}
	arrived := r.in.origin + int64(r.in.end)
	start, end, err := r.in.PeekLine()
	if err != nil {
		return nil, err
	}
	if r.in.Place()+int64(end) >= arrived { // the line has only now come in whole
		if rec := r.nextPlain(); rec != nil {
			return rec, nil
		}
		start, end, _ = r.in.PeekLine()
	}
	rec, lines := &r.rec, 1
	marker := commentMarker(r.in.Bytes()[start:end])
	rec.Line, rec.Comment = r.in.Line(), marker > 0
	r.split(rec, r.in.padded(start+marker, end))
	if r.openQuote && !rec.Comment {
		end, lines = r.runOn(start, end)
		if lines == 1 {
			err = record.Errorf(record.ErrFormat, "a quote is opened and never closed")
		}
	}
	r.in.Consume(end, lines)
	if rec.Len() > record.MaxColumns {
		err = record.ErrColumns
	}
	if err != nil {
		return nil, &record.Fault{Line: rec.Line, Err: err}
	}
	if r.escapes {
		unescape(rec)
	}
	return rec, nil
}

// runOn splits a record with line breaks inside quotes. If they do not close
// properly it keeps to the first line, so that a stray quote costs one row.
func (r *Reader) runOn(start, firstEnd int) (end, lines int) {
	end, quotes := firstEnd, 1
	for lines = 1; quotes%2 == 1; lines++ {
		from, to, err := r.in.LineAt(end+1, false)
		if err != nil || lines == maxQuotedLines || to-start > r.in.MaxLine {
			return firstEnd, 1
		}
		quotes += bytes.Count(r.in.Bytes()[from:to], []byte{'"'})
		end = to
	}
	if r.split(&r.rec, r.in.padded(start, end)); r.openQuote || r.strayQuote {
		return firstEnd, 1
	}
	return end, lines
}

// commentMarker returns the length of what makes line a comment, or 0.
func commentMarker(line []byte) int {
	if len(line) == 0 || line[0] >= '0' && line[0] != '`' || line[0] == '-' {
		return 0
	}
	rest := bytes.TrimLeft(line, " ")
	indent := len(line) - len(rest)
	for _, marker := range [...]string{"#", "%", "//", "```"} {
		if len(rest) < len(marker) || string(rest[:len(marker)]) != marker {
			continue
		}
		if n := bytes.IndexAny(rest, ",;\t| "); n >= 0 {
			rest = rest[:n]
		}
		if number.Missing(rest) { // such as #N/A
			return 0
		}
		return indent + len(marker)
	}
	return 0
}
