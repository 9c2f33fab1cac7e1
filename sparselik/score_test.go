package sparselik

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

func paperMixture(n, p int) mixture {
	lambda1, lambda2 := new(Options).lambdas(n)
	return newMixture(p, lambda1, lambda2)
}

func TestFactsFromThePaper(t *testing.T) {
	if lengths := windowLengths(2000); len(lengths) != 61 {
		t.Errorf("%d window lengths at n = 2000, want 61", len(lengths))
	}
	m := paperMixture(500, 500)
	if below, above := m.term(normalLogP(1.17)), m.term(normalLogP(1.19)); below >= 0 || above <= 0 {
		t.Errorf("the term is %v at z = 1.17 and %v at 1.19, and should change sign between", below, above)
	}
	mean := 0.0
	for z := 0.0005; z < 12; z += 0.001 {
		mean += m.term(normalLogP(z)) * 0.002 * math.Exp(-z*z/2) / rootTwoPi
	}
	if math.Abs(mean+0.004) > 0.0005 {
		t.Errorf("the mean term is %v, want -0.004", mean)
	}
}

func TestFewSeriesBorrowTheWeightsOfFour(t *testing.T) {
	four := paperMixture(2000, 4)
	if !near(four.w1, math.Log(4)/4, 1e-15) {
		t.Errorf("four series have the weights %v, not their own", four)
	}
	for p := range 4 {
		if m := paperMixture(2000, p); m != four {
			t.Errorf("%d series have the weights %v, want %v", p, m, four)
		}
	}
}

func TestFormulasJoinUp(t *testing.T) {
	if a, b := normalLogP(math.Nextafter(farTail, 0)), normalLogP(farTail); !near(a, b, 1e-14) {
		t.Errorf("ln p jumps from %v to %v", a, b)
	}
	for _, m := range []mixture{paperMixture(500, 500), {0, 0.1}, {0.1, 0}, {}} {
		if a, b := m.term(math.Nextafter(-600, 0)), m.term(-600); !near(a, b, 1e-14) {
			t.Errorf("%v: the term jumps from %v to %v", m, a, b)
		}
	}
}

// These are the bounds that docs/sparse-likelihood.md states.
func TestKernelErrorBound(t *testing.T) {
	var zs []float64
	for z := 0.0; z < 9; z += 0.997 / float64(scaled(200)) {
		zs = append(zs, z, math.Ceil(z), math.Ceil(z)*(1-1e-9), math.Exp(3.5*z))
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, n := range []int{3, 15, 500, 2000, 1e5, 2e9} {
			for _, p := range []int{1, 4, 5, 7, 10, 20, 100, 1000, 1e4, 1e5, 1e7} {
				m := paperMixture(n, p)
				for i, excess := range curveExcess(m, zs) {
					z, allowed := zs[i], 0.005
					if p < 20 {
						allowed = 0.02
					}
					if z > 8 {
						allowed += 3.1*math.Log(z/8) + 1e-4*z*z
					}
					if !(excess >= 0 && excess <= allowed) {
						t.Fatalf("n = %d, p = %d, z = %v: the kernel is %v above the term, want 0 to %v", n, p, z, excess, allowed)
					}
				}
			}
		}
		for _, lambdas := range [][2]float64{{1e-9, 1}, {1, 1e-9}, {1e-9, 1e-9}, {100, 100}, {100, 0.1}, {0.1, 100}} {
			for _, p := range []int{1, 30, 1e5} {
				if least := slices.Min(curveExcess(newMixture(p, lambdas[0], lambdas[1]), zs)); !(least >= 0) {
					t.Errorf("λ = %v, p = %d: the kernel is %v above the term", lambdas, p, least)
				}
			}
		}
	})
}

func TestTheParabolaLiesAboveTheTerms(t *testing.T) {
	for p := 1; p <= parabolaSeries; p++ {
		for _, lambdas := range [][2]float64{{1, 1.94}, {0, 1}, {1, 0}, {1e-9, 1e-9}, {10, 1e-3}, {50, 50}} {
			m := newMixture(p, lambdas[0], lambdas[1])
			lift, closest, bound := fitParabola(m), math.Inf(1), make([]float64, 1)
			for z := 0.0; z < 1e15; z += max(1e-3, (z-10)/10) {
				parabolaSums(bound, []float64{-z}, 1, lift)
				closest = min(closest, bound[0]-m.term(normalLogP(z)))
			}
			if !(closest > 0 && closest < 0.2) {
				t.Errorf("p = %d, λ = %v: at its closest the parabola is %v above", p, lambdas, closest)
			}
		}
	}
}

// Such a window scores minus its penalty, and rounding must not take its bound below that.
func TestAWindowWithNoInformativeSeriesReachesItsOwnScore(t *testing.T) {
	for n := 10; n < 60; n++ {
		for p := 1; p <= parabolaSeries+1; p++ {
			data := generate(t, sim.Spec{N: n, P: p, Seed: 1})
			for i := range data.Values {
				if i/p%2 == 1 {
					data.Values[i] = math.NaN()
				}
			}
			if got := detect(t, data, Options{Threshold: -math.Log(float64(n) / 2)}); len(got.Changes) != n-1 {
				t.Errorf("%d × %d: %d changes, want one at every split", n, p, len(got.Changes))
			}
		}
	}
}

func curveExcess(m mixture, zs []float64) []float64 {
	curve, excess := fitCurve(m), make([]float64, len(zs))
	rows := make([]float64, len(zs)*kernels.Lanes)
	for i := range rows {
		rows[i] = zs[i/kernels.Lanes]
	}
	kernels.CurveSums(excess, rows, kernels.Lanes, &curve)
	for i, z := range zs {
		excess[i] = excess[i]/kernels.Lanes - m.term(normalLogP(z))
	}
	return excess
}

func TestScore(t *testing.T) {
	pValues := slices.Repeat([]float64{0.25}, 100) // f₂ is 0 there
	pValues[0] = 0.01
	if got, err := Score(pValues, 0, 1); err != nil || !near(got, math.Log(1+8/math.Sqrt(100*math.Log(100))), 1e-12) {
		t.Errorf("got %v, %v", got, err)
	}
	pValues[0] = 0
	if got, _ := Score(pValues, 0, 1); !near(got, 537*math.Ln2-math.Log(100*math.Log(100))/2, 1e-12) {
		t.Errorf("a p-value of 0 gave %v", got)
	}
	var place *engine.DataError
	if _, err := Score([]float64{0.5, math.NaN()}, 1, 1); !errors.As(err, &place) || place.Series != 1 {
		t.Errorf("NaN gave %v", err)
	}
}
