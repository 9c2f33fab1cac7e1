package jsonrows

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A portableParser runs on every CPU and says where a fault is. Beyond strict
// JSON it takes the NaN and Infinity that Python writes, and trailing commas.
// Unlike encoding/json it does not allocate for each value.
type portableParser struct {
	data []byte
	at   int
	row  *row
}

func parsePortably(data []byte, line int, r *row) error {
	p := portableParser{data: data, row: r}
	err := p.value(0)
	if p.peek(); err == nil && p.at < len(data) {
		err = p.expected("the end of the row")
	}
	if err != nil {
		return &record.Fault{Line: line + bytes.Count(data[:p.at], []byte{'\n'}), Err: err}
	}
	return nil
}

// peek skips white space and returns the next byte, or 0.
func (p *portableParser) peek() byte {
	for ; p.at < len(p.data); p.at++ {
		if c := p.data[p.at]; !isSpace(c) {
			return c
		}
	}
	return 0
}

func (p *portableParser) expected(what string) error {
	if p.at == len(p.data) {
		return record.Errorf(record.ErrFormat, "invalid JSON: it ends where %s should be", what)
	}
	return record.Errorf(record.ErrFormat, "invalid JSON: expected %s at %.20q", what, p.data[p.at:])
}

func (p *portableParser) value(depth int) error {
	switch c := p.peek(); {
	case depth > record.MaxDepth:
		return record.ErrDepth
	case c == '[' || c == '{':
		return p.container(c, depth)
	case c == '"':
		text, err := p.string()
		p.row.text(text)
		return err
	}
	return p.literal()
}

func (p *portableParser) container(opener byte, depth int) error {
	closer, parent := opener+2, len(p.row.path) // ] and } are two after [ and {
	p.at++
	for i := 0; p.peek() != closer; i++ {
		if opener == '[' {
			p.row.enterIndex(parent, i)
		} else if err := p.key(parent); err != nil {
			return err
		}
		if err := p.value(depth + 1); err != nil {
			return err
		}
		if c := p.peek(); c == ',' {
			p.at++
		} else if c != closer {
			return p.expected("a comma or " + string(closer))
		}
	}
	p.at++
	return nil
}

func (p *portableParser) key(parent int) error {
	if p.peek() != '"' {
		return p.expected("a key in double quotes")
	}
	key, err := p.string()
	if err != nil {
		return err
	}
	if p.peek() != ':' {
		return p.expected("a colon")
	}
	p.at++
	p.row.enterKey(parent, key)
	return nil
}

func (p *portableParser) string() ([]byte, error) {
	escaped := false
	for i := p.at + 1; i < len(p.data); i++ {
		switch p.data[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			quoted := p.data[p.at : i+1]
			text := quoted[1 : len(quoted)-1]
			if escaped {
				var s string
				if json.Unmarshal(quoted, &s) != nil {
					return nil, p.expected("a string with valid escapes")
				}
				text = []byte(s)
			}
			p.at = i + 1
			return text, nil
		}
	}
	p.at = len(p.data)
	return nil, p.expected("a closing quote")
}

// scanNumber is the short cut for a number that is not the last thing in data. It
// leaves alone zero, whose sign integers lack, and integers that float64 would round.
func scanNumber(data []byte) (v float64, length int, ok bool) {
	const longest = 32
	if len(data) < longest+number.Padding || !slices.ContainsFunc(data[:longest], endsLiteral) {
		return 0, 0, false
	}
	v, length = number.Scan(data, 0, '.')
	return v, length, v != 0 && math.Abs(v) < 1<<53 && endsLiteral(data[length])
}

func (p *portableParser) literal() error {
	if v, length, ok := scanNumber(p.data[p.at:]); ok {
		p.row.number(v)
		p.at += length
		return nil
	}
	end, integer := p.at, true
	for ; end < len(p.data) && !endsLiteral(p.data[end]); end++ {
		integer = integer && (p.data[end]-'0' <= 9 || p.data[end] == '-')
	}
	switch word := p.data[p.at:end]; string(word) {
	case "null", "NaN", "nan", "-nan":
		p.row.null()
	case "true":
		p.row.number(1)
	case "false":
		p.row.number(0)
	default:
		if integer && len(word) <= 20 {
			if v, err := strconv.ParseInt(string(word), 10, 64); err == nil {
				p.row.integer(v)
				break
			}
		}
		v, err := strconv.ParseFloat(string(word), 64)
		if err != nil && !math.IsInf(v, 0) {
			return p.expected("a value")
		}
		p.row.number(v)
	}
	p.at = end
	return nil
}

func isSpace(c byte) bool     { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }
func endsLiteral(c byte) bool { return c == ',' || c == ']' || c == '}' || isSpace(c) }
