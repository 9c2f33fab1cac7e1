package jsonrows

import (
	"strconv"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A row flattens one JSON value into a record. The values in an array take
// their cells by position. Those in an object take them by their paths, such as
// "cpu.load.0", which become the names of the columns.
type row struct {
	rec      record.Record
	maxCells int
	keyed    bool

	names   []string
	columns map[string]int
	frozen  bool   // new paths are ignored
	ignored string // the first of them to hold a number
	skipped bool   // this row had one

	listsKeys bool
	met       []int // the cells of this row as they came, if listsKeys

	path  []byte
	next  int // the cell after the last that was set
	known int // names from before this row

	simd simdParser
}

// parse flattens the array or object in data.
func (r *row) parse(data []byte, line int) error {
	r.keyed, r.known = data[0] == '{', len(r.names)
	r.restart(line)
	if !r.simd.parse(data, r) {
		r.restart(line)
		if err := parsePortably(data, line, r); err != nil {
			r.restart(line)
			return err
		}
	}
	switch {
	case r.skipped && r.rec.Len() == 0:
		return &record.Fault{Line: line, Err: record.Errorf(record.ErrFormat, "none of its keys is one of the first rows'")}
	case r.rec.Len() > r.maxCells:
		r.restart(line)
		return &record.Fault{Line: line, Err: record.ErrColumns}
	case r.keyed:
		r.rec.Pad(len(r.names))
	}
	return nil
}

// restart forgets a row that was only partly read.
func (r *row) restart(line int) {
	for _, name := range r.names[r.known:] {
		delete(r.columns, name)
	}
	r.names, r.path, r.next, r.skipped = r.names[:r.known], r.path[:0], 0, false
	r.met = r.met[:0]
	r.rec.Reset(line)
}

// enterKey sets the path to a member of the object whose path has this length.
func (r *row) enterKey(parent int, key []byte) {
	r.path = r.path[:parent]
	if parent > 0 {
		r.path = append(r.path, '.')
	}
	r.path = append(r.path, key...)
}

func (r *row) enterIndex(parent, index int) {
	if r.keyed {
		r.path = strconv.AppendInt(append(r.path[:parent], '.'), int64(index), 10)
	}
}

// cell returns the cell for the current path, if it has one.
func (r *row) cell(isNumber bool) (j int, ok bool) {
	j = r.next
	if r.keyed && (j >= len(r.names) || r.names[j] != string(r.path)) {
		j, ok = r.columns[string(r.path)]
		if !ok {
			if r.frozen {
				r.skipped = true
				if isNumber && r.ignored == "" {
					r.ignored = string(r.path)
				}
				return 0, false
			}
			j = len(r.names)
			if j <= r.maxCells {
				r.addName(string(r.path))
			}
		}
	}
	r.next = j + 1
	if r.listsKeys {
		r.met = append(r.met, j)
	}
	return j, j <= r.maxCells
}

func (r *row) addName(name string) {
	if r.columns == nil {
		r.columns = map[string]int{}
	}
	r.columns[name] = len(r.names)
	r.names = append(r.names, name)
}

func (r *row) number(v float64) {
	if j, ok := r.cell(true); ok {
		r.rec.SetNumber(j, v)
	}
}

func (r *row) integer(v int64) {
	if j, ok := r.cell(true); ok {
		r.rec.SetInteger(j, v)
	}
}

func (r *row) text(text []byte) {
	if j, ok := r.cell(false); ok {
		r.rec.SetText(j, text)
	}
}

// null is kept as text, so that a row of them is a gap and not a blank line.
func (r *row) null() { r.text([]byte("null")) }
