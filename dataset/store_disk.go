package dataset

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// diskRows keeps rows in a scratch file. Like a store's, they may grow wider.
type diskRows struct {
	file    *scratch.File
	runs    []run
	rows    int
	written int64
	pending []float64

	window      []float64 // the rows that were last read
	windowStart int
}

// A run is the consecutive rows of one width.
type run struct {
	first, width int
	offset       int64
}

func newDiskRows(dir string, expected int64) (*diskRows, error) {
	file, err := scratch.Create(dir, expected)
	return &diskRows{file: file}, err
}

// add appends whole rows of the given width.
func (d *diskRows) add(values []float64, width int) error {
	if len(values) == 0 {
		return nil
	}
	if len(d.runs) == 0 || d.runs[len(d.runs)-1].width != width {
		d.runs = append(d.runs, run{d.rows, width, d.written + int64(len(d.pending))})
	}
	d.rows += len(values) / width
	for part := range slices.Chunk(values, scratch.BufferValues) {
		d.pending = append(d.pending, part...)
		if len(d.pending) >= scratch.BufferValues {
			if err := d.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *diskRows) flush() error {
	err := d.file.WriteValues(d.pending, d.written)
	d.written, d.pending = d.written+int64(len(d.pending)), d.pending[:0]
	return err
}

// row returns a row that has been flushed, until the next call. It reads the rows
// around it too, so that going through them either way is quick.
func (d *diskRows) row(i int) ([]float64, error) {
	k := sort.Search(len(d.runs), func(k int) bool { return d.runs[k].first > i })
	r, end := d.runs[k-1], d.rows
	if k < len(d.runs) {
		end = d.runs[k].first
	}
	height := max(1, scratch.BufferValues/r.width)
	start := i - (i-r.first)%height
	if d.window == nil || start != d.windowStart {
		size := min(height, end-start) * r.width
		d.window, d.windowStart = slices.Grow(d.window[:0], size)[:size], start
		if err := d.file.ReadValues(d.window, r.offset+int64(start-r.first)*int64(r.width)); err != nil {
			return nil, err
		}
	}
	return d.window[(i-start)*r.width:][:r.width], nil
}

// A selection picks rows or columns, in order.
type selection struct {
	count    int
	kept     []int // nil for the first count
	reversed bool
}

func (c selection) at(i int) int {
	if c.reversed {
		i = c.count - 1 - i
	}
	if c.kept != nil {
		return c.kept[i]
	}
	return i
}

func (c selection) isAll(total int) bool {
	return c.count == total && !c.reversed && slices.IsSorted(c.kept)
}

// arrange returns a file of the chosen rows and columns, padded with NaN where a
// row was narrower. It is the rows' own file if that is already so, and is the
// caller's to close.
func (d *diskRows) arrange(ctx context.Context, dir string, rows, columns selection) (file *scratch.File, err error) {
	if err := d.flush(); err != nil {
		return nil, err
	}
	if len(d.runs) == 1 && rows.isAll(d.rows) && columns.isAll(d.runs[0].width) {
		file, d.file = d.file, nil
		return file, nil
	}
	out, err := newDiskRows(dir, int64(rows.count)*int64(columns.count))
	if err != nil {
		return nil, err
	}
	defer out.close()
	picked := make([]float64, columns.count)
	for i := range rows.count {
		row, err := d.row(rows.at(i))
		if err != nil {
			return nil, err
		}
		for k := range picked {
			picked[k] = math.NaN()
			if columns.at(k) < len(row) {
				picked[k] = row[columns.at(k)]
			}
		}
		if err := cmp.Or(out.add(picked, len(picked)), ctx.Err()); err != nil {
			return nil, err
		}
	}
	return out.arrange(ctx, dir, selection{count: rows.count}, selection{count: columns.count})
}

func (d *diskRows) close() {
	if d != nil && d.file != nil {
		d.file.Close()
	}
}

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
