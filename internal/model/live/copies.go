package live

import (
	"math"
	"slices"
)

// A repeat is a series that has equalled an earlier one but for its origin and unit.
// For as long as it goes on doing so, it only echoes the original's score.
type repeat struct {
	column, original     int
	offset, slope, slack float64
	echo                 float64 // the weight of that
}

func (r repeat) holds(row []float64) bool {
	x := row[r.column]
	return math.Abs(x-r.offset-float64(r.slope*row[r.original])) <= r.slack+copyDigits*math.Abs(x)
}

// A fingerprint is two random projections of a series, from its first value and in units of its first jump.
type fingerprint [2]float32

// firstJump returns the first value of x, and the first difference from it, or 0.
func firstJump(x []float64) (first, jump float64) {
	if t := slices.IndexFunc(x, func(v float64) bool { return v != x[0] }); t > 0 {
		return x[0], x[t] - x[0]
	}
	return 0, 0
}

// noteRepeat looks series j up among those before it. x is its values as they came.
func (f *fit) noteRepeat(j int, x []float64) {
	first, jump := firstJump(x)
	var a, b float64
	moves := 0
	for t := 1; t < len(x) && jump != 0; t++ {
		hash, v := uint64(t)*0x9e3779b97f4a7c15, clamp((x[t]-first)/jump, plainStep)
		a, b = a+float64(v*float64(int16(hash>>48))), b+float64(v*float64(int16(hash*hash>>40)))
		if x[t] != x[t-1] {
			moves++
		}
	}
	if moves < warmUp { // so few could agree by chance
		return
	}
	const roundingBits = 1<<7 - 1
	rounded := func(v float64) float32 { return math.Float32frombits(math.Float32bits(float32(v)) &^ roundingBits) }
	key := fingerprint{rounded(a), rounded(b)}
	original, found := f.originals[key]
	if !found {
		f.originals[key] = int32(j)
		return
	}
	usual := f.median(f.jumps(x))
	itsFirst, itsJump := firstJump(f.observed(f.gather(int(original))))
	r := repeat{j, int(original), first - jump/itsJump*itsFirst, jump / itsJump, copySlack * usual, 0}
	for t := range f.order.rows {
		if row := f.kept.row(t); !math.IsNaN(row[j]) && !r.holds(row) {
			return
		}
	}
	f.repeats, f.tails[j].copied = append(f.repeats, r), true
}

// setEchoes makes all the copies of a series count for less than one more. The thresholds
// allow for each, so with no echo a change in many copies would be found late.
func (f *filter) setEchoes() {
	const damping = 3
	copies := map[int]float64{}
	for _, r := range f.repeats {
		copies[r.original]++
	}
	for k, r := range f.repeats {
		f.repeats[k].echo = math.Copysign(1/math.Sqrt(copies[r.original]+damping), r.slope)
	}
}
