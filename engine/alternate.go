package engine

import "gonum.org/v1/gonum/mat"

// Alternate splits m into two views: the time points 0, 2, 4, … and 1, 3, 5, …
func (m Matrix) Alternate() (first, second Matrix) { return m.everyOther(0), m.everyOther(1) }

func (m Matrix) everyOther(first int) Matrix {
	half := m
	half.n, half.timeStride = (m.n+1-first)/2, 2*m.timeStride
	switch {
	case half.n == 0 || m.p == 0:
	case m.f64 != nil:
		half.f64 = m.f64[first*m.timeStride:]
	case m.f32 != nil:
		half.f32 = m.f32[first*m.timeStride:]
	default:
		half.gonum = everyOtherRow{m.gonum, first, half.n, m.p}
	}
	return half
}

// everyOtherRow is everyOther for a gonum matrix that has no array to stride over.
type everyOtherRow struct {
	whole       mat.Matrix
	first, n, p int
}

func (e everyOtherRow) Dims() (int, int)    { return e.n, e.p }
func (e everyOtherRow) At(t, j int) float64 { return e.whole.At(e.first+2*t, j) }
func (e everyOtherRow) T() mat.Matrix       { return mat.Transpose{Matrix: e} }
