package dataset

import (
	"bytes"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// marks is the decimal mark of a file. The first numbers with a point or a comma
// settle it for the whole file; until then it is 0.
type marks struct {
	decimal byte
	grouped bool // a number has used the other mark between thousands
}

var markNames = map[byte]string{'.': "point", ',': "comma"}

func otherMark(mark byte) byte { return '.' + ',' - mark }

// settleMarks lets the sample vote, and makes it and the source follow the result.
func (l *layout) settleMarks() error {
	mark := byte(l.in.opts.Decimal)
	if mark == 0 {
		var err error
		if mark, err = l.voteOnMark(); err != nil {
			return err
		}
	}
	l.setMark(mark)
	return nil
}

func (l *layout) voteOnMark() (byte, error) {
	const enough = 200
	votes := 0 // for the point
	var either *sampled
	var column int
	hundreds := map[int]bool{} // columns with a bare number of three digits
	for _, row := range l.body {
		for _, j := range l.series {
			cell := row.Text(j)
			if !bytes.ContainsAny(cell, ".,") {
				if v := math.Abs(row.Values[j]); v >= 100 && v < 1000 && len(cell) > 0 {
					hundreds[j] = true
				}
				continue
			}
			switch point, comma := number.Marks(cell); {
			case point && comma:
				if either == nil || hundreds[j] && !hundreds[column] {
					either, column = row, j
				}
			case point:
				votes++
			case comma:
				votes--
			}
			if votes == enough || votes == -enough {
				break
			}
		}
		if votes == enough || votes == -enough {
			break
		}
	}
	switch {
	case votes > 0:
		return '.', nil
	case votes < 0:
		return ',', nil
	case either == nil:
		return 0, nil
	}
	// Reading 1,234 the wrong way only scales a column, unless 987 is in it too.
	cell := either.Text(column)
	if hundreds[column] && l.delimiter() != ',' && l.delimiter() != 0 {
		return 0, &RowError{Line: either.Line, unit: l.in.unit, Column: l.columns.names[column], Err: record.Errorf(ErrAmbiguous,
			"%.40q may have a decimal mark or a thousands separator; give --decimal point or --decimal comma", cell)}
	}
	return l.likelyMark(cell), nil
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
	if l.marks.decimal = mark; mark == ',' && l.in.opts.Decimal == 0 {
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
	if ok && l.marks.decimal == 0 && bytes.ContainsAny(cell, ".,") {
		l.setMark(mark)
		l.followMark()
	}
	if ok && !l.marks.grouped && bytes.IndexByte(cell, otherMark(mark)) >= 0 {
		if l.marks.grouped = true; l.in.opts.Decimal == 0 {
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
