package engine

import (
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// A Matrix is a read-only view of n time points of p series. It refers to the
// caller's data, and never copies or modifies it. NaN marks a missing value.
//
// A constructor given the wrong amount of data returns a matrix whose Err says
// so, and every detector returns that error.
type Matrix struct {
	n, p int

	// Exactly one of these holds the values.
	f64   []float64
	f32   []float32
	gonum mat.Matrix // time in rows

	blocks *blockSource // what gonum is, if it is read in blocks
	budget *Budget

	timeStride, seriesStride int
	mirrored                 bool // the gonum matrix has time in columns
	err                      error
}

// TimeInRows views data as n rows of p values: data[t*p+j] is series j at time t.
func TimeInRows[T float32 | float64](data []T, n, p int) Matrix {
	return wrap(data, Matrix{n: n, p: p, timeStride: p, seriesStride: 1})
}

// TimeInColumns views data as p rows of n values: data[j*n+t] is series j at
// time t. As everywhere, the number of time points comes first.
func TimeInColumns[T float32 | float64](data []T, n, p int) Matrix {
	return wrap(data, Matrix{n: n, p: p, timeStride: 1, seriesStride: n})
}

func wrap[T float32 | float64](data []T, m Matrix) Matrix {
	// Dividing cannot overflow, as n*p could.
	fits := len(data) == 0 && m.n >= 0 && m.p == 0 || m.p > 0 && len(data)%m.p == 0 && len(data)/m.p == m.n
	if !fits {
		return Matrix{err: fmt.Errorf("%w: %d values are not %d time points of %d series", ErrShape, len(data), m.n, m.p)}
	}
	switch view := any(&data).(type) {
	case *[]float64:
		m.f64 = *view
	case *[]float32:
		m.f32 = *view
	}
	return m
}

// GonumTimeInRows views a gonum matrix whose rows are time points.
func GonumTimeInRows(a mat.Matrix) Matrix {
	inner, transposed := a, false
	for {
		if v := reflect.ValueOf(inner); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return Matrix{err: fmt.Errorf("%w: the gonum matrix is nil", ErrShape)}
		}
		t, ok := inner.(mat.Untransposer)
		if !ok {
			break
		}
		inner, transposed = t.Untranspose(), !transposed
	}
	n, p := a.Dims()
	dense, ok := inner.(mat.RawMatrixer)
	if !ok {
		return Matrix{n: n, p: p, gonum: a}
	}
	raw := dense.RawMatrix()
	if transposed {
		return Matrix{n: n, p: p, f64: raw.Data, timeStride: 1, seriesStride: raw.Stride}
	}
	return Matrix{n: n, p: p, f64: raw.Data, timeStride: raw.Stride, seriesStride: 1}
}

// GonumTimeInColumns views a gonum matrix whose columns are time points.
func GonumTimeInColumns(a mat.Matrix) Matrix {
	return GonumTimeInRows(mat.Transpose{Matrix: a})
}

// Dims returns the number of time points and of series.
func (m Matrix) Dims() (n, p int) { return m.n, m.p }

// Err reports a matrix that was built from the wrong amount of data, or whose
// BlockReader has failed. Values then read as 0, so code that reads them must
// check Err before it answers.
func (m Matrix) Err() error {
	if source, ok := m.gonum.(interface{ failed() error }); ok && m.err == nil {
		return source.failed()
	}
	return m.err
}

// At returns series j at time t.
func (m Matrix) At(t, j int) float64 {
	switch {
	case m.f64 != nil:
		return m.f64[t*m.timeStride+j*m.seriesStride]
	case m.f32 != nil:
		return float64(m.f32[t*m.timeStride+j*m.seriesStride])
	}
	return m.gonum.At(t, j)
}
