package dataset

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/pages"
)

// A store keeps rows in memory. Where their number is known it
// fills one array. Otherwise it fills blocks and joins them at the end, giving
// each back to the system once it is copied, so the peak is little more than
// the matrix either way. Rows that outgrow Options.MaxMemory go to disk instead.
type store struct {
	opts   *Options
	disk   *diskRows
	blocks []block
	rows   int
}

type block struct {
	values  []float64
	width   int
	release func()
}

const blockValues = 1 << 19

// reserve makes room for rows of the given width in one array.
func (s *store) reserve(rows int64, width int) {
	if rows > 0 && rows < math.MaxInt/8/int64(width) {
		s.blocks = append(s.blocks, block{pages.Slice(int(rows) * width)[:0], width, func() {}})
	}
}

// add copies a row, which may be wider than the last if a JSON key has appeared.
func (s *store) add(row []float64) error {
	if s.disk == nil && !s.opts.holds(int64(s.rows+1)*int64(len(row))) {
		if err := s.moveToDisk(0); err != nil {
			return err
		}
	}
	if s.disk != nil {
		return s.disk.add(row, len(row))
	}
	copy(s.extend(1, len(row)), row)
	return nil
}

// expect prepares for about so many rows, or an unknown number if that is 0.
func (s *store) expect(rows int64, width int) error {
	if values := rows * int64(width); !s.opts.holds(values - values/8) { // an estimate errs upwards
		return s.moveToDisk(values - values/8)
	}
	s.reserve(rows, width)
	return nil
}

func (s *store) moveToDisk(expected int64) error {
	disk, err := newDiskRows(s.opts.ScratchDir, expected)
	for _, b := range s.blocks {
		if err == nil {
			err = disk.add(b.values, b.width)
		}
	}
	s.free()
	s.disk = disk
	return err
}

// extend adds rows, at least as wide as those before, for the caller to fill.
func (s *store) extend(rows, width int) []float64 {
	count, last := rows*width, len(s.blocks)-1
	if last < 0 || s.blocks[last].width != width || cap(s.blocks[last].values)-len(s.blocks[last].values) < count {
		b := block{width: width, release: func() {}}
		if last < 0 || s.blocks[last].width != width {
			b.values = make([]float64, 0, max(count, 1<<12)) // most inputs are small
		} else {
			b.values, b.release = pages.Loose(max(count, blockValues))
		}
		s.blocks, last = append(s.blocks, b), last+1
	}
	b := &s.blocks[last]
	b.values = b.values[:len(b.values)+count]
	s.rows += rows
	return b.values[len(b.values)-count:]
}

// join returns all the rows, the narrower ones padded with NaN, and empties s.
func (s *store) join(width int) []float64 {
	if len(s.blocks) == 1 { // the first block is always on the heap
		return s.blocks[0].values
	}
	data := pages.Slice(s.rows * width)[:0]
	for ; len(s.blocks) > 0; s.blocks = s.blocks[1:] {
		b := s.blocks[0]
		for b.width < width && len(b.values) > 0 {
			data, b.values = append(data, b.values[:b.width]...), b.values[b.width:]
			for range width - b.width {
				data = append(data, math.NaN())
			}
		}
		data = append(data, b.values...)
		b.release()
	}
	return data
}

func (s *store) free() {
	for _, b := range s.blocks {
		b.release()
	}
	s.blocks = nil
	s.disk.close()
}
