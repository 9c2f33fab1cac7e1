package columnar

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A Setter stores a value that is not null in cell j. A number comes as its
// bytes, the least significant first.
type Setter func(rec *record.Record, j int, raw []byte)

// Uint returns an unsigned integer of up to eight bytes.
func Uint(raw []byte) uint64 {
	if len(raw) == 8 {
		return uint64(raw[0]) | uint64(raw[1])<<8 | uint64(raw[2])<<16 | uint64(raw[3])<<24 |
			uint64(raw[4])<<32 | uint64(raw[5])<<40 | uint64(raw[6])<<48 | uint64(raw[7])<<56
	}
	var v uint64
	for i, b := range raw {
		v |= uint64(b) << (8 * i)
	}
	return v
}

// Int returns a signed integer of up to eight bytes.
func Int(raw []byte) int64 {
	unused := 64 - 8*len(raw)
	return int64(Uint(raw)<<unused) >> unused
}

// SetSigned is the Setter of signed integers.
func SetSigned(rec *record.Record, j int, raw []byte) { rec.SetInteger(j, Int(raw)) }

// SetUnsigned is the Setter of unsigned integers and booleans.
func SetUnsigned(rec *record.Record, j int, raw []byte) {
	if v := Uint(raw); v > math.MaxInt64 {
		rec.Values[j] = float64(v)
	} else {
		rec.SetInteger(j, int64(v))
	}
}

// SetFloat is the Setter of floats of two, four or eight bytes.
func SetFloat(rec *record.Record, j int, raw []byte) {
	switch bits := Uint(raw); len(raw) {
	case 2:
		rec.Values[j] = number.Half(uint16(bits))
	case 4:
		rec.Values[j] = float64(math.Float32frombits(uint32(bits)))
	default:
		rec.Values[j] = math.Float64frombits(bits)
	}
}

// SetText is the Setter of text.
func SetText(rec *record.Record, j int, raw []byte) { rec.SetText(j, raw) }

// Decimal returns the Setter of integers of any length over a power of ten. It
// goes through text, to round as the same number in a CSV would.
func Decimal(scale int, bigEndian bool) Setter {
	const longest = 128 // bytes; more would overflow float64
	var text []byte
	var unscaled, wrap big.Int
	return func(rec *record.Record, j int, raw []byte) {
		if len(raw) > longest {
			rec.Values[j] = math.Inf(1)
			return
		}
		text = append(text[:0], raw...)
		if !bigEndian {
			slices.Reverse(text)
		}
		if unscaled.SetBytes(text).BitLen() == 8*len(raw) && len(raw) > 0 {
			unscaled.Sub(&unscaled, wrap.Lsh(wrap.SetInt64(1), uint(8*len(raw)))) // two's complement
		}
		text = strconv.AppendInt(append(unscaled.Append(text[:0], 10), 'e'), int64(-scale), 10)
		rec.Values[j], _ = strconv.ParseFloat(string(text), 64)
	}
}
