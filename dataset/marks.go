package dataset

import (
	"bytes"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// marks is the decimal mark of a file. The first numbers with a point or a comma
// settle it for the whole file; until then it is 0.
type marks struct {
	decimal byte
	grouped bool // a number has used the other mark between thousands

	// Until a number has only one reading, the mark is tentative, and it matters
	// which columns mix numbers such as 1.234 with numbers such as 987.
	tentative bool
	columns   []markEvidence // by series
	doubt     error          // about the first that does
}

type markEvidence struct {
	hundreds bool
	either   string // its first number with two readings
	line     int
}

var markNames = map[byte]string{'.': "point", ',': "comma"}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// settleMarks lets the sample vote, and makes it and the source follow the result.
func (l *layout) settleMarks() {
	mark := byte(l.in.opts.Decimal)
	if mark == 0 {
		var certain bool
		mark, certain = l.voteOnMark()
		// Between commas, and outside delimited text, a point is a decimal mark.
		l.marks.tentative = !certain && l.delimiter() != ',' && l.delimiter() != 0
	}
	l.setMark(mark)
}

func (l *layout) voteOnMark() (mark byte, certain bool) {
	const enough = 200
	votes := 0 // for the point
	var either []byte
	for _, row := range l.body {
		for _, j := range l.series {
			cell := row.Text(j)
			if !hasMark(cell) {
				continue
			}
			switch point, comma := number.Marks(cell); {
			case point && comma && either == nil:
				either = cell
			case point && !comma:
				votes++
			case comma && !point:
				votes--
			}
			if votes == enough || votes == -enough {
				return markOf(votes), true
			}
		}
	}
	switch {
	case votes != 0:
		return markOf(votes), true
	case either == nil:
		return 0, false
	}
	return l.likelyMark(either), false
}

func markOf(votes int) byte {
	if votes > 0 {
		return '.'
	}
	return ','
}

func hasMark(cell []byte) bool {
	return slices.ContainsFunc(cell, func(c byte) bool { return c == '.' || c == ',' })
}

// watchMarks follows a row that was read with a tentative mark. Reading 1,234 the
// wrong way only scales a column, unless 987 is in it too.
func (r *rowReader) watchMarks(rec *record.Record) error {
	m := &r.marks
	if m.columns == nil {
		m.columns = make([]markEvidence, len(r.series))
	}
	for k, j := range r.series {
		cell, seen, size := rec.Text(j), &m.columns[k], math.Abs(r.values[k])
		switch {
		case math.IsNaN(size):
		case !hasMark(cell):
			seen.hundreds = seen.hundreds || size >= 100 && size < 1000
		case seen.either != "" && size >= 1 && size < 1000 && len(cell) > 4 && cell[len(cell)-4] == m.decimal: // another like it
		default:
			if point, comma := number.Marks(cell); !point || !comma {
				m.tentative = false
				return nil
			}
			if seen.either == "" {
				seen.either, seen.line = string(cell), rec.Line
			}
		}
		if seen.hundreds && seen.either != "" && m.doubt == nil {
			m.doubt = record.Errorf(ErrAmbiguous, "%s %d, column %.60q: %.40q may have a decimal mark or a thousands separator; give --decimal point or --decimal comma",
				r.in.unit, seen.line, r.columns.names[j], seen.either)
		}
	}
	if r.handsOn { // it cannot wait for the end
		return m.doubt
	}
	return nil
}

// likelyMark returns the mark under which cell is a number, or the more usual
// one for this delimiter if it is a number under both.
func (l *layout) likelyMark(cell []byte) byte {
	point, comma := number.Marks(cell)
	commaIsUsual := l.delimiter() == ';' || l.delimiter() == text.OneColumn
	if comma && (!point || commaIsUsual && bytes.IndexByte(cell, ',') >= 0) {
		return ','
	}
	return '.'
}

func (l *layout) delimiter() byte {
	if l.in.delimited == nil {
		return 0
	}
	return l.in.delimited.Delimiter()
}

func (l *layout) setMark(mark byte) {
	l.marks.decimal = mark
	if mark == ',' && l.in.opts.Decimal == 0 {
		l.notes.add("read commas in numbers as decimal marks; --decimal point overrules that")
	}
}

// followMark makes delimited text read plain numbers with the settled mark.
func (l *layout) followMark() {
	if l.in.delimited == nil {
		return
	}
	if l.marks.decimal == 0 {
		l.in.delimited.SetMark(number.NoMark)
	} else {
		l.in.delimited.SetMark(l.marks.decimal)
	}
	if l.marks.decimal != ',' {
		return
	}
	for _, row := range l.rows { // these were read with a point
		for j := range row.Values {
			if bytes.IndexByte(row.Text(j), '.') >= 0 {
				row.Values[j], row.Finite = math.NaN(), 0
			}
		}
	}
}

// parse reads a number that the source left as text.
func (l *layout) parse(cell []byte) (float64, bool) {
	mark := l.marks.decimal
	if mark == 0 {
		mark = l.likelyMark(cell)
	}
	v, ok := number.Parse(cell, mark)
	if ok && l.marks.decimal == 0 && hasMark(cell) {
		l.setMark(mark)
		l.followMark()
	}
	if ok && !l.marks.grouped && bytes.IndexByte(cell, otherMark(mark)) >= 0 {
		l.marks.grouped = true
		if l.in.opts.Decimal == 0 {
			l.notes.add("read %.40q as %v, with a %s between thousands; --decimal overrules that", cell, v, markNames[otherMark(mark)])
		}
	}
	return v, ok
}

// notNumber says why parse failed.
func (l *layout) notNumber(cell []byte) error {
	if mark := l.marks.decimal; mark != 0 {
		if _, ok := number.Parse(cell, otherMark(mark)); ok {
			return record.Errorf(ErrAmbiguous, "%.40q is not a number with a decimal %s, which the file was taken to use; --decimal sets the mark", cell, markNames[mark])
		}
	}
	return record.Errorf(ErrFormat, "%.40q is not a number; --missing makes it a missing value, and --exclude drops the column", cell)
}
