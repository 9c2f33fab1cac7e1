package npy

import (
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A Type is a real NumPy type.
type Type struct {
	Size      int
	kind      byte // f, i, u or b
	bigEndian bool
	extended  bool // a long double is x86's, not IEEE 754's
}

const maxSize = 16

func parseType(descr string) (Type, error) {
	name := strings.TrimLeft(descr, "<>|=")
	sizes := map[string]int{
		"f2": 2, "f4": 4, "f8": 8, "f16": 16, "b1": 1,
		"i1": 1, "i2": 2, "i4": 4, "i8": 8, "u1": 1, "u2": 2, "u4": 4, "u8": 8,
	}
	if sizes[name] == 0 {
		return Type{}, record.Errorf(record.ErrFormat, "the .npy type %.20q is not a real number; save the array as floats or integers", descr)
	}
	return Type{Size: sizes[name], kind: name[0], bigEndian: descr[0] == '>'}, nil
}

// IsNative reports whether the values are floats of this size as this machine holds them.
func (t Type) IsNative(size int) bool {
	bigEndian := binary.NativeEndian.Uint16([]byte{0, 1}) == 1
	return t == Type{Size: size, kind: 'f', bigEndian: bigEndian}
}

// Decode converts len(dst) values. It may overwrite raw.
func (t Type) Decode(dst []float64, raw []byte) error {
	if t.bigEndian {
		for value := range slices.Chunk(raw, t.Size) {
			slices.Reverse(value)
		}
	}
	le := binary.LittleEndian
	switch {
	case t.kind == 'f' && t.Size == 8:
		for i := range dst {
			dst[i] = math.Float64frombits(le.Uint64(raw[8*i:]))
		}
	case t.kind == 'f' && t.Size == 4:
		for i := range dst {
			dst[i] = float64(math.Float32frombits(le.Uint32(raw[4*i:])))
		}
	case t.kind == 'f' && t.Size == 2:
		for i := range dst {
			dst[i] = number.Half(le.Uint16(raw[2*i:]))
		}
	case t.kind == 'f':
		return t.decodeLongDoubles(dst, raw)
	default:
		unused := uint(64 - 8*t.Size)
		for i := range dst {
			var word [8]byte
			copy(word[:], raw[i*t.Size:(i+1)*t.Size])
			if bits := le.Uint64(word[:]); t.kind == 'i' {
				dst[i] = float64(int64(bits<<unused) >> unused)
			} else {
				dst[i] = float64(bits)
			}
		}
	}
	return nil
}

// A Reader reads the values in the order of the file.
type Reader struct {
	Header
	r    io.Reader
	raw  []byte
	done int64 // bytes
}

// NewReader returns a Reader of the values that r is about to yield.
func NewReader(r io.Reader, h Header) *Reader {
	return &Reader{Header: h, r: r}
}

// Read fills dst.
func (r *Reader) Read(dst []float64) error {
	if r.raw == nil {
		r.raw = make([]byte, min(r.Bytes(), 128<<10))
	}
	for part := range slices.Chunk(dst, len(r.raw)/r.Size) {
		raw := r.raw[:len(part)*r.Size]
		n, err := io.ReadFull(r.r, raw)
		r.done += int64(n)
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return r.Truncated(r.done)
		} else if err != nil {
			return err
		}
		if err := r.Decode(part, raw); err != nil {
			return err
		}
	}
	return nil
}
