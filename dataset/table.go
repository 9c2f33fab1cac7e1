package dataset

import (
	"bytes"

	"github.com/hdcd-go/hdcd/engine"
)

// A Table is a matrix with the labels that its file gave it. Names and times
// are the file's own text: escape them before they reach a terminal.
type Table struct {
	// Matrix holds the values in time order. NaN marks a missing one.
	Matrix engine.Matrix
	// Names has the name of each series.
	Names []string
	// Columns has the position of each series in the file, from 0.
	Columns []int
	// TimeName is the name of the column that labels the rows, if it has one.
	TimeName string
	// Notes say what was guessed or dropped, one sentence each.
	Notes []string

	times    labels
	reversed bool // times are in the file's order, and the matrix is not
}

// Time returns the label of a row of the matrix as the file spells it, or "" if
// it has none.
func (t *Table) Time(row int) string { return string(t.label(row)) }

func (t *Table) label(row int) []byte {
	if row < 0 || row >= t.times.count {
		return nil
	}
	if t.reversed {
		row = t.times.count - 1 - row
	}
	return t.times.at(row)
}

// labels packs one short text for each row, at two bytes beyond the text itself.
type labels struct {
	blocks []*labelBlock
	count  int
}

const (
	labelsPerBlock = 256
	maxLabel       = 255 // bytes
)

type labelBlock struct {
	text []byte
	ends [labelsPerBlock + 1]uint16
}

func (l *labels) add(label []byte) {
	i := l.count % labelsPerBlock
	if i == 0 {
		l.blocks = append(l.blocks, &labelBlock{text: make([]byte, 0, labelsPerBlock*min(len(label), maxLabel))})
	}
	if len(label) > maxLabel {
		label = bytes.ToValidUTF8(label[:maxLabel], nil)
	}
	b := l.blocks[len(l.blocks)-1]
	b.text = append(b.text, label...)
	b.ends[i+1] = uint16(len(b.text))
	l.count++
}

func (l *labels) at(row int) []byte {
	b, i := l.blocks[row/labelsPerBlock], row%labelsPerBlock
	return b.text[b.ends[i]:b.ends[i+1]]
}
