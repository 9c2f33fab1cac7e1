package npy

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A long double is x86's 80 bits with six bytes of rubbish, or the 128 bits of
// IEEE 754. The header does not say which.
type longDouble struct{ low, high uint64 }

const (
	bias        = 0x3fff
	maxExponent = 0x7fff // of infinities and NaN
)

var errLongDouble = record.Errorf(record.ErrFormat, "its long doubles are not all x86's or all IEEE 754's; save the array as float64")

func longDoubleAt(raw []byte, i int) longDouble {
	return longDouble{binary.LittleEndian.Uint64(raw[16*i:]), binary.LittleEndian.Uint64(raw[16*i+8:])}
}

// mayBeExtended holds if the leading bit, which x86 stores, fits the exponent.
func (d longDouble) mayBeExtended() bool { return (d.low>>63 == 1) == (d.high&maxExponent != 0) }

// mayBeQuadruple holds for zero, and for exponents about as small as float64's.
func (d longDouble) mayBeQuadruple() bool {
	const reach = 1100
	exponent := d.high >> 48 & maxExponent
	return d.high<<1|d.low == 0 || exponent == maxExponent || exponent-(bias-reach) < 2*reach
}

// IsLongDouble reports whether the type needs SettleLongDouble.
func (t Type) IsLongDouble() bool { return t.Size == 16 }

// SettleLongDouble chooses one format for the file, from as many values as it takes.
// Decode checks the rest against it.
func (f *File) SettleLongDouble() error {
	const block, convincing = 4096, 64 // each has an even chance of giving IEEE 754 away
	raw := make([]byte, block*f.Size)
	extended, quadruple, nonzero := true, true, 0
	for offset, count := int64(0), f.Rows*f.Columns; offset < count && extended && nonzero < convincing; offset += block {
		n := int(min(block, count-offset))
		if err := f.read(raw[:n*f.Size], offset); err != nil {
			return err
		}
		for i := range n {
			if f.bigEndian {
				slices.Reverse(raw[16*i : 16*i+16])
			}
			d := longDoubleAt(raw, i)
			extended, quadruple = extended && d.mayBeExtended(), quadruple && d.mayBeQuadruple()
			nonzero += int(d.low >> 63)
		}
	}
	if !extended && !quadruple {
		return errLongDouble
	}
	// Round numbers of IEEE 754 look like x86's zeros.
	f.extended = extended && (nonzero > 0 || !quadruple)
	return nil
}

func (t Type) decodeLongDoubles(dst []float64, raw []byte) error {
	for i := range dst {
		d := longDoubleAt(raw, i)
		sign, exponent, significand := d.high>>15&1, d.high&maxExponent, d.low
		if !t.extended {
			sticky := min(d.low<<15, 1) // for the bits that do not fit
			sign, exponent, significand = d.high>>63, d.high>>48&maxExponent, 1<<63|d.high<<16>>1|d.low>>49|sticky
		} else if !d.mayBeExtended() {
			return errLongDouble
		}
		dst[i] = math.Ldexp(float64(significand), int(exponent)-bias-63) * (1 - 2*float64(sign))
		if exponent == maxExponent && significand<<1 != 0 {
			dst[i] = math.NaN()
		}
	}
	return nil
}
