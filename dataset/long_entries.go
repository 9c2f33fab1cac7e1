package dataset

import (
	"cmp"
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// entries keeps the rows of a file in long format, on disk once they are many.
type entries struct {
	opts  *Options
	count int
	held  []entry
	disk  *diskRows
	err   error // of reading them back
}

// entryValues is the width of an entry on disk.
const entryValues = 4

func (e *entries) add(next entry) (err error) {
	e.count++
	if e.disk != nil {
		return e.write(next)
	}
	// The matrix needs room too, and a growing slice is copied.
	e.held = append(e.held, next)
	if e.opts.holds(2 * entryValues * int64(e.count)) {
		return nil
	}
	e.disk, err = newDiskRows(e.opts.ScratchDir, 0)
	for i := 0; i < len(e.held) && err == nil; i++ {
		err = e.write(e.held[i])
	}
	e.held = nil
	return err
}

func (e *entries) write(next entry) error {
	return e.disk.add([]float64{float64(next.time), float64(next.series), float64(next.line), next.value}, entryValues)
}

// all yields the entries in the file's order. Check err afterwards.
func (e *entries) all(yield func(entry) bool) {
	if e.disk != nil {
		e.err = cmp.Or(e.err, e.disk.flush())
	}
	for i := 0; i < e.count && e.err == nil; i++ {
		var next entry
		if e.disk == nil {
			next = e.held[i]
		} else if row, err := e.disk.row(i); err == nil {
			next = entry{int32(row[0]), int32(row[1]), int(row[2]), row[3]}
		} else {
			e.err = err
			return
		}
		if !yield(next) {
			return
		}
	}
}

// fillInBands gives t a matrix of n rows, by having fill write as many at a time
// as fit in memory. They come to it as NaN. It needs room for so many values a row.
func (e *entries) fillInBands(ctx context.Context, t *Table, n, rowValues int, fill func(band []float64, first int) error) (err error) {
	const leastValues = 1 << 12
	p, height := len(t.Names), n
	s := &store{opts: e.opts}
	defer s.free()
	if !e.opts.holds(int64(n) * int64(rowValues)) {
		height = int(max(1, min(int64(n), max(leastValues, e.opts.MaxMemory/8)/int64(rowValues))))
		if err := s.moveToDisk(int64(n) * int64(p)); err != nil {
			return err
		}
	}
	band := make([]float64, height*p)
	for first := 0; first < n; first += height {
		band = band[:min(height, n-first)*p]
		for i := range band {
			band[i] = math.NaN()
		}
		if err := fill(band, first); err != nil || e.err != nil || ctx.Err() != nil {
			return cmp.Or(e.err, err, ctx.Err())
		}
		if s.disk == nil {
			t.Matrix = engine.TimeInRows(band, n, p)
			return nil
		}
		if err := s.disk.add(band, p); err != nil {
			return err
		}
	}
	return s.fill(ctx, t, selection{count: n}, selection{count: p}, true)
}
