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

// Decode converts len(dst) values. It may overwrite raw.
func (t Type) Decode(dst []float64, raw []byte) {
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
		for i := range dst {
			dst[i] = longDouble(le.Uint64(raw[16*i:]), le.Uint64(raw[16*i+8:]))
		}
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
}

// longDouble reads the 80-bit format of x86 or the 128-bit format of other
// machines. The header does not say which, and x86 leaves rubbish in the six
// bytes that it does not use, so the one that gives a sane exponent is taken.
func longDouble(low, high uint64) float64 {
	const bias, special = 0x3fff, 0x7fff
	sane := func(exponent uint64) bool { return exponent == special || exponent-(bias-1100) < 2200 }
	sign, exponent, significand := high>>15&1, high&special, low
	extended := low>>63 == 1 && sane(exponent) || low == 0 && exponent == 0 && !sane(high>>48&special)
	if !extended {
		sign, exponent, significand = high>>63, high>>48&special, 1<<63|high<<16>>1|low>>49
	}
	v := math.Ldexp(float64(significand), int(exponent)-bias-63)
	if exponent == special && significand<<1 != 0 {
		return math.NaN()
	}
	return v * (1 - 2*float64(sign))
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
	return &Reader{Header: h, r: r, raw: make([]byte, min(h.Bytes(), 128<<10))}
}

// Read fills dst.
func (r *Reader) Read(dst []float64) error {
	for part := range slices.Chunk(dst, len(r.raw)/r.Size) {
		raw := r.raw[:len(part)*r.Size]
		n, err := io.ReadFull(r.r, raw)
		if r.done += int64(n); err == io.EOF || err == io.ErrUnexpectedEOF {
			return r.Truncated(r.done)
		} else if err != nil {
			return err
		}
		r.Decode(part, raw)
	}
	return nil
}
