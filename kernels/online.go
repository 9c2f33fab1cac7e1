package kernels

import (
	"math"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/race"
)

// The online family serves detectors that take one row at a time. The assembly
// handles whole blocks and the portable code the rest, so a caller that pads
// its vectors with zeros to a multiple of OnlineBlock runs in assembly alone.

// OnlineBlock is the number of elements in a block of the online kernels.
const OnlineBlock = 8

// onlinePiece returns how many of n elements the next assembly call takes: 0
// once the portable code should finish.
func onlinePiece(set Set, n int) int {
	if set == Go {
		return 0
	}
	return min(n&^(OnlineBlock-1), maxCall)
}

// ReflectedStep moves random walks that are held at or above zero:
//
//	for i := range walks {
//		walks[i] = max(0, walks[i]+(steps[i]-drift*weights[i]))
//		bit i of positive = walks[i] > 0
//		largest, sum = max(largest, walks[i]), sum+walks[i]
//	}
//
// Every value must be finite. With weights of 0 or 1, every set gives the same
// walks to the last bit. The rest of the last byte written to positive is
// cleared. No slices may overlap.
func ReflectedStep(walks []float64, positive []uint64, steps, weights []float64, drift float64) (largest, sum float64) {
	n := len(walks)
	steps, weights, positive = steps[:n:len(steps)], weights[:n:len(weights)], positive[:(n+63)/64:len(positive)]
	if race.Enabled {
		race.Reads(steps)
		race.Reads(weights)
		race.Writes(walks)
	}
	set, done := Active(), 0
	for size := onlinePiece(set, n); size > 0; size = onlinePiece(set, n-done) {
		bits := (*byte)(unsafe.Pointer(&positive[done/64]))
		l, s := reflectedStepVector(set, &walks[done], bits, &steps[done], &weights[done], size, drift)
		if l > largest {
			largest = l
		}
		sum += s
		done += size
	}
	for i := done; i < n; i++ {
		if i%8 == 0 {
			positive[i/64] &^= 0xff << (i % 64)
		}
		walk := max(0, walks[i]+(steps[i]-drift*weights[i]))
		walks[i] = walk
		positive[i/64] |= min(math.Float64bits(walk), 1) << (i % 64)
		largest, sum = max(largest, walk), sum+walk
	}
	return largest, sum
}

// GapNorms measures the difference of two finite vectors:
//
//	for i := range a {
//		gap := math.Abs(a[i] - b[i])
//		squares, largest = squares+gap*gap, max(largest, gap)
//	}
func GapNorms(a, b []float64) (squares, largest float64) {
	b = onlineOperands(a, b)
	set, done := Active(), 0
	for size := onlinePiece(set, len(a)); size > 0; size = onlinePiece(set, len(a)-done) {
		s, l := gapNormsVector(set, &a[done], &b[done], size)
		if l > largest {
			largest = l
		}
		squares += s
		done += size
	}
	for i := done; i < len(a); i++ {
		gap := math.Abs(a[i] - b[i])
		squares += gap * gap
		if gap > largest {
			largest = gap
		}
	}
	return squares, largest
}

// GapSquares sums the squared differences of two finite vectors, once in full
// and once over those above cut, each made larger by lift:
//
//	for i := range a {
//		gap := math.Abs(a[i] - b[i])
//		all += gap * gap
//		if gap > cut {
//			above += (gap + lift) * (gap + lift)
//		}
//	}
//
// next is the b of the caller's next call, or nil. It is only prefetched.
func GapSquares(a, b, next []float64, cut, lift float64) (all, above float64) {
	b = onlineOperands(a, b)
	if len(next) < len(a) {
		next = b
	}
	set, done := Active(), 0
	for size := onlinePiece(set, len(a)); size > 0; size = onlinePiece(set, len(a)-done) {
		s, t := gapSquaresVector(set, &a[done], &b[done], &next[done], size, cut, lift)
		all, above = all+s, above+t
		done += size
	}
	for i := done; i < len(a); i++ {
		gap := math.Abs(a[i] - b[i])
		all += gap * gap
		if gap > cut {
			above += (gap + lift) * (gap + lift)
		}
	}
	return all, above
}

// GapProductsRange is the largest exponent that GapProducts bounds.
const GapProductsRange = 256

// GapProducts bounds two products of exponentials from above, one over the
// positive differences of two finite vectors and one over the negative:
//
//	rise, fall = 1, 1
//	for i := range a {
//		gap := a[i] - b[i]
//		v := scale * gap * gap / 256
//		factor := 1 - weight + weight*math.Pow(1+v+v*v/2+v*v*v/4, 256)
//		if gap > 0 {
//			rise *= factor
//		} else {
//			fall *= factor
//		}
//	}
//
// The power is at least exp(scale*gap*gap) while that exponent is at most
// GapProductsRange, and above exp(GapProductsRange) after that. The weight must
// be in (0, 1]. A product may overflow to +Inf.
func GapProducts(a, b []float64, scale, weight float64) (rise, fall float64) {
	b = onlineOperands(a, b)
	scale /= GapProductsRange
	rise, fall = 1, 1
	set, done := Active(), 0
	for size := onlinePiece(set, len(a)); size > 0; size = onlinePiece(set, len(a)-done) {
		r, f := gapProductsVector(set, &a[done], &b[done], size, scale, weight, 1-weight)
		rise, fall = rise*r, fall*f
		done += size
	}
	products := [2]float64{rise, fall}
	for i := done; i < len(a); i++ {
		gap := a[i] - b[i]
		v := gap * gap * scale
		power := 1 + v*(1+v*(0.5+v*0.25))
		for range 8 {
			power *= power
		}
		products[math.Float64bits(gap)>>63] *= 1 - weight + weight*power
	}
	return products[0], products[1]
}

// onlineOperands cuts b to the length of a, and panics if it is shorter.
func onlineOperands(a, b []float64) []float64 {
	b = b[:len(a):len(b)]
	if race.Enabled {
		race.Reads(a)
		race.Reads(b)
	}
	return b
}
