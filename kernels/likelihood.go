package kernels

import "math"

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
	if width <= 0 {
		panic("kernels: the width of CurveSums must be positive")
	}
	if len(dst) == 0 {
		return
	}
	x = x[:(len(dst)-1)*width+Padded(width)]
	clear(dst)
	reads(x)
	set := Active()
	for j := 0; j < width; j += curveRun {
		n := min(curveRun, width-j)
		if set == Go {
			for r := range dst {
				dst[r] += curveSumGo(x[r*width+j:][:n], c)
			}
			continue
		}
		const rowsPerCall = maxCall / curveRun
		for r := 0; r < len(dst); r += rowsPerCall {
			curveSumsVector(set, &dst[r], &x[r*width+j], width, min(rowsPerCall, len(dst)-r), n, c)
		}
	}
}

// lastLanes returns a mask for the last vector of n elements, in 32-bit lanes.
func lastLanes(n, lanes int) *int32 { return &laneMasks[Lanes-1-(n-1)%lanes] }

var laneMasks = [2 * Lanes]int32{-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1}

func curveSumGo(x []float64, c *Curve) (sum float64) {
	for _, value := range x {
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
