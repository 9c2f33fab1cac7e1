package store

import (
	"fmt"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/kernels"
)

// A BlockReader is an engine.BlockReader.
type BlockReader interface {
	ReadBlock(dst []float64, row, rows, column, columns int) error
}

// ViewBlocks views a table that is read in blocks as they are needed.
func ViewBlocks(r BlockReader, n, p int, timeInColumns bool) Matrix {
	switch {
	case r == nil:
		return Matrix{err: fmt.Errorf("%w: the block reader is nil", failure.ErrShape)}
	case n < 0 || p < 0:
		return Matrix{err: fmt.Errorf("%w: %d time points of %d series", failure.ErrShape, n, p)}
	}
	source := &blockSource{reader: r, rows: n, columns: p, timeInColumns: timeInColumns}
	if timeInColumns {
		source.rows, source.columns = p, n
	}
	return Matrix{n: n, p: p, gonum: source, blocks: source}.Within(Budget{Memory: defaultMemory})
}

// A blockSource stands between a matrix and its reader. It keeps the first
// error, after which every value reads as 0, so that loops need not check.
type blockSource struct {
	reader        BlockReader
	rows, columns int // the reader's
	timeInColumns bool
	failure       failure.First

	mutex sync.Mutex
	pages []page // for At
}

func (s *blockSource) read(dst []float64, row, rows, column, columns int) {
	dst = dst[:rows*columns]
	if s.failure.Err() == nil {
		s.failure.Note(s.reader.ReadBlock(dst, row, rows, column, columns))
	}
	if s.failure.Err() != nil {
		clear(dst)
	}
}

// copyBlock writes a block of the reader's table to dst, or its transpose.
func (s *blockSource) copyBlock(dst []float64, stride, row, rows, column, columns int, transpose bool) {
	if !transpose && (stride == columns || rows == 1) || transpose && (rows == 1 && stride == 1 || columns == 1) {
		s.read(dst, row, rows, column, columns)
		return
	}
	buffer := scratch.Borrow()
	defer buffer.Return()
	width := min(columns, max(1024, len(buffer)/rows))
	for r, height := 0, len(buffer)/width; r < rows; r += height {
		for c := 0; c < columns; c += width {
			h, w := min(height, rows-r), min(width, columns-c)
			s.read(buffer[:], row+r, h, column+c, w)
			if transpose {
				kernels.Transpose(dst[c*stride+r:], stride, buffer[:], w, h, w)
				continue
			}
			for i := range h {
				copy(dst[(r+i)*stride+c:][:w], buffer[i*w:])
			}
		}
	}
}

// A page is a run of the reader's values: part of a row, or several short rows.
type page struct {
	row, column int
	values      []float64
}

const pageValues, pageCount = 256, 1021 // a prime, so that no stride fills only some slots

// At serves single values from the pages that were last read.
func (s *blockSource) At(t, j int) float64 {
	if s.timeInColumns {
		t, j = j, t
	}
	height, across := max(1, pageValues/s.columns), (s.columns+pageValues-1)/pageValues
	row, column := t-t%height, j-j%pageValues
	width := min(pageValues, s.columns-column)

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.pages == nil {
		s.pages = make([]page, pageCount)
	}
	p := &s.pages[(uint(t/height)*uint(across)+uint(j/pageValues))%pageCount]
	if p.values == nil || p.row != row || p.column != column {
		*p = page{row, column, Resized(p.values, pageValues)}
		s.read(p.values, row, min(height, s.rows-row), column, width)
	}
	return p.values[(t-row)*width+j-column]
}

func (s *blockSource) failed() error { return s.failure.Err() }

func (s *blockSource) Dims() (n, p int) {
	if s.timeInColumns {
		return s.columns, s.rows
	}
	return s.rows, s.columns
}

func (s *blockSource) T() mat.Matrix { return mat.Transpose{Matrix: s} }
