package store

import (
	"context"

	"github.com/hdcd-go/hdcd/internal/pages"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// An Array is values in memory or in a scratch file. Several goroutines may read it
// and write different parts of it at once.
type Array struct {
	Held []float64     // nil if they are in the file
	File *scratch.File // nil if they are held
}

// Make readies the array for so many values, with arbitrary contents. It keeps
// memory that is large enough.
func (a *Array) Make(values int64, onDisk bool, dir string) (err error) {
	a.CloseFile()
	switch {
	case onDisk:
		a.Held = nil
		a.File, err = scratch.Create(dir, values)
	case int64(cap(a.Held)) < values:
		a.Held = pages.Slice(int(values))
	default:
		a.Held = a.Held[:values]
	}
	return err
}

// CloseFile gives back any scratch space.
func (a *Array) CloseFile() {
	if a.File != nil {
		a.File.Close()
		a.File = nil
	}
}

// ReadValues fills dst with the values from offset on.
func (a Array) ReadValues(dst []float64, offset int64) error {
	if a.File != nil {
		return a.File.ReadValues(dst, offset)
	}
	copy(dst, a.Held[offset:])
	return nil
}

// WriteValues stores src from offset on, unless it is already in that very place.
func (a Array) WriteValues(src []float64, offset int64) error {
	if a.File != nil {
		return a.File.WriteValues(src, offset)
	}
	if len(src) > 0 && &src[0] != &a.Held[offset] {
		copy(a.Held[offset:], src)
	}
	return nil
}

// Discard is for buffers that will not be read again. What runs next under the
// same budget must not find them still resident.
func (b Budget) Discard(buffers ...[]float64) {
	const negligible = 64 // one part in so many
	for _, buffer := range buffers {
		if b.Memory > 0 && Bytes(1, cap(buffer)) > b.Memory/negligible {
			pages.Release(buffer[:cap(buffer)])
		}
	}
}

// Transpose writes m to dst series by series, in one pass over its rows. rooms has
// a buffer for each active worker of the pool, all of one length. The progress goes to goal.
func Transpose(ctx context.Context, pool *parallel.Pool, dst Array, m Matrix, rooms [][]float64, goal float64) error {
	const ampleValues, ampleSeries = 1 << 21, 256
	width := min(m.p, ampleSeries)
	height, across := min(m.n, min(len(rooms[0]), ampleValues)/width), parallel.Tasks(m.p, width)
	tile := func(worker, number int) error {
		t, j := number/across*height, number%across*width
		rows, series := min(height, m.n-t), min(width, m.p-j)
		m.Mirror().CopyBlock(rooms[worker], rows, j, series, t, rows)
		err := m.Err()
		for i := 0; i < series && err == nil; i++ {
			err = dst.WriteValues(rooms[worker][i*rows:][:rows], int64(j+i)*int64(m.n)+int64(t))
		}
		return err
	}
	return pool.Run(ctx, parallel.Step{Do: tile, Count: parallel.Tasks(m.n, height) * across, Cells: int64(m.n) * int64(m.p), Goal: goal})
}
