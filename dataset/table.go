package dataset

import (
	"cmp"
	"io"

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
	// Units has the unit of each series, or is nil if the format gives none.
	Units []Unit
	// TimeName is the name of the column that labels the rows, if it has one.
	TimeName string
	// Notes say what was guessed or dropped, one sentence each.
	Notes []string

	times    labels
	reversed bool // times are in the file's order, and the matrix is not
	single   bool // the matrix is of float32

	file io.Closer // under the matrix, if that is read in blocks
}

// A Unit is what a series is measured in.
type Unit struct {
	Name string // such as ns/op
	// Better is 1 if higher values are better, -1 if lower ones are, and 0 if
	// that is not known.
	Better int
}

// Time returns the label of a row of the matrix as the file spells it, or "" if
// it has none.
func (t *Table) Time(row int) string {
	if row < 0 || row >= t.times.count {
		return ""
	}
	if t.reversed {
		row = t.times.count - 1 - row
	}
	return string(t.times.at(row))
}

// Memory returns about how many bytes the table holds. Take them from a limit for
// the whole program to get the [engine.Budget] of a detector.
func (t *Table) Memory() int64 {
	const perSeries = 16 + 8 + 16 // a name's header, its column, and rounding
	n, p := t.Matrix.Dims()
	bytes := t.times.bytes + perSeries*int64(p)
	for _, name := range t.Names {
		bytes += int64(len(name))
	}
	switch values := int64(n) * int64(p); {
	case t.single:
		bytes += 4 * values
	case !t.Matrix.InBlocks():
		bytes += 8 * values
	}
	return bytes
}

// Err reports a failure to read a table that is not in memory, after which its
// values and labels are not to be trusted.
func (t *Table) Err() error { return cmp.Or(t.Matrix.Err(), t.times.shelf.failure()) }

// Close releases the files of a table that was beyond Options.MaxMemory, which
// otherwise wait for the garbage collector. It does nothing to any other, or to nil.
func (t *Table) Close() error {
	if t == nil {
		return nil
	}
	var err error
	if t.times.close(); t.file != nil {
		err, t.file = t.file.Close(), nil
	}
	return err
}
