package dataset

import (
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
	values      *npy.Reader
	n           int64
	p           int
	timeInRows  bool // in memory: each time point is contiguous
	sizeChecked bool
	held        []float64 // all the values, once loaded
	rec         record.Record
}

func (in *input) openArray(buf *text.Buffer) error {
	h, err := npy.ReadHeader(buf)
	if err != nil {
		return err
	}
	if in.file != nil && in.file.Size()-h.Offset < h.Bytes() {
		return h.Truncated(in.file.Size() - h.Offset)
	}
	n, p, timeInRows := h.Rows, h.Columns, !h.Fortran
	if in.opts.SeriesInRows && !h.Vector {
		n, p, timeInRows = p, n, !timeInRows
	}
	if p > record.MaxColumns {
		return record.Errorf(ErrLimit, "%d series are beyond the limit of %d; if they are time points, change --series-in", p, record.MaxColumns)
	}
	in.opts.SeriesInRows = false // the source has dealt with it
	in.array = &arraySource{values: npy.NewReader(buf, h), n: n, p: int(p), timeInRows: timeInRows || p == 1, sizeChecked: in.file != nil}
	in.source, in.unit, in.knownRows = in.array, "row", n
	return nil
}

// load reads all the values. Unless the file is known to be long enough, memory
// grows only as they arrive.
func (a *arraySource) load() error {
	count := a.n * int64(a.p)
	var s store
	defer s.free()
	if a.sizeChecked {
		s.reserve(count, 1)
	}
	for left := count; left > 0; {
		part := s.extend(int(min(left, blockValues)), 1)
		if err := a.values.Read(part); err != nil {
			return err
		}
		left -= int64(len(part))
	}
	a.held = s.join(1)
	return nil
}

func (a *arraySource) matrix() engine.Matrix {
	if a.timeInRows {
		return engine.TimeInRows(a.held, int(a.n), a.p)
	}
	return engine.TimeInColumns(a.held, int(a.n), a.p)
}

func (a *arraySource) Next() (*record.Record, error) {
	row := a.rec.Line
	if int64(row) == a.n {
		return nil, io.EOF
	}
	if a.held == nil && !a.timeInRows {
		if err := a.load(); err != nil {
			return nil, err
		}
	}
	a.rec.Line++
	a.rec.Pad(a.p)
	if a.held == nil {
		return &a.rec, a.values.Read(a.rec.Values)
	}
	m := a.matrix()
	for j := range a.rec.Values {
		a.rec.Values[j] = m.At(row, j)
	}
	return &a.rec, nil
}

// asTable returns the array as it lies in the file, without a copy, if there is
// nothing to choose, drop or report. Otherwise it is left to be read by rows.
func (a *arraySource) asTable(opts *Options) (*Table, error) {
	if opts.isLong() || opts.Time != "" || len(opts.Columns)+len(opts.Exclude)+len(opts.Missing) > 0 {
		return nil, nil
	}
	if err := a.load(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(a.held, func(v float64) bool { return math.Abs(v) > math.MaxFloat64 }) {
		return nil, nil
	}
	t := &Table{Matrix: a.matrix()}
	for j := range a.p {
		row := 0
		for int64(row) < a.n && math.IsNaN(t.Matrix.At(row, j)) {
			row++
		}
		if int64(row) == a.n {
			return nil, nil
		}
		t.Names, t.Columns = append(t.Names, defaultName(j)), append(t.Columns, j)
	}
	return t, nil
}
