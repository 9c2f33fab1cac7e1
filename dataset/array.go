package dataset

import (
	"cmp"
	"context"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
	"github.com/hdcd-go/hdcd/engine"
)

// An arraySource yields the time points of a .npy file, whichever axis they are on.
type arraySource struct {
	in         *input
	rest       io.Reader // from the first value on
	values     *npy.Reader
	n          int64
	p          int
	timeInRows bool // in memory: each time point is contiguous

	loaded, onDisk bool
	matrix         engine.Matrix // once loaded
	infinite       bool          // it is in memory, and holds an infinity
	single         bool          // it is in memory as float32
	rows           matrixRows
	rec            record.Record
}

func (in *input) openArray(buf *text.Buffer) error {
	h, err := npy.ReadHeader(buf)
	if err != nil {
		return err
	}
	if in.file != nil && in.file.Size()-h.Offset < h.Bytes() {
		return h.Truncated(in.file.Size() - h.Offset)
	}
	rest := io.Reader(buf)
	if h.IsLongDouble() {
		if in.file == nil {
			h.Offset = 0
		}
		in.file, err = in.randomAccess(buf)
		if err != nil {
			return err
		}
		file := npy.File{Header: h, Source: in.file}
		if err := file.SettleLongDouble(); err != nil {
			return err
		}
		h, rest = file.Header, io.NewSectionReader(in.file, h.Offset, h.Bytes())
	}
	n, p, timeInRows := h.Rows, h.Columns, !h.Fortran
	if in.opts.SeriesInRows && !h.Vector {
		n, p, timeInRows = p, n, !timeInRows
	}
	if p > record.MaxColumns {
		return record.Errorf(ErrLimit, "%d series are beyond the limit of %d; if they are time points, change --series-in", p, record.MaxColumns)
	}
	in.opts.SeriesInRows = false // the source has dealt with it
	in.array = &arraySource{in: in, rest: rest, values: npy.NewReader(rest, h), n: n, p: int(p), timeInRows: timeInRows || p == 1}
	in.source, in.unit, in.knownRows = in.array, "row", n
	return nil
}

func (a *arraySource) Next() (*record.Record, error) {
	if int64(a.rec.Line) == a.n {
		return nil, io.EOF
	}
	if !a.loaded && !a.timeInRows {
		if err := a.load(context.Background()); err != nil {
			return nil, err
		}
	}
	a.rec.Line++
	a.rec.Pad(a.p)
	if !a.loaded {
		return &a.rec, a.values.Read(a.rec.Values)
	}
	a.rows.matrix, a.rows.height = a.matrix, a.rowsAtOnce()
	row, err := a.rows.next()
	copy(a.rec.Values, row)
	return &a.rec, err
}

// asTable returns the array as it lies in the file, without a copy, if there is
// nothing to choose, drop or report. Otherwise it is left to be read by rows.
// An infinity in an array on disk is left for the detector to find.
func (a *arraySource) asTable(ctx context.Context) (*Table, error) {
	if opts := a.in.opts; opts.isLong() || opts.Repeats != NoRepeats || opts.Time != "" || len(opts.Columns)+len(opts.Exclude)+len(opts.Missing) > 0 {
		return nil, nil
	}
	if err := a.load(ctx); err != nil {
		return nil, err
	}
	if a.infinite {
		return nil, nil
	}
	if empty, err := a.hasEmptySeries(ctx); empty || err != nil {
		return nil, err
	}
	t := &Table{Matrix: a.matrix, single: a.single, Names: make([]string, a.p), Columns: make([]int, a.p)}
	if a.onDisk && a.in.origin != nil && a.in.file == a.in.origin {
		t.file = callersFile{}
	} else if a.onDisk && a.in.copied != nil {
		t.file, a.in.copied = a.in.copied, nil
	}
	for j := range a.p {
		t.Names[j], t.Columns[j] = defaultName(j), j
	}
	return t, nil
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
