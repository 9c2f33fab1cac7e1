// Package grid holds the inner loops of the online grid test, for AVX-512, AVX2
// and NEON and in portable Go. It follows the set that package kernels has active.
//
// Each kernel's comment gives the Go loop that it equals, but for the order of its
// sums. The assembly handles whole blocks and the portable code the rest. A slice
// that is too short is a bug in the caller, and panics.
package grid

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

const (
	block = 8
	// maxCall keeps an assembly call short, as the collector cannot interrupt one.
	maxCall = 1 << 16
)

// piece returns how many of n elements the next assembly call takes: 0 once the
// portable code should finish.
func piece(set kernels.Set, n int) int {
	if set == kernels.Go {
		return 0
	}
	return min(n&^(block-1), maxCall)
}

// Fill separates the values of a row from its gaps. No slices may overlap.
//
//	for i, x := range row {
//		values[i], observed[i] = 0, 0
//		if !math.IsNaN(x) {
//			values[i], observed[i] = x, 1
//			count, largest = count+1, max(largest, math.Abs(x))
//		}
//	}
func Fill(values, observed, row []float64) (count int, largest float64) {
	n := len(row)
	values, observed = values[:n:len(values)], observed[:n:len(observed)]
	race.Reads(row)
	race.Writes(values)
	race.Writes(observed)
	set, done := kernels.Active(), 0
	for size := piece(set, n); size > 0; size = piece(set, n-done) {
		c, l := fillVector(set, &values[done], &observed[done], &row[done], size)
		count, largest, done = count+int(c), max(largest, l), done+size
	}
	for i := done; i < n; i++ {
		x, weight := row[i], 1.0
		if math.IsNaN(x) {
			x, weight, count = 0, 0, count-1
		}
		values[i], observed[i] = x, weight
		if math.Abs(x) > largest {
			largest = math.Abs(x)
		}
	}
	return count + n - done, largest
}

// Add adds two vectors. dst may be a or b, but may not otherwise overlap them.
//
//	for i := range dst {
//		dst[i] = a[i] + b[i]
//	}
func Add(dst, a, b []float64) {
	n := len(dst)
	a, b = a[:n:len(a)], b[:n:len(b)]
	race.Reads(a)
	race.Reads(b)
	race.Writes(dst)
	set, done := kernels.Active(), 0
	for size := piece(set, n); size > 0; size = piece(set, n-done) {
		addVector(set, &dst[done], &a[done], &b[done], size)
		done += size
	}
	for i := done; i < n; i++ {
		dst[i] = a[i] + b[i]
	}
}

// Totals describe some squares, and those of them that are above a cut.
type Totals struct {
	All, Above, Largest float64
	Kept                int // the number above the cut
}

// Squares totals the squared differences of two finite vectors, and keeps those
// above the cut. dst is as long as a, and the rest of it may be overwritten.
//
//	for i := range a {
//		x := (a[i] - b[i]) * (a[i] - b[i])
//		t.All, t.Largest = t.All+x, max(t.Largest, x)
//		if x > cut {
//			dst[t.Kept] = x
//			t.Above, t.Kept = t.Above+x, t.Kept+1
//		}
//	}
func Squares(dst, a, b []float64, cut float64) (t Totals) {
	n := len(a)
	dst, b = dst[:n:len(dst)], b[:n:len(b)]
	race.Reads(a)
	race.Reads(b)
	race.Writes(dst)
	set, done := kernels.Active(), 0
	for size := piece(set, n); size > 0; size = piece(set, n-done) {
		t = t.plus(squaresVector(set, &dst[t.Kept], &a[done], &b[done], size, cut))
		done += size
	}
	for i := done; i < n; i++ {
		dst[t.Kept] = (a[i] - b[i]) * (a[i] - b[i])
		t = t.with(dst[t.Kept], cut)
	}
	return t
}

// Total is Squares without keeping any, and is about twice as fast.
func Total(a, b []float64, cut float64) (t Totals) {
	n := len(a)
	b = b[:n:len(b)]
	race.Reads(a)
	race.Reads(b)
	set, done := kernels.Active(), 0
	for size := piece(set, n); size > 0; size = piece(set, n-done) {
		t = t.plus(totalVector(set, &a[done], &b[done], size, cut))
		done += size
	}
	for i := done; i < n; i++ {
		t = t.with((a[i]-b[i])*(a[i]-b[i]), cut)
	}
	return t
}

// GappedSquares is Squares with a whole number of rows, 0 or more, behind each
// difference:
//
//	rows := countA[i] - countB[i]
//	x := (a[i] - b[i]) * (a[i] - b[i]) / max(rows, 1)
//	observed += min(rows, 1)
func GappedSquares(dst, a, b, countA, countB []float64, cut float64) (t Totals, observed float64) {
	n := len(a)
	dst, b, countA, countB = dst[:n:len(dst)], b[:n:len(b)], countA[:n:len(countA)], countB[:n:len(countB)]
	race.Reads(a)
	race.Reads(b)
	race.Reads(countA)
	race.Reads(countB)
	race.Writes(dst)
	set, done := kernels.Active(), 0
	for size := piece(set, n); size > 0; size = piece(set, n-done) {
		all, above, largest, kept, count := gappedVector(set, &dst[t.Kept], &a[done], &b[done], &countA[done], &countB[done], size, cut)
		t, observed, done = t.plus(all, above, largest, kept), observed+count, done+size
	}
	for i := done; i < n; i++ {
		rows := countA[i] - countB[i]
		if rows > 0 {
			observed++
		} else {
			rows = 1
		}
		dst[t.Kept] = (a[i] - b[i]) * (a[i] - b[i]) / rows
		t = t.with(dst[t.Kept], cut)
	}
	return t, observed
}

// Narrow applies a higher cut to the squares that were kept, in place.
func (t Totals) Narrow(kept []float64, cut float64) Totals {
	kept = kept[:t.Kept:len(kept)]
	race.Writes(kept)
	var left Totals
	set, done := kernels.Active(), 0
	for size := piece(set, len(kept)); size > 0; size = piece(set, len(kept)-done) {
		left = left.plus(narrowVector(set, &kept[left.Kept], &kept[done], size, cut))
		done += size
	}
	for _, x := range kept[done:] {
		kept[left.Kept] = x
		left = left.with(x, cut)
	}
	return Totals{t.All, left.Above, t.Largest, left.Kept}
}

func (t Totals) plus(all, above, largest float64, kept int) Totals {
	if t.Largest > largest {
		largest = t.Largest
	}
	return Totals{t.All + all, t.Above + above, largest, t.Kept + kept}
}

// with does not branch on the cut, which would be unpredictable.
func (t Totals) with(x, cut float64) Totals {
	keep := oneIf(x > cut)
	return t.plus(x, math.Float64frombits(math.Float64bits(x)&-uint64(keep)), x, keep)
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
