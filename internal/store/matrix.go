// Package store says where values live: in the caller's matrix, in memory or in a
// scratch file. It holds the whole policy for spending a memory budget.
package store

import (
	"fmt"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/failure"
)

// A Matrix is what an engine.Matrix is made of, and converts to and from one.
type Matrix struct {
	n, p int

	// Exactly one of these holds the values.
	f64   []float64
	f32   []float32
	gonum mat.Matrix // time in rows

	blocks  *blockSource // what the values are read from, if that is in blocks
	feature Feature      // nil for the values themselves
	terms   *terms       // nil for the defaults

	timeStride, seriesStride int
	mirrored                 bool // the gonum matrix has time in columns
	err                      error
}

// terms are how a matrix is to be searched. Copies of a matrix share them.
type terms struct {
	budget  Budget
	weights Weights
}

// A Feature replaces each of some values with a function of it, such as its square.
// NaN is a gap, before and after. Several goroutines call it at once.
type Feature func(values []float64)

// Weights multiply each series' CUSUMs in the intervals of one width, so that a
// series can have a scale of its own at each.
type Weights interface {
	// At returns p finite weights, none negative, which the caller does not modify.
	// Several goroutines call it at once, for every split that is scored.
	At(width int) []float64
}

func (m Matrix) with(change func(*terms)) Matrix {
	changed := m.searchTerms()
	change(&changed)
	m.terms = &changed
	return m
}

func (m *Matrix) searchTerms() terms {
	if m.terms == nil {
		return terms{}
	}
	return *m.terms
}

// WithFeature returns a view of a feature of the values, which is computed as they
// are read. The sums, and all that follows, take it like any other matrix.
func (m Matrix) WithFeature(f Feature) Matrix {
	m.feature = f
	if f != nil && m.terms != nil {
		m = m.WithWeights(nil) // they were the values' own
	}
	return m
}

// WithWeights returns m, to be searched with weighted CUSUMs.
func (m Matrix) WithWeights(w Weights) Matrix { return m.with(func(t *terms) { t.weights = w }) }

// Weights returns nil if all are 1.
func (m Matrix) Weights() Weights { return m.searchTerms().weights }

// Within returns m with a budget.
func (m Matrix) Within(b Budget) Matrix {
	if b.Memory < 0 && m.err == nil {
		m.err = fmt.Errorf("%w: the budget's Memory is %d, and cannot be negative", failure.ErrOption, b.Memory)
	}
	return m.with(func(t *terms) { t.budget = b })
}

// Budget returns the budget that m carries.
func (m Matrix) Budget() Budget { return m.searchTerms().budget }

// View views a slice of n time points of p series.
func View[T float32 | float64](data []T, n, p int, timeInColumns bool) Matrix {
	// Dividing cannot overflow, as n*p could.
	fits := len(data) == 0 && n >= 0 && p == 0 || p > 0 && len(data)%p == 0 && len(data)/p == n
	if !fits {
		return Matrix{err: fmt.Errorf("%w: %d values are not %d time points of %d series", failure.ErrShape, len(data), n, p)}
	}
	m := Matrix{n: n, p: p, timeStride: p, seriesStride: 1}
	if timeInColumns {
		m.timeStride, m.seriesStride = 1, n
	}
	switch view := any(&data).(type) {
	case *[]float64:
		m.f64 = *view
	case *[]float32:
		m.f32 = *view
	}
	return m
}

// ViewGonum views a gonum matrix whose rows are time points.
func ViewGonum(a mat.Matrix) Matrix {
	inner, transposed := a, false
	for {
		if v := reflect.ValueOf(inner); !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil() {
			return Matrix{err: fmt.Errorf("%w: the gonum matrix is nil", failure.ErrShape)}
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

// Dims returns the number of time points and of series.
func (m Matrix) Dims() (n, p int) { return m.n, m.p }

// Err reports a matrix of the wrong size, or whose reader has failed.
func (m Matrix) Err() error {
	if source, ok := m.gonum.(interface{ failed() error }); ok && m.err == nil {
		return source.failed()
	}
	return m.err
}

// At returns series j at time t.
func (m *Matrix) At(t, j int) float64 {
	if m.feature == nil {
		return m.valueAt(t, j)
	}
	one := []float64{m.valueAt(t, j)}
	m.feature(one)
	return one[0]
}

func (m *Matrix) valueAt(t, j int) float64 {
	switch {
	case m.f64 != nil:
		return m.f64[t*m.timeStride+j*m.seriesStride]
	case m.f32 != nil:
		return float64(m.f32[t*m.timeStride+j*m.seriesStride])
	}
	return m.gonum.At(t, j)
}
