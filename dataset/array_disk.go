package dataset

import (
	"io"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// leaveOnDisk is load for an array that is too large to hold. A file is read in
// place, and a pipe is copied to scratch.
func (a *arraySource) leaveOnDisk() error {
	source, h := io.ReaderAt(a.in.file), a.values.Header
	if a.in.file == nil {
		copied, size, err := copyToScratch(io.LimitReader(a.rest, h.Bytes()), a.in.opts.ScratchDir)
		if err != nil {
			return err
		}
		a.in.close()
		source, a.in.copied, h.Offset = copied, copied, 0
		if size < h.Bytes() {
			return h.Truncated(size)
		}
	}
	if a.n > math.MaxInt32 {
		return engine.CheckShape(math.MaxInt32, a.p)
	}
	rows, columns := int(a.n), a.p
	if !a.timeInRows {
		rows, columns = columns, rows
	}
	a.matrix, a.onDisk = a.in.opts.inBlocks(npy.File{Header: h, Source: source}, rows, columns, a.timeInRows), true
	return nil
}

// rowsAtOnce is how many rows of the array to copy at a time: more if they lie
// across the file.
func (a *arraySource) rowsAtOnce() int {
	values := int64(scratch.BufferValues)
	if a.onDisk && !a.timeInRows {
		values = max(values, min(a.in.opts.MaxMemory/8, 512*int64(a.p)))
	}
	return int(max(1, min(a.n, values/int64(a.p))))
}
