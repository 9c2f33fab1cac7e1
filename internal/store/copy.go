package store

import (
	"cmp"

	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/kernels"
)

// CopyRows writes the time points first to first+count-1 to dst, as rows of p values.
func (m Matrix) CopyRows(dst []float64, first, count int) {
	m.CopyBlock(dst, m.p, first, count, 0, m.p)
}

// CopySeries writes the series first to first+count-1 to dst, as rows of n values.
func (m Matrix) CopySeries(dst []float64, first, count int) {
	m.Mirror().CopyBlock(dst, m.n, first, count, 0, m.n)
}

// InBlocks reports whether the values come from a BlockReader, so that At is slow
// and every copy is a read.
func (m Matrix) InBlocks() bool { return m.blocks != nil }

// HeldByRows reports whether the values lie in memory, row after row.
func (m Matrix) HeldByRows() bool { return m.gonum == nil && m.feature == nil && m.seriesStride == 1 }

// ReadsAlongTime reports whether the values come in blocks, series by series.
func (m Matrix) ReadsAlongTime() bool { return m.blocks != nil && m.blocks.timeInColumns }

// RowsAtOnce returns the fewest rows worth asking CopyRows for. Beyond eight
// rows, they take at most an eighth of the budget.
func (m Matrix) RowsAtOnce() int {
	const wholeCacheLines, longRun = 8, 1024 // even if time runs along them
	if m.blocks == nil {
		return wholeCacheLines
	}
	rows := int64(scratch.BufferValues / max(1, m.p))
	if m.ReadsAlongTime() {
		rows = max(rows, min(longRun, cmp.Or(m.Budget().Memory, defaultMemory)/8/(8*int64(m.p))))
	}
	return int(max(wholeCacheLines, rows))
}

// Mirror swaps time and series, so that one block copy serves both directions.
func (m Matrix) Mirror() Matrix {
	m.n, m.p, m.timeStride, m.seriesStride = m.p, m.n, m.seriesStride, m.timeStride
	m.mirrored = !m.mirrored
	return m
}

// InPlace returns the caller's own data from time t and series j on, with its stride,
// if that lies in rows of float64. Otherwise it returns nil.
func (m *Matrix) InPlace(t, j int) ([]float64, int) {
	if m.f64 == nil || m.seriesStride != 1 || m.feature != nil {
		return nil, 0
	}
	return m.f64[t*m.timeStride+j:], m.timeStride
}

// Block returns rows from time t of the series from j, with their stride. It is
// the caller's own data if that lies in rows of float64, or else a copy in buffer.
func (m Matrix) Block(buffer []float64, stride, t, rows, j, columns int) ([]float64, int) {
	if values, stride := m.InPlace(t, j); values != nil {
		return values, stride
	}
	m.CopyBlock(buffer, stride, t, rows, j, columns)
	return buffer, stride
}

// CopyBlock writes rows from time t of the series from j to dst, whose rows are stride apart.
func (m Matrix) CopyBlock(dst []float64, stride, t, rows, j, columns int) {
	if rows == 0 || columns == 0 {
		return
	}
	corner := t*m.timeStride + j*m.seriesStride
	switch {
	case m.f64 != nil && m.seriesStride == 1:
		for r := range rows {
			copy(dst[r*stride:][:columns], m.f64[corner+r*m.timeStride:])
		}
	case m.f64 != nil:
		kernels.Transpose(dst, stride, m.f64[corner:], m.seriesStride, columns, rows)
	case m.f32 != nil:
		widen(dst, stride, m.f32[corner:], m.timeStride, m.seriesStride, rows, columns)
	case m.blocks != nil && m.mirrored == m.blocks.timeInColumns:
		m.blocks.copyBlock(dst, stride, t, rows, j, columns, false)
	case m.blocks != nil:
		m.blocks.copyBlock(dst, stride, j, columns, t, rows, true)
	default:
		for r := range rows {
			for c := range columns {
				if m.mirrored {
					dst[r*stride+c] = m.gonum.At(j+c, t+r)
				} else {
					dst[r*stride+c] = m.gonum.At(t+r, j+c)
				}
			}
		}
	}
	for r := 0; r < rows && m.feature != nil; r++ {
		m.feature(dst[r*stride:][:columns])
	}
}

// widen copies float32 in bands narrow enough that a strided source stays in cache.
func widen(dst []float64, dstStride int, src []float32, rowStride, columnStride, rows, columns int) {
	band := 64
	if columnStride == 1 {
		band = columns
	}
	for first := 0; first < columns; first += band {
		for r := range rows {
			at := r*rowStride + first*columnStride
			row := dst[r*dstStride+first:][:min(band, columns-first)]
			for c := range row {
				row[c] = float64(src[at])
				at += columnStride
			}
		}
	}
}
