package columnar

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// A spilled cell is its value, the length of its text, and the text.
const cellHeader = 8 + 4

// spill serves a group whose columns cannot all be open at once. It copies each
// in turn to a scratch file, from which a little of every one can be held.
func (r *Rows) spill(group Group) error {
	const leastBuffer, mostBuffer = 64, 64 << 10
	if r.spilled == nil {
		file, err := scratch.Create(r.Budget.ScratchDir, 0)
		if err != nil {
			return err
		}
		r.spilled = file
	}
	out := bufio.NewWriterSize(io.NewOffsetWriter(r.spilled, 0), mostBuffer)
	starts := make([]int64, len(r.cursors)+1)
	for j := range r.cursors {
		size, err := r.writeColumn(out, group, j)
		if err != nil {
			return r.inColumn(j, err)
		}
		starts[j+1] = starts[j] + size
	}
	buffer := max(leastBuffer, min(mostBuffer, r.Budget.Memory/2/int64(len(r.cursors))))
	for j := range r.cursors {
		if size := starts[j+1] - starts[j]; size > 0 {
			r.cursors[j] = readColumn(bufio.NewReaderSize(io.NewSectionReader(r.spilled, starts[j], size), int(min(buffer, size))))
		}
	}
	return out.Flush()
}

func (r *Rows) writeColumn(out *bufio.Writer, group Group, j int) (size int64, err error) {
	next, err := group.Open(j)
	if next == nil || err != nil {
		return 0, err
	}
	var cell record.Record
	for range group.Rows {
		cell.Reset(0)
		cell.Pad(1)
		if err := next(&cell, 0); err != nil {
			return 0, err
		}
		packed := binary.LittleEndian.AppendUint64(out.AvailableBuffer(), math.Float64bits(cell.Values[0]))
		packed = append(binary.LittleEndian.AppendUint32(packed, uint32(len(cell.Text(0)))), cell.Text(0)...)
		if _, err := out.Write(packed); err != nil {
			return 0, err
		}
		size += int64(len(packed))
	}
	return size, nil
}

func readColumn(in *bufio.Reader) Cursor {
	return func(rec *record.Record, j int) error {
		header, err := in.Peek(cellHeader)
		if err != nil {
			return err
		}
		start, length := len(rec.Bytes), int(binary.LittleEndian.Uint32(header[8:]))
		rec.Values[j] = math.Float64frombits(binary.LittleEndian.Uint64(header))
		rec.Bytes, rec.Spans[j] = slices.Grow(rec.Bytes, length)[:start+length], record.Span{Start: int32(start), End: int32(start + length)}
		_, skipErr := in.Discard(cellHeader)
		_, readErr := io.ReadFull(in, rec.Bytes[start:])
		return cmp.Or(skipErr, readErr)
	}
}
