package scratch

import "sync"

// A Reader is an array of values that can be read anywhere, by several
// goroutines at once.
type Reader interface {
	ReadValues(dst []float64, offset int64) error
}

// A Grid views an array as rows of Width values. It is an engine.BlockReader.
type Grid struct {
	Reader
	Width int
}

// worthSkipping is the fewest values that take longer to read than a system call.
const worthSkipping = 512

// ReadBlock fills dst with a block, row after row.
func (g Grid) ReadBlock(dst []float64, row, rows, column, columns int) error {
	corner := int64(row)*int64(g.Width) + int64(column)
	if columns == g.Width {
		return g.ReadValues(dst[:rows*columns], corner)
	}
	if rows > 1 && g.Width-columns < worthSkipping && g.Width <= BufferValues {
		return g.readThrough(dst, corner, rows, columns)
	}
	for r := range rows {
		if err := g.ReadValues(dst[r*columns:][:columns], corner+int64(r)*int64(g.Width)); err != nil {
			return err
		}
	}
	return nil
}

// readThrough reads whole rows, and keeps the columns that are wanted.
func (g Grid) readThrough(dst []float64, corner int64, rows, columns int) error {
	buffer := Borrow()
	defer buffer.Return()
	for first, step := 0, len(buffer)/g.Width; first < rows; first += step {
		count := min(step, rows-first)
		if err := g.ReadValues(buffer[:(count-1)*g.Width+columns], corner+int64(first)*int64(g.Width)); err != nil {
			return err
		}
		for r := range count {
			copy(dst[(first+r)*columns:][:columns], buffer[r*g.Width:])
		}
	}
	return nil
}

// BufferValues is enough to repay a system call, and stays in the second-level cache.
const BufferValues = 1 << 15

// A Buffer holds values on their way between a file and their place.
type Buffer [BufferValues]float64

var buffers = sync.Pool{New: func() any { return new(Buffer) }}

// Borrow returns a buffer with arbitrary contents.
func Borrow() *Buffer { return buffers.Get().(*Buffer) }

// Return ends the loan.
func (b *Buffer) Return() { buffers.Put(b) }
