package engine

import (
	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/store"
)

// A Matrix is a read-only view of n time points of p series. It refers to the
// caller's data, and never copies or modifies it. NaN marks a missing value.
//
// A constructor given the wrong amount of data returns a matrix whose Err says
// so, and every detector returns that error.
type Matrix store.Matrix

// TimeInRows views data as n rows of p values: data[t*p+j] is series j at time t.
func TimeInRows[T float32 | float64](data []T, n, p int) Matrix {
	return Matrix(store.View(data, n, p, false))
}

// TimeInColumns views data as p rows of n values: data[j*n+t] is series j at
// time t. As everywhere, the number of time points comes first.
func TimeInColumns[T float32 | float64](data []T, n, p int) Matrix {
	return Matrix(store.View(data, n, p, true))
}

// GonumTimeInRows views a gonum matrix whose rows are time points.
func GonumTimeInRows(a mat.Matrix) Matrix { return Matrix(store.ViewGonum(a)) }

// GonumTimeInColumns views a gonum matrix whose columns are time points.
func GonumTimeInColumns(a mat.Matrix) Matrix { return GonumTimeInRows(mat.Transpose{Matrix: a}) }

// A BlockReader reads rectangles of a table that need not fit in memory.
type BlockReader interface {
	// ReadBlock fills dst, row after row, with rows × columns values whose first
	// is at (row, column). NaN marks a missing value.
	//
	// Several goroutines may call it at once. A value may be asked for many
	// times, and must not change. Blocks are shaped for a table that is stored by
	// rows, so present one that is stored by columns as its transpose.
	ReadBlock(dst []float64, row, rows, column, columns int) error
}

// BlocksTimeInRows views a table of n rows and p columns, which is read in
// blocks as they are needed. Its first failure becomes the matrix's Err, and
// every detector's error. Unless [Matrix.Within] says otherwise, a detector
// works on it within 256 MiB.
func BlocksTimeInRows(r BlockReader, n, p int) Matrix {
	return Matrix(store.ViewBlocks(r, n, p, false))
}

// BlocksTimeInColumns is BlocksTimeInRows for a table of p rows and n columns.
func BlocksTimeInColumns(r BlockReader, n, p int) Matrix {
	return Matrix(store.ViewBlocks(r, n, p, true))
}

// Dims returns the number of time points and of series.
func (m Matrix) Dims() (n, p int) { return store.Matrix(m).Dims() }

// Err reports a matrix that was built from the wrong amount of data, or whose
// BlockReader has failed. Values then read as 0, so code that reads them must
// check Err before it answers.
func (m Matrix) Err() error { return store.Matrix(m).Err() }

// At returns series j at time t.
func (m Matrix) At(t, j int) float64 { return (*store.Matrix)(&m).At(t, j) }

// CopyRows writes the time points first to first+count-1 to dst, as rows of p values.
func (m Matrix) CopyRows(dst []float64, first, count int) {
	store.Matrix(m).CopyRows(dst, first, count)
}

// CopySeries writes the series first to first+count-1 to dst, as rows of n values.
func (m Matrix) CopySeries(dst []float64, first, count int) {
	store.Matrix(m).CopySeries(dst, first, count)
}

// InBlocks reports whether the values come from a BlockReader, so that At is slow
// and every copy is a read.
func (m Matrix) InBlocks() bool { return store.Matrix(m).InBlocks() }

// RowsAtOnce returns the fewest rows worth asking CopyRows for. Beyond eight
// rows, they take at most an eighth of the budget.
func (m Matrix) RowsAtOnce() int { return store.Matrix(m).RowsAtOnce() }

// Alternate splits m into two views: the time points 0, 2, 4, … and 1, 3, 5, …
func (m Matrix) Alternate() (first, second Matrix) {
	even, odd := store.Matrix(m).Alternate()
	return Matrix(even), Matrix(odd)
}
