package text

import (
	"bytes"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// candidates are in order of preference, the rarest within a field first.
var candidates = [...]byte{'\t', ';', '|', ',', Spaces}

// A shape is what one delimiter makes of one line.
type shape struct {
	width         int
	values, words int // cells that are numbers or stamps, and other text
	digits, read  int // digits in all the cells, and in the values
}

// guessDelimiter chooses the delimiter that leaves most digits in whole numbers
// and dates, in rows of one width, under a header of that width.
func guessDelimiter(in *Buffer) byte {
	const enoughLines, enoughBytes, patience = 200, 32 << 10, 64
	var (
		shapes  [len(candidates)][]shape
		commas  commaEvidence
		scratch record.Record
		rows    int // lines that look like data
	)
	for offset, lines := 0, 0; lines < enoughLines && offset < in.MaxLine && (offset < enoughBytes || rows < 3); {
		start, end, err := in.LineAt(offset, rows == 0 && lines < patience)
		if err != nil {
			break
		}
		offset = end + 1
		line := in.Bytes()[start:end]
		if len(bytes.TrimSpace(line)) == 0 || commentMarker(line) > 0 {
			continue
		}
		lines++
		commas.add(line)
		isData := false
		for c, delimiter := range candidates {
			s := shape{width: 1, digits: 1}
			if delimiter == ',' || bytes.IndexByte(line, delimiter) >= 0 || delimiter == Spaces && bytes.IndexByte(line, '\t') >= 0 {
				(&splitter{delimiter: delimiter, mark: '.'}).split(&scratch, in.padded(start, end))
				s = shapeOf(&scratch)
			} else if !bytes.ContainsAny(line, "0123456789") {
				s.digits = 0
			}
			underHeader := lines > 1 && s.width > 1 && shapes[c][lines-2].width == s.width
			isData = isData || s.values > s.words || s.values > 0 && underHeader
			shapes[c] = append(shapes[c], s)
		}
		if isData {
			rows++
		}
	}
	if commas.oneColumn() {
		return OneColumn
	}
	best, bestScore := byte(','), 0.0
	for c, delimiter := range candidates {
		if s := score(shapes[c]); s > bestScore {
			best, bestScore = delimiter, s
		}
	}
	return best
}

func shapeOf(rec *record.Record) shape {
	s := shape{width: rec.Len()}
	for j, v := range rec.Values[:min(rec.Len(), 256)] {
		text, digits := rec.Text(j), 0
		for _, c := range text {
			if c-'0' <= 9 {
				digits++
			}
		}
		s.digits += digits
		if !math.IsNaN(v) || isValue(text) {
			s.values++
			s.read += digits
		} else if !number.Missing(text) {
			s.words++
		}
	}
	return s
}

func isValue(text []byte) bool {
	if point, comma := number.Marks(text); point || comma {
		return true
	}
	_, ok := stamp.Parse(text)
	return ok
}

// score is 0 for a delimiter that makes no table, and at most 1.5.
func score(shapes []shape) float64 {
	read, lines := map[int]float64{}, 0 // by width
	width := 0
	for _, s := range shapes {
		if s.digits == 0 {
			continue
		}
		lines++
		read[s.width] += float64(s.read) / float64(s.digits)
		if read[s.width] >= read[width] && s.read > 0 {
			width = s.width
		}
	}
	if width < 2 {
		return 0
	}
	share := read[width] / float64(lines)
	for _, s := range shapes {
		if s.width == width && s.values == 0 && s.words > 0 {
			return 1.5 * share
		}
	}
	// Without a header, it may have split only a title or a slip in one column.
	balance := 0
	for _, s := range shapes[slices.IndexFunc(shapes, func(s shape) bool { return s.width == width }):] {
		if s.width == width {
			balance++
		} else if s.width == 1 && s.digits > 0 {
			balance--
		}
	}
	if balance < 0 {
		return 0
	}
	return share
}

// commaEvidence tells one column of numbers such as 1,5 from two columns.
type commaEvidence struct {
	numbers, others int  // lines, from the first that is a number with a comma
	fractions       bool // such as 1,05 or -0,5, which two integers would not be
	oneName         bool // the line above is text without a comma
}

func (e *commaEvidence) add(line []byte) {
	line = bytes.TrimSpace(line)
	whole, fraction, hasComma := bytes.Cut(line, []byte{','})
	isNumber := false
	if len(line) < 64 && bytes.IndexByte(line, ' ') < 0 {
		_, isNumber = number.Parse(line, ',')
	}
	switch {
	case isNumber && hasComma && bytes.IndexByte(whole, '.') < 0:
		e.numbers++
		e.fractions = e.fractions || string(whole) == "-0" || len(fraction) > 1 && fraction[0] == '0'
	case isNumber || number.Missing(line):
	case e.numbers > 0:
		e.others++
	default:
		e.oneName = !bytes.ContainsAny(line, ",;\t")
	}
}

func (e *commaEvidence) oneColumn() bool {
	return e.numbers > 10*e.others && (e.fractions || e.oneName)
}
