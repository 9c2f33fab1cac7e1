package jsonrows

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// A member is the place and the outline of a value, which may be too large to hold.
type member struct {
	key        string // if it is in an object
	start, end int64
	line       int
	opener     byte
	first      byte  // of an array's first item
	items      int64 // of an array or object
	nested     bool  // one of them is an array or object
}

func (m member) size() int64       { return m.end - m.start }
func (m member) isContainer() bool { return m.opener == '[' || m.opener == '{' }
func (m member) isRows() bool      { return m.opener == '[' && (m.first == '[' || m.first == '{') }
func (m member) isColumn() bool    { return m.opener == '[' && !m.isRows() }

// find returns the member with the first of keys that there is.
func find(members []member, keys ...string) (member, bool) {
	for _, key := range keys {
		if i := slices.IndexFunc(members, func(m member) bool { return m.key == key }); i >= 0 {
			return members[i], true
		}
	}
	return member{}, false
}

// members consumes an array or object, and returns its items.
func (s *scanner) members(budget record.Budget) ([]member, error) {
	const memberBytes = 160 // in a growing slice
	var members []member
	var size int64
	for opener := s.skip(); ; {
		if more, err := s.more(members == nil, opener+2); !more {
			return members, err
		}
		var key string
		if opener == '{' {
			quoted, err := s.take()
			if err != nil || !unquote(quoted.data, &key) || s.skip() != ':' {
				return nil, s.expected("a key in double quotes and a colon")
			}
			s.discard(1)
		}
		m, err := s.pass()
		if err != nil {
			return nil, err
		}
		m.key, size = key, size+memberBytes+int64(len(key))
		members = append(members, m)
		if len(members) > record.MaxColumns {
			return nil, s.fault(record.ErrColumns)
		}
		if err := budget.Check("the list of its keys", size); err != nil {
			return nil, err
		}
	}
}

func unquote(quoted []byte, into *string) bool {
	return quoted[0] == '"' && json.Unmarshal(text.AppendUTF8(nil, quoted), into) == nil
}

// pass consumes the next value without holding it.
func (s *scanner) pass() (member, error) {
	m := member{opener: s.skip(), start: s.base + s.in.Place(), line: s.line}
	var err error
	if m.isContainer() {
		m.first, _ = s.significant(1)
		err = s.passContainer(&m)
	} else {
		_, err = s.take()
	}
	m.end = s.base + s.in.Place()
	return m, err
}

func (s *scanner) passContainer(m *member) error {
	depth, quoted, escaped, comment := 0, false, false, false
	awaited := true // an item may start
	for len(s.in.Bytes()) > 0 || s.in.Fill() {
		data := s.in.Bytes()
		for i, c := range data {
			switch {
			case quoted:
				quoted, escaped = c != '"' || escaped, c == '\\' && !escaped
				continue
			case comment:
				comment = c != '\n' && c != '\r'
				continue
			case c-'-' <= '9'-'-' && c != '/' && !awaited, isSpace(c): // most of a table
				continue
			case startsComment(c):
				comment = true
				continue
			case c == ']' || c == '}':
				depth--
				if depth == 0 {
					s.discard(i + 1)
					return nil
				}
				continue
			case depth == 1 && c == ',':
				awaited = true
				continue
			case depth == 1 && awaited:
				m.items, awaited = m.items+1, false
			}
			quoted = c == '"'
			if c == '[' || c == '{' {
				depth++
				m.nested = m.nested || depth > 1
			}
			if depth > record.MaxDepth {
				return record.Final(m.line, record.ErrDepth)
			}
		}
		s.discard(len(data))
	}
	s.line = m.line
	return s.cutShort()
}

// startsMetric reports whether the object at offset starts as a series from Prometheus does.
func (s *scanner) startsMetric(offset int) bool {
	end, err := s.extent(offset, s.in.MaxLine)
	if err != nil || !bytes.Contains(s.in.Bytes()[offset:end], []byte(`"metric"`)) {
		return false
	}
	members, _ := value{data: s.in.Bytes()[offset:end]}.scanner().members(record.NewBudget(0, ""))
	return isMetric(members)
}
