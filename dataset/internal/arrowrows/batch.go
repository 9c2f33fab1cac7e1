package arrowrows

import (
	"io"

	"github.com/pierrec/lz4/v4"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// The fields of the table RecordBatch, and the codecs.
const (
	batchRows, batchNodes, batchBuffers, batchCompression, batchViewBuffers = 0, 1, 2, 3, 4

	lz4Frame, zstdFrame, uncompressed = 0, 1, -1
)

// pairSize is that of a node, a length and a count of nulls, and of a buffer, an
// offset and a length.
const pairSize = 16

type batch struct {
	file           *file
	arrays         []array
	body, rows     int64
	codec          int64
	nodes, buffers []byte
	first          []int // the first buffer of each array, and the end of the last
}

func newBatch(f *file, m message, header table, arrays []array) *batch {
	b := &batch{
		file: f, arrays: arrays, body: m.body, rows: header.integer(batchRows, 8, 0), codec: uncompressed,
		nodes: header.vector(batchNodes, pairSize), buffers: header.vector(batchBuffers, pairSize), first: []int{0},
	}
	if compression := header.table(batchCompression); compression.data != nil {
		b.codec = compression.integer(0, 1, lz4Frame)
	}
	further := header.vector(batchViewBuffers, 8)
	for i, a := range arrays {
		count := a.buffers
		if a.isView() {
			count, further = count+int(columnar.Int(further[:8])), further[8:]
		}
		b.first = append(b.first, b.first[i]+count)
	}
	return b
}

// locate returns where buffer k is, and its size once expanded, or -1 if it is stored as it is.
func (b *batch) locate(k int) (offset, size, expanded int64, err error) {
	pair := b.buffers[k*pairSize:][:pairSize]
	offset, size = b.body+columnar.Int(pair[:8]), columnar.Int(pair[8:])
	if b.codec == uncompressed || size == 0 {
		return offset, size, -1, nil
	}
	prefix, err := b.file.read(offset, 8)
	if err != nil {
		return 0, 0, 0, err
	}
	return offset + 8, size - 8, columnar.Int(prefix), nil
}

func (b *batch) expandedSize() (total int64, err error) {
	for k := range len(b.buffers) / pairSize {
		_, size, expanded, err := b.locate(k)
		if err != nil {
			return 0, err
		}
		total += min(max(size, expanded, 0), 1<<40)
	}
	return total, record.CheckExpansion(float64(b.file.source.Size()), float64(total))
}

func (b *batch) read(k int) ([]byte, error) {
	f := b.file
	offset, size, expanded, err := b.locate(k)
	if err != nil || size == 0 {
		return nil, err
	}
	if expanded == -1 {
		return f.read(offset, size)
	}
	if err := f.checkExpanded("a batch of it", max(size, expanded)); err != nil {
		return nil, err
	}
	f.packed, err = columnar.ReadAt(f.source, name, f.packed, offset, size)
	if err != nil {
		return nil, err
	}
	data := make([]byte, expanded)
	if b.codec == zstdFrame {
		err = f.zstd.Expand(data, f.packed)
	} else {
		err = columnar.ExpandStream(data, f.packed, f.openLZ4)
	}
	if err != nil {
		return nil, columnar.Damaged(name, err)
	}
	return data, nil
}

func (f *file) openLZ4(r io.Reader) (io.Reader, error) {
	if f.lz4 == nil {
		f.lz4 = lz4.NewReader(nil)
	}
	f.lz4.Reset(r)
	return f.lz4, nil
}

// validity returns the bitmaps of array i and of the structs above it that have nulls.
func (b *batch) validity(i int) (bitmaps [][]byte, err error) {
	for ; i >= 0; i = b.arrays[i].parent {
		node := b.nodes[i*pairSize:][:pairSize]
		if columnar.Int(node[:8]) < b.rows {
			return nil, damaged("a column is shorter than its batch")
		}
		if columnar.Int(node[8:]) != 0 {
			bitmap, err := b.read(b.first[i])
			if err != nil {
				return nil, err
			}
			bitmaps = append(bitmaps, bitmap)
		}
	}
	return bitmaps, nil
}

func (b *batch) open(i int) (columnar.Cursor, error) {
	a := &b.arrays[i]
	if a.set == nil {
		return nil, nil
	}
	bitmaps, err := b.validity(i)
	var buffers [][]byte
	for k := b.first[i] + 1; k < b.first[i+1] && err == nil; k++ {
		var buffer []byte
		buffer, err = b.read(k)
		buffers = append(buffers, buffer)
	}
	if err != nil {
		return nil, err
	}
	set := a.set
	if a.dictionary != nil {
		entries := b.file.dictionaries[a.id]
		set = func(rec *record.Record, j int, raw []byte) {
			k := columnar.Uint(raw)
			rec.SetText(j, entries.Text(int(k)))
			rec.Values[j] = entries.Values[k]
		}
	}
	value, row := a.values(buffers), -1
	return func(rec *record.Record, j int) error {
		row++
		for _, bitmap := range bitmaps {
			if bitAt(bitmap, row) == 0 {
				return nil
			}
		}
		set(rec, j, value(row))
		return nil
	}, nil
}

func bitAt(bitmap []byte, i int) byte { return bitmap[i/8] >> (i % 8) & 1 }

func (a *array) values(buffers [][]byte) func(row int) []byte {
	first, width := buffers[0], a.width
	fixed := func(row int) []byte { return first[row*width:][:width] }
	switch {
	case a.kind == boolean:
		truths := []byte{0, 1}
		return func(row int) []byte { return truths[bitAt(first, row):][:1] }
	case a.isView():
		return func(row int) []byte {
			const longestInline = 12
			view := fixed(row)
			length := columnar.Int(view[:4])
			if length <= longestInline {
				return view[4:][:length]
			}
			return buffers[1+columnar.Int(view[8:12])][columnar.Int(view[12:]):][:length]
		}
	case a.buffers == 3:
		return func(row int) []byte { return buffers[1][columnar.Int(fixed(row)):columnar.Int(fixed(row+1))] }
	}
	return fixed
}
