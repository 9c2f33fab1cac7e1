// Package text reads lines and delimited fields.
package text

import (
	"bytes"
	"errors"
	"io"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// usualReadSize keeps the text that is being parsed in the second-level cache.
const usualReadSize = 128 << 10

// A Buffer holds unread input. It reads only when asked for bytes that it does
// not have, so it never waits on a pipe for more than it needs.
type Buffer struct {
	// Live input may pause for ever, so looking ahead stops at what has arrived.
	Live bool
	// MaxLine bounds the length of a line.
	MaxLine int

	r          io.Reader
	readSize   int
	data       []byte
	start, end int   // of the unread bytes
	origin     int64 // the place of data[0] in the input
	err        error // from r

	line     int  // lines consumed
	afterCR  bool // so a leading LF belongs to the previous line
	overlong bool // the rest of a refused line is still to be skipped
	usualEnd byte
}

// NewBuffer returns a Buffer that reads from r.
func NewBuffer(r io.Reader, live bool) *Buffer {
	return &Buffer{Live: live, MaxLine: record.MaxLine, r: r, readSize: usualReadSize, usualEnd: '\n'}
}

// NewSmallBuffer returns a Buffer that reads at most so many bytes at a time.
func NewSmallBuffer(r io.Reader, size int) *Buffer {
	b := NewBuffer(r, false)
	b.readSize = max(2, min(size, usualReadSize))
	return b
}

// BufferOf returns a Buffer for scanning data with Bytes; it has no lines.
func BufferOf(data []byte) *Buffer {
	return &Buffer{MaxLine: len(data), data: data, end: len(data), err: io.EOF}
}

// Bytes returns the unread input that has arrived. It is valid until Fill.
func (b *Buffer) Bytes() []byte { return b.data[b.start:b.end] }

// Discard consumes n of the unread bytes.
func (b *Buffer) Discard(n int) { b.start += n }

// Err returns what stopped Fill: io.EOF or a failure.
func (b *Buffer) Err() error { return b.err }

// Fill waits for more input, and reports whether any came.
func (b *Buffer) Fill() bool {
	const spare = 1 + number.Padding // for a final line end, and for number.Scan
	if b.err != nil {
		return false
	}
	readSize := b.readSize
	if len(b.data)-b.end < readSize/2+spare {
		unread := b.Bytes()
		if len(b.data)-len(unread) < readSize/2+spare {
			size := 2 * len(unread)
			if len(unread) <= b.MaxLine {
				size = min(size, b.MaxLine)
			}
			b.data = make([]byte, size+readSize+spare)
		}
		b.origin, b.start, b.end = b.Place(), 0, copy(b.data, unread)
	}
	var n int
	n, b.err = readSome(b.r, b.data[b.end:min(b.end+readSize, len(b.data)-spare)])
	b.end += n
	return n > 0
}

// readSome is r.Read, but gives some bytes or an error.
func readSome(r io.Reader, p []byte) (int, error) {
	for range 100 {
		if n, err := r.Read(p); n > 0 || err != nil {
			return n, err
		}
	}
	return 0, io.ErrNoProgress
}

// Place returns how many bytes have been consumed.
func (b *Buffer) Place() int64 { return b.origin + int64(b.start) }

// skipLineFeed consumes the second half of a CRLF, if it has arrived.
func (b *Buffer) skipLineFeed() {
	if b.afterCR && b.start < b.end && b.data[b.start] == '\n' {
		b.start, b.afterCR = b.start+1, false
	}
}

// HasPrefix waits only for as long as what has arrived matches prefix.
func (b *Buffer) HasPrefix(prefix string) bool {
	for {
		have := b.Bytes()
		n := min(len(have), len(prefix))
		if string(have[:n]) != prefix[:n] {
			return false
		}
		if n == len(prefix) || !b.Fill() {
			return n == len(prefix)
		}
	}
}

// Read consumes unread input, and then reads past the buffer.
func (b *Buffer) Read(p []byte) (int, error) {
	if b.start < b.end {
		n := copy(p, b.Bytes())
		b.start += n
		return n, nil
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.r.Read(p)
}

// The reasons, besides those of the reader, for which LineAt has no line.
var (
	ErrNotYet   = errors.New("the line has not arrived")
	ErrOverlong = errors.New("the line is too long")
)

// LineAt finds, without consuming it, the line that starts at Bytes()[offset],
// and returns its bounds in Bytes(). A line ends at LF, CR or CRLF; the next is
// at end+1. Unless wait is set, live input is not read.
func (b *Buffer) LineAt(offset int, wait bool) (start, end int, err error) {
	afterCR := b.afterCR
	if offset > 0 {
		afterCR = b.Bytes()[offset-1] == '\r'
	}
	for start, end = offset, offset; ; {
		unread := b.Bytes()
		if afterCR && start < len(unread) {
			afterCR = false
			if unread[start] == '\n' {
				start, end = start+1, end+1
			}
		}
		n := b.indexEnd(unread[end:])
		end += n
		if end-start > b.MaxLine {
			return 0, 0, ErrOverlong
		}
		if end < len(unread) {
			return start, end, nil
		}
		if b.Live && !wait && b.err == nil {
			return 0, 0, ErrNotYet
		}
		if !b.Fill() {
			if b.err != io.EOF || start == end {
				return 0, 0, b.err
			}
			b.data[b.end] = '\n'
			b.end++
		}
	}
}

// indexEnd returns the index of the first CR or LF, or len(s). Looking for the
// usual one first keeps the search for the other within the line.
func (b *Buffer) indexEnd(s []byte) int {
	if i := bytes.IndexByte(s, b.usualEnd); i >= 0 {
		s = s[:i]
	}
	other := '\r' + '\n' - b.usualEnd
	if i := bytes.IndexByte(s, other); i >= 0 {
		b.usualEnd = other
		return i
	}
	return len(s)
}

// Ready reports whether a line that is not blank can be had without waiting.
func (b *Buffer) Ready() bool {
	for offset := 0; !b.overlong; {
		start, end, err := b.LineAt(offset, false)
		if err != nil || len(bytes.Trim(b.Bytes()[start:end], " \t,")) > 0 {
			return err != ErrNotYet
		}
		offset = end + 1
	}
	return !b.Live
}

// PeekLine is LineAt for the next line, which it consumes only if it is
// overlong: then it returns a *record.Fault, having held no more than MaxLine.
func (b *Buffer) PeekLine() (start, end int, err error) {
	for b.overlong {
		unread := b.Bytes()
		if n := b.indexEnd(unread); n < len(unread) {
			b.overlong = false
			b.Consume(n, 1)
		} else if b.Discard(n); !b.Fill() {
			return 0, 0, b.err
		}
	}
	start, end, err = b.LineAt(0, true)
	if err == ErrOverlong {
		b.overlong = true
		b.Discard(1) // may be the LF of the previous line
		err = &record.Fault{Line: b.Line(), Err: record.Errorf(record.ErrLimit, "longer than the limit of %d MiB", b.MaxLine>>20)}
	}
	return start, end, err
}

// Consume consumes the given number of lines, the last of which ends at end.
func (b *Buffer) Consume(end, lines int) {
	b.afterCR = b.Bytes()[end] == '\r'
	b.start += end + 1
	b.line += lines
}

// Line returns the number of the next line, from 1.
func (b *Buffer) Line() int { return b.line + 1 }

// padded returns Bytes()[start:end], then its line end and number.Padding bytes.
func (b *Buffer) padded(start, end int) []byte {
	return b.data[b.start+start : b.start+end+number.Padding]
}
