package dataset

import (
	"io"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// matrixRows yields the time points of a matrix in turn. It copies many at once,
// which is quick wherever the matrix is and whichever way it lies.
type matrixRows struct {
	matrix engine.Matrix
	height int // the rows to copy at once, if more than fill a buffer
	taken  int

	buffer, left []float64
}

// next returns a row that is valid until the next call, or io.EOF.
func (r *matrixRows) next() ([]float64, error) {
	n, p := r.matrix.Dims()
	if r.taken == n {
		return nil, io.EOF
	}
	if len(r.left) == 0 {
		count := min(max(r.height, scratch.BufferValues/p, 1), n-r.taken)
		r.buffer = slices.Grow(r.buffer[:0], count*p)
		r.left = r.buffer[:count*p]
		r.matrix.CopyRows(r.left, r.taken, count)
	}
	row := r.left[:p:p]
	r.left, r.taken = r.left[p:], r.taken+1
	return row, r.matrix.Err()
}
