package npy

import (
	"io"
	"slices"
	"unsafe"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// A File reads any run of an array's values in place.
type File struct {
	Header
	Source io.ReaderAt
}

// ReadValues fills dst with the values from offset on, in the order of the file.
func (f File) ReadValues(dst []float64, offset int64) error {
	if f.IsNative(8) {
		return f.read(scratch.Bytes(dst), offset)
	}
	buffer := scratch.Borrow()
	defer buffer.Return()
	raw := scratch.Bytes(buffer[:])
	for part := range slices.Chunk(dst, len(raw)/f.Size) {
		raw := raw[:len(part)*f.Size]
		if err := f.read(raw, offset); err != nil {
			return err
		}
		if err := f.Decode(part, raw); err != nil {
			return err
		}
		offset += int64(len(part))
	}
	return nil
}

// ReadSingles is ReadValues for an array that IsNative(4).
func (f File) ReadSingles(dst []float32, offset int64) error {
	return f.read(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(dst))), 4*len(dst)), offset)
}

func (f File) read(raw []byte, offset int64) error {
	n, err := f.Source.ReadAt(raw, f.Offset+offset*int64(f.Size))
	switch {
	case n == len(raw):
		return nil
	case err == io.EOF:
		return record.Errorf(record.ErrFormat, "the file was cut short while it was being read")
	}
	return err
}
