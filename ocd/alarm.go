package ocd

import (
	"encoding/binary"
	"math"
)

// An Alarm is a declared change.
type Alarm struct {
	// DeclaredAfter is the number of rows that the detector had accepted. Rows
	// are counted in int64 because a stream may outlast a 32-bit int.
	DeclaredAfter int64
	// Statistics are the values at that row.
	Statistics Statistics
	// Location is nil unless the method is OCD, OCDPrime or Grid.
	Location *Location

	// Packed, because programs may compare alarms with ==, which a slice would forbid.
	series string
}

// A Series is one that changed. Its levels are in the data's units.
type Series struct {
	Column int // from 0
	// Before and After are means on either side of the change. After rests on the
	// few rows that it took to declare it; Options.ExtraRows adds more.
	Before, After float64
	// Percent is the shift as a share of |Before|, or 0 where that means nothing,
	// as for a level near 0.
	Percent float64
}

const packedSeriesBytes = 4 * 8

// Series returns those that are seen to have changed, the largest shift in noise
// deviations first. If none stands out by itself, it is the likeliest one that
// Location names.
func (a Alarm) Series() []Series {
	var series []Series
	for packed := []byte(a.series); len(packed) > 0; packed = packed[packedSeriesBytes:] {
		field := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(packed[8*i:])) }
		series = append(series, Series{int(field(0)), field(1), field(2), field(3)})
	}
	return series
}

func (a *Alarm) setSeries(series []Series) {
	packed := make([]byte, 0, len(series)*packedSeriesBytes)
	for _, s := range series {
		for _, field := range [...]float64{float64(s.Column), s.Before, s.After, s.Percent} {
			packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(field))
		}
	}
	a.series = string(packed)
}
