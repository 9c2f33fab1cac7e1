package dataset

import "github.com/hdcd-go/hdcd/engine"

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

	times []string
}

// Time returns the label of a row of the matrix, or "" if it has none.
func (t *Table) Time(row int) string {
	if row < 0 || row >= len(t.times) {
		return ""
	}
	return t.times[row]
}
