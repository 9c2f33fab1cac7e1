package store

import "gonum.org/v1/gonum/mat"

// Alternate splits m into two views: the time points 0, 2, 4, … and 1, 3, 5, …
func (m Matrix) Alternate() (first, second Matrix) { return m.everyOther(0), m.everyOther(1) }

func (m Matrix) everyOther(first int) Matrix {
	half := m
	half.n, half.timeStride = (m.n+1-first)/2, 2*m.timeStride
	switch {
	case half.n == 0 || m.p == 0:
	case m.f64 != nil && m.seriesStride == 1:
		half.f64 = m.f64[first*m.timeStride:]
	case m.f32 != nil:
		half.f32 = m.f32[first*m.timeStride:]
	default:
		half.f64, half.blocks, half.gonum = nil, nil, everyOtherRow{m, first, half.n}
	}
	return half
}

// everyOtherRow serves where the block copies cannot: they need float64 values to
// be adjacent along one axis.
type everyOtherRow struct {
	whole    Matrix
	first, n int
}

func (e everyOtherRow) Dims() (int, int)    { return e.n, e.whole.p }
func (e everyOtherRow) At(t, j int) float64 { return e.whole.valueAt(e.first+2*t, j) }
func (e everyOtherRow) failed() error       { return e.whole.Err() }
func (e everyOtherRow) T() mat.Matrix       { return mat.Transpose{Matrix: e} }
