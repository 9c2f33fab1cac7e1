package inspect

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

// sine is that of the angle between two lines.
func sine(a, b []float64) float64 {
	cosine := floats.Dot(a, b) / floats.Norm(a, 2) / floats.Norm(b, 2)
	return math.Sqrt(max(0, 1-cosine*cosine))
}

type diagonal []float64

func (d diagonal) apply(dst, x []float64) { floats.MulTo(dst, d, x) }

func TestAStalledIterationFallsBackOrSaysSo(t *testing.T) {
	for _, size := range []int{200, maxDense + 8} {
		crowded := make(diagonal, size) // the eigenvalues crowd towards the largest
		for i := range crowded {
			crowded[i] = 1 - math.Pow(float64(i)/float64(size), 3)
		}
		x := make([]float64, size)
		converged := new(lanczos).leading(x, crowded, new(statistic))
		if converged != (size <= maxDense) || converged && math.Abs(x[0]) < 1-1e-9 {
			t.Errorf("size %d: converged is %v, and the first entry %v", size, converged, x[0])
		}
	}
}

// printedADMM is Algorithm 1 as it stands in the paper, with a full SVD in every iteration.
func printedADMM(t *mat.Dense, lambda float64, iterations int) []float64 {
	p, n := t.Dims()
	y, z, r := mat.NewDense(p, n, nil), mat.NewDense(p, n, nil), mat.NewDense(p, n, nil)
	var u, v mat.Dense
	for range iterations {
		y.Sub(z, r)
		y.Add(y, t)
		var svd mat.SVD
		svd.Factorize(y, mat.SVDThin)
		svd.UTo(&u)
		svd.VTo(&v)
		d, shift := svd.Values(nil), 0.0
		for k := range d {
			shift = max(shift, (floats.Sum(d[:k+1])-1)/float64(k+1))
		}
		for k := range d {
			d[k] = max(0, d[k]-shift)
		}
		y.Product(&u, mat.NewDiagDense(len(d), d), v.T())
		r.Add(r, y)
		z.Apply(func(_, _ int, x float64) float64 { return math.Copysign(max(0, math.Abs(x)-lambda), x) }, r)
		r.Sub(r, z)
	}
	return mat.Col(nil, 0, &u)
}

func TestADMMReachesThePapersSolution(t *testing.T) {
	for seed := range uint64(cases(6)) {
		const n, p = 16, 10
		data, opts := planted(t, seed, n, p, int(seed%3), 4, 3), Options{NuclearNorm: true, Scales: ones(p)}
		want := printedADMM(plain.NewInspect(data.Values, n, p, ones(p)).Cusums(0, n), opts.lambda(n, p), 2000)
		if got := must(t)(Locate(t.Context(), data.Matrix(), opts)).Changes[0].Direction; sine(got, want) > 5e-3 {
			t.Errorf("seed %d: the direction is %.4f, want %.4f", seed, got, want)
		}
	}
}

func TestADMMSaysWhenItHasNotConverged(t *testing.T) {
	cusums := planted(t, 1, 30, 20, 0, 0, 0).Values
	for _, limit := range []int{5, admmIterations} {
		if _, converged := admm(cusums, 20, 0.5, limit, new(statistic)); converged != (limit == admmIterations) {
			t.Errorf("within %d iterations, converged is %v", limit, converged)
		}
	}
}

// correlated returns data with the model's covariance, and the oracle direction Σ⁻¹θ.
func correlated(t testing.TB, model Dependence, seed uint64, n, p, sparsity int, size float64) (sim.Data, []float64) {
	sigma := mat.NewSymDense(p, nil)
	for i := range p {
		for j := range i + 1 {
			lag := i - j
			if model == Global {
				lag = min(lag, 1)
			}
			sigma.SetSym(i, j, math.Pow(0.5, float64(lag)))
		}
	}
	var cholesky mat.Cholesky
	cholesky.Factorize(sigma)
	data := planted(t, seed, n, p, 0, 0, 0)
	x := mat.NewDense(n, p, data.Values)
	x.Mul(mat.DenseCopyOf(x), cholesky.RawU())
	theta := make([]float64, p)
	floats.AddConst(size/math.Sqrt(float64(sparsity)), theta[:sparsity])
	for row := n * 2 / 5; row < n; row++ {
		floats.Add(x.RawRowView(row), theta)
	}
	var oracle mat.VecDense
	if err := cholesky.SolveVecTo(&oracle, mat.NewVecDense(p, theta)); err != nil {
		t.Fatal(err)
	}
	return data, oracle.RawVector().Data
}

func TestDependenceFindsTheOracleDirection(t *testing.T) {
	for _, model := range []Dependence{Local, Global} {
		for _, missing := range []float64{0, 0.1} {
			// The shift is so large that only the estimate of Σ is in doubt.
			data, oracle := correlated(t, model, 1, 2002, 12, 4, 1e6)
			for i, rng := 0, rand.New(rand.NewPCG(1, 1)); i < len(data.Values); i += data.P {
				if rng.Float64() < missing {
					data.Values[i+7] = math.NaN()
				}
			}
			angle := func(opts Options) float64 {
				opts.Scales = ones(data.P)
				return sine(must(t)(Locate(t.Context(), data.Matrix(), opts)).Changes[0].Direction, oracle)
			}
			if with, without := angle(Options{Dependence: model}), angle(Options{SampleSplit: true}); with > 0.05 || without < 0.3 {
				t.Errorf("model %s: the sine is %.3f with it, and %.3f without", model, with, without)
			}
		}
	}
}
