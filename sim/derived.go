package sim

import (
	"fmt"
	"math/rand/v2"
)

// derived is a noise whose last series, a share of all, are computed from the
// others, the sources. They are copies in other units, or else totals.
type derived struct {
	totals bool
	share  float64
	noise  Noise
}

// conversions are those of successive copies: Celsius to Fahrenheit and to kelvin,
// the complement of a percentage, KiB to bytes, and none.
var conversions = [...]struct{ factor, offset float64 }{{1.8, 32}, {1, 273.15}, {-1, 100}, {1024, 0}, {1, 0}}

func (d derived) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(d, dst, p, rng) }
func (d derived) inner() Noise                              { return orGaussian(d.noise) }
func (d derived) String() string                            { return fmt.Sprintf("%v+%s:%v", d.inner(), d.name(), d.share) }
func (d derived) check() error                              { return chance("SHARE").check(d.name(), d.share) }

func (d derived) name() string {
	if d.totals {
		return "totals"
	}
	return "copies"
}

// sourcesOf is how many of p series a layer takes from its inner noise.
func sourcesOf(l layer, p int) int {
	if d, ok := l.(derived); ok {
		return max(min(p, 1), p-shareOf(p, d.share))
	}
	return p
}

func (d derived) start(_, p int, _ *rand.Rand) func([]float64) {
	sources := sourcesOf(d, p)
	return func(row []float64) {
		d.combine(row[sources:], row[:sources])
		if d.totals {
			return
		}
		for k := range row[sources:] {
			row[sources+k] += conversions[k%len(conversions)].offset
		}
	}
}

// combine is the linear part. Copy k is of source k, and total k of m adds every
// mth source from there. Both go round again when the sources run out.
func (d derived) combine(dst, sources []float64) {
	for k := range dst {
		first := k % len(sources)
		if !d.totals {
			dst[k] = conversions[k%len(conversions)].factor * sources[first]
			continue
		}
		dst[k] = 0
		for j := first; j < len(sources); j += len(dst) {
			dst[k] += sources[j]
		}
	}
}

// extend adds to a change in the sources the shifts that follow in the rest of p series.
// Factors do not add up, so a change in variance keeps to its sources.
func (d derived) extend(c Change, p int) Change {
	if c.Kind == Variance {
		return c
	}
	sources, shifts := sourcesOf(d, p), make([]float64, p)
	for i, j := range c.Series {
		shifts[j] += c.Shifts[i]
	}
	d.combine(shifts[sources:], shifts[:sources])
	extended := Change{Index: c.Index, Kind: c.Kind, Series: append([]int{}, c.Series...), Shifts: append([]float64{}, c.Shifts...)}
	for j := sources; j < p; j++ {
		if shifts[j] != 0 {
			extended.Series, extended.Shifts = append(extended.Series, j), append(extended.Shifts, shifts[j])
		}
	}
	return extended
}
