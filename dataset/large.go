package dataset

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// holds reports whether so many values may be kept in memory.
func (o *Options) holds(values int64) bool { return o.MaxMemory <= 0 || values <= o.MaxMemory/8 }

// inBlocks views the rows × columns values of r, with the options' scratch folder.
func (o *Options) inBlocks(r scratch.Reader, rows, columns int, timeInRows bool) engine.Matrix {
	grid := scratch.Grid{Reader: r, Width: columns}
	m := engine.BlocksTimeInColumns(grid, columns, rows)
	if timeInRows {
		m = engine.BlocksTimeInRows(grid, rows, columns)
	}
	return m.Within(engine.Budget{Memory: m.Budget().Memory, ScratchDir: o.ScratchDir})
}

// fill gives t the chosen rows and columns of a store that went to disk.
func (s *store) fill(ctx context.Context, t *Table, rows, columns selection, timeInRows bool) error {
	file, err := s.disk.arrange(ctx, s.opts.ScratchDir, rows, columns)
	if err == nil {
		t.Matrix, t.file = s.opts.inBlocks(file, rows.count, columns.count, timeInRows), file
	}
	return err
}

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
		if source, a.in.copied, h.Offset = copied, copied, 0; size < h.Bytes() {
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

// copyPipe holds the rest of a pipe if it is short, and otherwise copies it to scratch.
func (in *input) copyPipe(r io.Reader) (*io.SectionReader, error) {
	most := in.opts.MaxMemory/4 + 1
	start, err := io.ReadAll(io.LimitReader(r, most))
	if err != nil || int64(len(start)) < most {
		return io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))), err
	}
	file, size, err := copyToScratch(io.MultiReader(bytes.NewReader(start), r), in.opts.ScratchDir)
	in.close() // an archive's copy has been read to its end
	in.copied = file
	return io.NewSectionReader(file, 0, size), err
}

func copyToScratch(r io.Reader, dir string) (*scratch.File, int64, error) {
	file, err := scratch.Create(dir, 0)
	if err != nil {
		return nil, 0, err
	}
	size, err := io.Copy(io.NewOffsetWriter(file, 0), r)
	if err != nil {
		file.Close()
		return nil, 0, err
	}
	return file, size, nil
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

// hasEmptySeries reports whether a series has no value. It reads rows only until
// each has shown one.
func (a *arraySource) hasEmptySeries(ctx context.Context) (bool, error) {
	empty := make([]int, a.p)
	for j := range empty {
		empty[j] = j
	}
	var block []float64
	for t, rows := 0, 1; t < int(a.n) && len(empty) > 0 && ctx.Err() == nil; t, rows = t+rows, 2*rows {
		rows = min(rows, a.rowsAtOnce(), int(a.n)-t)
		block = slices.Grow(block[:0], rows*a.p)[:rows*a.p]
		a.matrix.CopyRows(block, t, rows)
		for row := range slices.Chunk(block, a.p) {
			empty = slices.DeleteFunc(empty, func(j int) bool { return !math.IsNaN(row[j]) })
		}
	}
	return len(empty) > 0, cmp.Or(a.matrix.Err(), ctx.Err())
}
