package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// The shape of a Curve.
const (
	CurvePieces = 8 // as many float32 as an AVX2 permutation can look up
	CurveTerms  = 5
)

// A Curve is an even function: a quartic on each of [0, 1), [1, 2), … [7, 8),
// and a parabola from there on.
type Curve struct {
	// Terms[k][i] multiplies (|x| - i)ᵏ on the piece that starts at i.
	Terms [CurveTerms][CurvePieces]float32
	// Tail multiplies x² - 64 beyond the last piece. It must not be negative.
	Tail float32
}

// CurveError bounds the rounding in CurveSums. Each element is out by at most
// CurveError · (Σₖ |Terms[k][i]| + Tail·x² if |x| ≥ 8), where |x| may count as its
// nearest float32. In units of 2⁻²⁴, a lane's running sum accounts for
// curveRun/4, and the polynomial and the final fold for under 16.
const CurveError = 0x1p-16

const (
	curveRun = 512                   // elements summed in float32 before float64 takes over
	curveTop = CurvePieces - 0x1p-21 // the last float32 of the last piece
)

// CurveSums adds up a curve over each of len(dst) rows of x, in float32 and to
// within CurveError. The width must be positive, and the elements below 2⁵⁰ in
// magnitude. x must hold the last row as if it were Padded(width) long; what lies
// beyond the rows is ignored.
//
//	size := math.Abs(x[r*width+j])
//	inside := min(size, 8)
//	i := min(int(inside), 7)
//	dst[r] += Σₖ c.Terms[k][i]*(inside-i)ᵏ + c.Tail*(size*size-inside*inside)
func CurveSums(dst, x []float64, width int, c *Curve) {
	c.sums(dst, x, width, width, 0, 0)
}

// WindowCurveSums is CurveSums of the CUSUMs of windows that split at their middles.
// Window r starts at x[r*stride], and its rows of sums lie gap elements apart. gap
// must be positive. The CUSUMs are those of Cusums, and then out by under 2⁻²² of
// themselves. x must hold the last end as if it were Padded(width) long.
//
//	Cusums(row[:width], x[r*stride:], x[r*stride+gap:], x[r*stride+2*gap:], 0.5, weight)
//	CurveSums(dst[r:r+1], row, width, c)
func WindowCurveSums(dst, x []float64, width, stride, gap int, weight float64, c *Curve) {
	if gap <= 0 || stride < 0 {
		panic("kernels: WindowCurveSums needs a positive gap, and a stride that is not negative")
	}
	c.sums(dst, x, width, stride, gap, float32(weight))
}

// sums is CurveSums if gap is 0, and otherwise WindowCurveSums.
func (c *Curve) sums(dst, x []float64, width, stride, gap int, weight float32) {
	if width <= 0 {
		panic("kernels: a curve's sums need a positive width")
	}
	if len(dst) == 0 {
		return
	}
	x = x[:(len(dst)-1)*stride+2*gap+Padded(width)]
	clear(dst)
	race.Reads(x)
	set := Active()
	for j := 0; j < width; j += curveRun {
		n := min(curveRun, width-j)
		if set == Go {
			for r := range dst {
				dst[r] += c.sumGo(x[r*stride+j:], n, gap, weight)
			}
			continue
		}
		const rowsPerCall = maxCall / curveRun
		for r := 0; r < len(dst); r += rowsPerCall {
			curveSumsVector(set, &dst[r], &x[r*stride+j], stride, min(rowsPerCall, len(dst)-r), n, c, gap, weight)
		}
	}
}

// lastLanes returns a mask for the last vector of n elements, in 32-bit lanes.
func lastLanes(n, lanes int) *int32 { return &laneMasks[Lanes-1-(n-1)%lanes] }

var laneMasks = [2 * Lanes]int32{-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}

func (c *Curve) sumGo(x []float64, n, gap int, weight float32) (sum float64) {
	split, end := x[gap:][:n], x[2*gap:][:n]
	for j, value := range x[:n] {
		if gap > 0 {
			value = (split[j] - value - 0.5*(end[j]-value)) * float64(weight)
		}
		size := float32(math.Abs(value))
		if size > curveTop {
			sum += float64(c.Tail * (size - curveTop) * (size + curveTop))
			size = curveTop
		}
		i := int32(size) & (CurvePieces - 1)
		f := size - float32(i)
		sum += float64(c.Terms[0][i] + f*(c.Terms[1][i]+f*(c.Terms[2][i]+f*(c.Terms[3][i]+f*c.Terms[4][i]))))
	}
	return sum
}
