package parquetrows

import (
	"encoding/binary"
	"math/big"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// A setter stores a value that is not null in cell j.
type setter func(rec *record.Record, j int, v parquet.Value)

func setterFor(t parquet.Type) setter {
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return setTime(stamp.Append, func(v parquet.Value) time.Time { return time.Unix(86400*integer(v), 0) })
	case *format.TimestampType:
		return setTime(stamp.Append, sinceEpoch(logical.Unit))
	case *format.TimeType:
		clock := func(dst []byte, t time.Time) []byte { return t.AppendFormat(dst, "15:04:05.999999999") }
		return setTime(clock, sinceEpoch(logical.Unit))
	case *format.DecimalType:
		return setDecimal(int(logical.Scale))
	case *format.Float16Type:
		return setNumber(func(v parquet.Value) float64 { return number.Half(binary.LittleEndian.Uint16(v.ByteArray())) })
	case *format.IntType:
		if !logical.IsSigned && t.Kind() == parquet.Int32 {
			return setNumber(func(v parquet.Value) float64 { return float64(v.Uint32()) })
		} else if !logical.IsSigned {
			return setNumber(func(v parquet.Value) float64 { return float64(v.Uint64()) })
		}
	}
	switch t.Kind() {
	case parquet.Double:
		return func(rec *record.Record, j int, v parquet.Value) { rec.Values[j] = v.Double() }
	case parquet.Float:
		return func(rec *record.Record, j int, v parquet.Value) { rec.Values[j] = float64(v.Float()) }
	case parquet.Boolean, parquet.Int32, parquet.Int64:
		return func(rec *record.Record, j int, v parquet.Value) { rec.SetInteger(j, integer(v)) }
	case parquet.Int96: // Spark's time stamp: nanoseconds and a Julian day
		const julian1970 = 2440588
		return setTime(stamp.Append, func(v parquet.Value) time.Time {
			return time.Unix(86400*(int64(v.Int96()[2])-julian1970), v.Int96().Int64())
		})
	}
	return func(rec *record.Record, j int, v parquet.Value) { rec.SetText(j, v.ByteArray()) }
}

func integer(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func setNumber(convert func(parquet.Value) float64) setter {
	return func(rec *record.Record, j int, v parquet.Value) { rec.Values[j] = convert(v) }
}

func setTime(spell func([]byte, time.Time) []byte, convert func(parquet.Value) time.Time) setter {
	var text []byte
	return func(rec *record.Record, j int, v parquet.Value) {
		text = spell(text[:0], convert(v).UTC())
		rec.SetText(j, text)
	}
}

func sinceEpoch(unit format.TimeUnit) func(parquet.Value) time.Time {
	perSecond := int64(1e9)
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		perSecond = 1e3
	case *format.MicroSeconds:
		perSecond = 1e6
	}
	return func(v parquet.Value) time.Time {
		return time.Unix(integer(v)/perSecond, integer(v)%perSecond*(1e9/perSecond))
	}
}

// setDecimal goes through text, to round as the same number in a CSV would.
func setDecimal(scale int) setter {
	var text []byte
	var unscaled, wrap big.Int
	return setNumber(func(v parquet.Value) float64 {
		if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
			unscaled.SetInt64(integer(v))
		} else if raw := v.ByteArray(); unscaled.SetBytes(raw).BitLen() == 8*len(raw) && len(raw) > 0 {
			unscaled.Sub(&unscaled, wrap.Lsh(wrap.SetInt64(1), uint(8*len(raw)))) // two's complement
		}
		text = strconv.AppendInt(append(unscaled.Append(text[:0], 10), 'e'), int64(-scale), 10)
		value, _ := strconv.ParseFloat(string(text), 64)
		return value
	})
}
