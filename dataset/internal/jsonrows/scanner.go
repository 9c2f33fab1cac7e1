package jsonrows

import (
	"bytes"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// A scanner cuts a document into values without parsing them, so that a long
// array is held one row at a time. Its errors are final.
type scanner struct {
	in   *text.Buffer
	line int   // of the first unread byte
	base int64 // the place of in within the document
}

// A value is the text of one JSON value.
type value struct {
	data []byte
	line int
}

func (v value) scanner() *scanner { return &scanner{in: text.BufferOf(v.data), line: v.line} }

// at returns the unread byte at offset, waiting for it if need be.
func (s *scanner) at(offset int) (byte, bool) {
	for offset >= len(s.in.Bytes()) {
		if offset > 2*s.in.MaxLine || !s.in.Fill() {
			return 0, false
		}
	}
	return s.in.Bytes()[offset], true
}

// significant returns the first byte from offset on that is not white space, a
// comment or a code fence, and its offset. At the end of the input it is 0.
func (s *scanner) significant(offset int) (byte, int) {
	for comment, limit := false, offset+s.in.MaxLine; ; offset++ {
		c, ok := s.at(offset)
		comment = (comment || startsComment(c)) && c != '\n' && c != '\r'
		if !ok || !comment && !isSpace(c) || offset == limit {
			return c, offset
		}
	}
}

func startsComment(c byte) bool { return c == '/' || c == '#' || c == '`' }

// skip consumes what is not significant and returns the next byte.
func (s *scanner) skip() byte {
	c, offset := s.significant(0)
	s.discard(offset)
	return c
}

func (s *scanner) discard(n int) {
	if n == 0 {
		return
	}
	s.line += bytes.Count(s.in.Bytes()[:n], []byte{'\n'})
	s.in.Discard(n)
}

// extent returns the offset after the value that starts at offset.
func (s *scanner) extent(offset, limit int) (int, error) {
	depth, quoted := 0, false
	for i := offset; i-offset <= limit; {
		if _, ok := s.at(i); !ok {
			return 0, s.cutShort()
		}
		for data := s.in.Bytes(); i < len(data); i++ {
			switch c := data[i]; {
			case c == '\\' && quoted:
				i++
			case c == '"':
				quoted = !quoted
				if !quoted && depth == 0 {
					return i + 1, nil
				}
			case quoted:
			case depth == 0 && endsLiteral(c):
				return i, nil
			case c == '[' || c == '{':
				depth++
				if depth > record.MaxDepth {
					return 0, s.fault(record.ErrDepth)
				}
			case c == ']' || c == '}':
				depth--
				if depth == 0 {
					return i + 1, nil
				}
			}
		}
	}
	return 0, s.fault(record.Errorf(errLongValue, "a JSON value is longer than the limit of %d MiB", limit>>20))
}

var errLongValue = fmt.Errorf("%w", record.ErrLimit)

// take consumes the next value, which is valid until more input is read.
func (s *scanner) take() (value, error) {
	s.skip()
	end, err := s.extent(0, s.in.MaxLine)
	if err == nil && end == 0 {
		err = s.expected("a value")
	}
	if err != nil {
		return value{}, err
	}
	v := value{data: s.in.Bytes()[:end], line: s.line}
	s.discard(end)
	return v, nil
}

// more consumes the opener or comma before the next item of an array or object,
// or else its closer, and reports whether there is an item.
func (s *scanner) more(first bool, closer byte) (bool, error) {
	if c := s.skip(); first || c == ',' {
		s.discard(1)
	} else if c != closer {
		return false, s.expected("a comma or " + string(closer))
	}
	if s.skip() == closer {
		s.discard(1)
		return false, nil
	}
	return true, nil
}

func (s *scanner) expected(what string) error {
	if len(s.in.Bytes()) == 0 {
		return s.cutShort()
	}
	return s.fault(record.Errorf(record.ErrFormat, "invalid JSON: expected %s at %.20q", what, s.in.Bytes()))
}

func (s *scanner) cutShort() error {
	if err := s.in.Err(); err != io.EOF && err != nil {
		return err
	}
	return s.fault(record.Errorf(record.ErrFormat, "invalid JSON: the file ends before what is open here is closed"))
}

func (s *scanner) fault(err error) error { return record.Final(s.line, err) }
