package inspect

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/kernels"
)

// An operator is a symmetric matrix with no negative eigenvalue.
type operator interface {
	// apply writes the product with x to dst, which lies apart from x.
	apply(dst, x []float64)
}

const (
	// eigenTolerance is the residual ‖Ax − θx‖/θ at which x counts as an eigenvector.
	eigenTolerance = 1e-10
	// maxSteps is the most vectors in the basis. The iteration then starts again from its best.
	maxSteps    = 32
	maxRestarts = 30
	// maxDense is the largest matrix that gonum takes over when the iteration stalls.
	maxDense = 1024
)

// lanczos finds leading eigenvectors. It does not reorthogonalise: the basis loses
// its orthogonality only as an eigenvector converges, and that is when it stops.
type lanczos struct {
	basis       [maxSteps][]float64
	alpha, beta [maxSteps]float64 // the tridiagonal matrix, and the length of the residual
	weights     [maxSteps]float64 // its leading eigenvector
}

// leading writes the unit eigenvector of the largest eigenvalue to x, and reports
// whether it converged.
func (l *lanczos) leading(x []float64, a operator, call *statistic) bool {
	// A sparse matrix often falls into blocks, so the start must touch every entry
	// and follow no pattern of the data.
	state := uint32(1)
	for i := range x {
		state = state*1664525 + 1013904223
		x[i] = 0.5 + float64(state>>8)*0x1p-24
	}
	normalise(x)
	for range maxRestarts {
		if l.improve(x, a, call) {
			return true
		}
	}
	return len(x) <= maxDense && denseLeading(x, a)
}

// improve replaces x by the best vector in its Krylov space, and reports whether to stop.
func (l *lanczos) improve(x []float64, a operator, call *statistic) (done bool) {
	steps := 0
	for length := 1.0; !done && steps < maxSteps; steps++ {
		if call.isCancelled() {
			return true
		}
		l.basis[steps] = grown(l.basis[steps], len(x))
		q := l.basis[steps]
		clear(q)
		kernels.AddScaled(q, 1/length, x)
		a.apply(x, q)
		if steps > 0 {
			kernels.AddScaled(x, -length, l.basis[steps-1])
		}
		l.alpha[steps] = kernels.Dot(x, q)
		kernels.AddScaled(x, -l.alpha[steps], q)
		length = math.Sqrt(kernels.Dot(x, x))
		l.beta[steps] = length
		// Testing costs about as much as a step on a small matrix, so it is done every
		// other step, and when the space seems to be exhausted.
		if steps%2 == 1 && steps > 2 || length <= 1e-3*floats.Max(l.alpha[:steps+1]) || length == 0 {
			done = l.solveTridiagonal(steps+1)*eigenTolerance >= length*l.weights[steps]
		}
	}
	clear(x)
	for k, weight := range l.weights[:steps] {
		kernels.AddScaled(x, weight, l.basis[k])
	}
	normalise(x)
	return done
}

// solveTridiagonal returns the largest eigenvalue of the first k rows, and leaves
// its eigenvector, which is positive, in weights.
func (l *lanczos) solveTridiagonal(k int) float64 {
	if k == 1 {
		l.weights[0] = 1
		return max(0, l.alpha[0])
	}
	// Scaled by Gershgorin's bound, the eigenvalues are at most 1.
	bound := floats.Max(l.alpha[:k]) + 2*floats.Max(l.beta[:k-1])
	var alpha, beta, pivots [maxSteps]float64
	scale := 1 / bound
	alpha[0] = scale * l.alpha[0]
	for i := 1; i < k; i++ {
		alpha[i], beta[i] = scale*l.alpha[i], scale*l.beta[i-1]
	}
	theta := largestRoot(alpha[:k], beta[:k])

	// One step of inverse iteration. Just above θ every pivot is positive, so nothing cancels.
	const above = 1e-14
	y := l.weights[:k]
	pivots[0], y[0] = max(theta+above-alpha[0], above), 1
	for i := 1; i < k; i++ {
		ratio := beta[i] / pivots[i-1]
		pivots[i], y[i] = max(theta+above-alpha[i]-ratio*beta[i], above), 1+ratio*y[i-1]
	}
	y[k-1] /= pivots[k-1]
	for i := k - 2; i >= 0; i-- {
		y[i] = (y[i] + beta[i+1]*y[i+1]) / pivots[i]
	}
	normalise(y)
	return theta * bound
}

// largestRoot follows Laguerre's method down from 1, on the characteristic
// polynomial of a tridiagonal matrix. beta[i] joins the rows i-1 and i.
func largestRoot(alpha, beta []float64) float64 {
	theta, degree := 1.0, float64(len(alpha))
	for range 100 {
		// The polynomial and two derivatives, for this row and the one before.
		f, df, ddf, g, dg, ddg := 1.0, 0.0, 0.0, 0.0, 0.0, 0.0
		for i, a := range alpha {
			x, b := theta-a, beta[i]*beta[i]
			f, df, ddf, g, dg, ddg = x*f-b*g, f+x*df-b*dg, 2*df+x*ddf-b*ddg, f, df, ddf
		}
		if f <= 0 || df <= 0 {
			break
		}
		first, second := df/f, ddf/f
		step := degree / (first + math.Sqrt(max(0, (degree-1)*((degree-1)*first*first-degree*second))))
		theta -= step
		if step < 1e-15 {
			break
		}
	}
	return theta
}

// denseLeading is leading by gonum's full decomposition.
func denseLeading(x []float64, a operator) bool {
	size := len(x)
	entries, unit := make([]float64, size*size), make([]float64, size)
	for i := range size {
		unit[i] = 1
		a.apply(entries[i*size:][:size], unit)
		unit[i] = 0
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(size, entries), true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	mat.Col(x, size-1, &vectors)
	return true
}
