package dataset

import (
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// guesses checks, against every row, what the sample said of the columns that
// are not series.
type guesses struct {
	texts    []textColumn
	counters []counterColumn
}

// A textColumn was left out for having too few numbers.
type textColumn struct {
	column         int
	numbers, words int
	firstWord      string
	line           int // of that
}

// A counterColumn was taken for an index or a time because it ran one way.
type counterColumn struct {
	column int
	trend  direction
}

// A notAnIndex is a counterColumn that turned out to be a series.
type notAnIndex struct {
	column int
	name   string
}

func (e *notAnIndex) Error() string {
	return fmt.Sprintf("column %.60q runs one way at first, like an index, but later does not; --time %.60[1]q makes it the label of the rows, and --time none a series", e.name)
}

func (e *notAnIndex) Unwrap() error { return ErrAmbiguous }

func (l *layout) newGuesses() (g guesses) {
	for _, j := range l.texts {
		g.texts = append(g.texts, textColumn{column: j})
	}
	for _, j := range l.counters {
		if l.long < 0 && l.in.opts.Time == "" && !slices.Contains(l.series, j) {
			g.counters = append(g.counters, counterColumn{column: j})
		}
	}
	return g
}

// watch takes note of a good row. Input that need not end is judged as it goes.
func (r *rowReader) watch(rec *record.Record) error {
	const enoughNumbers = 2 * fewRows
	for i := range r.guesses.counters {
		c := &r.guesses.counters[i]
		c.trend.add(anyNumber(rec, c.column), rec.Line)
	}
	for i := range r.guesses.texts {
		c := &r.guesses.texts[i]
		switch text := rec.Text(c.column); {
		case !math.IsNaN(rec.Values[c.column]), len(text) > 0 && !startsWord(text) && !math.IsNaN(anyNumber(rec, c.column)):
			c.numbers++
		case !isMissing(text, r.in.opts.Missing):
			c.words++
			if c.words == 1 {
				c.firstWord, c.line = string(text), rec.Line
			}
		}
		if r.in.live() && c.numbers >= enoughNumbers && hasShareOfNumbers(c.numbers, c.words) {
			return r.notText(c)
		}
	}
	if r.marks.tentative {
		return r.watchMarks(rec)
	}
	return nil
}

// startsWord is a quick test for most text that is no number, nor true or false.
func startsWord(text []byte) bool {
	first := text[0] | 0x20
	return first-'a' < 26 && first != 't' && first != 'f'
}

// checkGuesses is called after the last row.
func (r *rowReader) checkGuesses() error {
	for i := range r.guesses.texts {
		if c := &r.guesses.texts[i]; hasShareOfNumbers(c.numbers, c.words) {
			return r.notText(c)
		}
	}
	if r.marks.tentative && r.marks.doubt != nil {
		return r.marks.doubt
	}
	if r.handsOn { // its rows are gone, so it has a note instead
		return nil
	}
	return r.failedCounter()
}

func (r *rowReader) failedCounter() error {
	for _, c := range r.guesses.counters {
		if c.trend.count > len(r.body) && c.trend.count >= 4*fewRows && !c.trend.isStrict() {
			return &notAnIndex{c.column, r.columns.names[c.column]}
		}
	}
	return nil
}

func (r *rowReader) notText(c *textColumn) error {
	return record.Errorf(ErrFormat, "%s %d, column %.60q: %.40q is not a number, but %d of the column's %d values are; --missing makes it a missing value, and --exclude drops the column",
		r.in.unit, c.line, r.columns.names[c.column], c.firstWord, c.numbers, c.numbers+c.words)
}
