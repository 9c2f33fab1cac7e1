package kernels

import (
	"math"
	"math/bits"

	"github.com/hdcd-go/hdcd/internal/race"
)

// The kernels of sparse projection. A mostly zero matrix is cut into bands of
// BandRows rows, and a band keeps only its columns that are not all zero. Each
// is then one vector, so the products need no gather or scatter instruction.

// BandRows is the number of rows in a band.
const BandRows = 8

// A Band is the columns of a band that are not all zero. Columns[k] stands at
// Places[k]. A place outside the vector that it indexes panics.
type Band struct {
	Columns [][BandRows]float64
	Places  []int32
}

// bandCall is the most columns that one assembly call takes.
const bandCall = maxCall / BandRows

// ColumnsAbove lists the columns of a dense band that have an entry beyond ±cut,
// and returns how many. block is BandRows rows of len(places) finite values, which
// must be a multiple of 8. The sets agree on squares only to rounding.
//
//	squares[r] += block[r*len(places)+j] * block[r*len(places)+j]
//	if math.Abs(block[r*len(places)+j]) > cut for some r { places[count] = j; count++ }
func ColumnsAbove(places []int32, squares *[BandRows]float64, block []float64, cut float64) (count int) {
	width := len(places)
	if width%grain != 0 {
		panic("kernels: a band's width must be a multiple of 8")
	}
	race.Reads(block[:BandRows*width])
	race.Writes(squares[:])
	set := Active()
	var marks [8]uint64
	for first := 0; first < width; first += 64 * len(marks) {
		n := min(width-first, 64*len(marks))
		clear(marks[:])
		if set == Go {
			markColumnsGo(marks[:], squares, block[first:], width, n, cut)
		} else {
			markColumnsVector(set, &marks[0], squares, &block[first], width, n, cut)
		}
		for w, word := range marks[:(n+63)/64] {
			for ; word != 0; word &= word - 1 {
				places[count] = int32(first + 64*w + bits.TrailingZeros64(word))
				count++
			}
		}
	}
	return count
}

func markColumnsGo(marks []uint64, squares *[BandRows]float64, block []float64, stride, n int, cut float64) {
	for r := range squares {
		sum := 0.0
		for j, x := range block[r*stride:][:n] {
			sum += x * x
			if math.Abs(x) > cut {
				marks[j>>6] |= 1 << (j & 63)
			}
		}
		squares[r] += sum
	}
}

// Shrink fills the columns with those of a dense band, soft-thresholded. block is
// BandRows rows of one length. Every set gives the same bits, but for the sign of 0.
//
//	x := block[r*len(block)/BandRows+b.Places[k]]
//	b.Columns[k][r] = x - max(-cut, min(x, cut))
func (b Band) Shrink(block []float64, cut float64) {
	columns, width := b.Columns[:len(b.Places)], len(block)/BandRows
	race.Reads(block)
	if set := Active(); set != Go && width > 0 {
		for k := 0; k < len(columns); k += bandCall {
			checkPlaces(shrinkVector(&columns[k], &b.Places[k], min(bandCall, len(columns)-k), &block[0], width, cut))
		}
		return
	}
	for r := range BandRows {
		row := block[r*width:][:width]
		for k, j := range b.Places {
			columns[k][r] = row[j] - max(-cut, min(row[j], cut))
		}
	}
}

// Times adds the band's product with x to dst. Every set gives the same bits.
//
//	dst[r] += b.Columns[k][r] * x[b.Places[k]]
func (b Band) Times(dst *[BandRows]float64, x []float64) {
	columns := b.Columns[:len(b.Places)]
	race.Reads(x)
	race.Writes(dst[:])
	if set := Active(); set != Go && len(x) > 0 {
		for k := 0; k < len(columns); k += bandCall {
			checkPlaces(bandTimesVector(set, &columns[k], &b.Places[k], min(bandCall, len(columns)-k), &x[0], len(x), dst))
		}
		return
	}
	for k, j := range b.Places {
		column, factor := &columns[k], x[j]
		for r := range dst {
			dst[r] += float64(column[r] * factor)
		}
	}
}

// TransposeTimes adds the product of the band's transpose with u to dst. Every
// set gives the same bits.
//
//	dst[b.Places[k]] += Dot(b.Columns[k][:], u[:])
func (b Band) TransposeTimes(dst []float64, u *[BandRows]float64) {
	columns := b.Columns[:len(b.Places)]
	race.Reads(u[:])
	race.Writes(dst)
	if set := Active(); set != Go && len(dst) > 0 {
		for k := 0; k < len(columns); k += bandCall {
			checkPlaces(transposeTimesVector(&columns[k], &b.Places[k], min(bandCall, len(columns)-k), &dst[0], len(dst), u))
		}
		return
	}
	for k, j := range b.Places {
		dst[j] += dotGo(columns[k][:], u[:])
	}
}

// checkPlaces takes the number of columns that an assembly loop left undone.
func checkPlaces(undone int) {
	if undone != 0 {
		panic("kernels: a band's place is out of range")
	}
}

// Dot returns the inner product. Every set adds in the same order, and so gives
// the same bits.
//
//	sum += a[j] * b[j]
func Dot(a, b []float64) (sum float64) {
	n := len(a)
	b = b[:n]
	race.Reads(a)
	race.Reads(b)
	j := 0
	for set := Active(); n-j >= grain; j += piece(n - j) {
		if set == Go {
			sum += dotGo(a[j:j+piece(n-j)], b[j:])
		} else {
			sum += dotVector(set, &a[j], &b[j], piece(n-j))
		}
	}
	for ; j < n; j++ {
		sum += float64(a[j] * b[j])
	}
	return sum
}

// dotGo adds in eight lanes and folds them in halves, as the assembly does.
func dotGo(a, b []float64) float64 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for ; len(a) >= grain && len(b) >= grain; a, b = a[grain:], b[grain:] {
		s0, s1, s2, s3 = s0+float64(a[0]*b[0]), s1+float64(a[1]*b[1]), s2+float64(a[2]*b[2]), s3+float64(a[3]*b[3])
		s4, s5, s6, s7 = s4+float64(a[4]*b[4]), s5+float64(a[5]*b[5]), s6+float64(a[6]*b[6]), s7+float64(a[7]*b[7])
	}
	return ((s0 + s4) + (s2 + s6)) + ((s1 + s5) + (s3 + s7))
}

// WeightedSquares returns a weighted sum of squares. The sets agree to rounding.
//
//	sum += weights[j] * x[j] * x[j]
func WeightedSquares(x, weights []float64) (sum float64) {
	n := len(x)
	weights = weights[:n]
	race.Reads(x)
	race.Reads(weights)
	j := 0
	for set := Active(); set != Go && n-j >= grain; j += piece(n - j) {
		sum += weightedSquaresVector(set, &x[j], &weights[j], piece(n-j))
	}
	for ; j < n; j++ {
		sum += weights[j] * x[j] * x[j]
	}
	return sum
}

// AddScaled adds a multiple of x to dst, which must be exactly x or lie apart
// from it. Every set gives the same bits.
//
//	dst[j] += factor * x[j]
func AddScaled(dst []float64, factor float64, x []float64) {
	n := len(dst)
	x = x[:n]
	race.Writes(dst)
	race.Reads(x)
	j := 0
	for set := Active(); set != Go && n-j >= grain; j += piece(n - j) {
		addScaledVector(set, &dst[j], &x[j], piece(n-j), factor)
	}
	for ; j < n; j++ {
		dst[j] += float64(factor * x[j])
	}
}
