package rivals

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/sim"
)

const testRows = 50

// formulas transcribes each score of a, the |C| from the largest down, under the thresholds 3, 2, 9.
var formulas = map[string]func(a []float64, p float64) float64{
	"l2":   func(a []float64, p float64) float64 { return (floats.Dot(a, a) - p) / math.Sqrt(2*p) },
	"linf": func(a []float64, _ float64) float64 { return a[0] },
	"sbs": func(a []float64, _ float64) float64 {
		return floats.Sum(a[:countAbove(a, 3)])
	},
	"scan": func(a []float64, p float64) float64 {
		return maxOverRanks(a, func(i int, k float64) float64 {
			x := combin.LogGeneralizedBinomial(p, k) + math.Log(testRows*p/0.05)
			return (floats.Dot(a[:i], a[:i]) - k) / (2*math.Sqrt(k*x) + 2*x)
		})
	},
	"double-cusum": func(a []float64, p float64) float64 {
		return maxOverRanks(a, func(i int, m float64) float64 {
			return (math.Log(p) + math.Sqrt(m*(2*p-m)/(2*p))) * (floats.Sum(a[:i])/m - floats.Sum(a[i:])/(2*p-m))
		})
	},
	"subset": plainSubset,
	"kaul":   plainSubset,
	"pilliat": func(a []float64, p float64) float64 {
		rarity := math.Log(2 * testRows * testRows)
		value := (floats.Dot(a, a) - p) / (3 * (math.Sqrt(p*rarity) + rarity))
		for t := 1; t <= len(a); t *= 2 {
			value = max(value, floats.Dot(a[:t], a[:t])/(2*(float64(t)*math.Log(2*math.E*p/float64(t))+rarity)))
		}
		for x := 1.0; ; x++ {
			counts, share := distuv.Binomial{N: p, P: pValue(x)}, 6/(math.Pi*math.Pi*x*x)
			if counts.Survival(0) <= share/(testRows*testRows) {
				return value
			}
			if counts.Survival(float64(countAbove(a, x)-1)) < share*math.Exp(-9) {
				return value + 1
			}
		}
	},
	"higher-criticism": func(a []float64, p float64) float64 {
		return math.Log1p(maxOverRanks(a, func(i int, k float64) float64 {
			q := pValue(a[i-1])
			return max(0, (k-p*q)/math.Sqrt(p*q*(1-q)))
		}))
	},
	"berk-jones": func(a []float64, p float64) float64 {
		return maxOverRanks(a, func(i int, k float64) float64 {
			q := pValue(a[i-1])
			if p*q > k {
				return 0
			}
			return k*math.Log(k/(p*q)) + (p-k)*math.Log(max(p-k, 1e-300)/(p*(1-q)))
		})
	},
}

func plainSubset(a []float64, p float64) float64 {
	sparse := 0.0
	for _, c := range a {
		sparse += max(0, c*c-2*math.Log(p))
	}
	return max(sparse-3, floats.Dot(a, a)-(p+math.Sqrt(2*p*3)+3))
}

func pValue(size float64) float64 { return 2 * distuv.UnitNormal.CDF(-size) }

func countAbove(a []float64, x float64) int {
	return floats.Count(func(c float64) bool { return c > x }, a)
}

func maxOverRanks(a []float64, term func(i int, k float64) float64) float64 {
	best := math.Inf(-1)
	for i := 1; i <= len(a); i++ {
		best = max(best, term(i, float64(i)))
	}
	return best
}

// randomSplit shifts some of p standard normals, by up to 12.
func randomSplit(p int, rng *rand.Rand) *split {
	s := &split{cusums: make([]float64, p), scratch: make([]float64, p), informative: p}
	shifted, size := int(math.Pow(float64(p+1), rng.Float64())), 12*math.Pow(rng.Float64(), 3)
	for j := range s.cusums {
		s.cusums[j] = rng.NormFloat64()
		if j < shifted {
			s.cusums[j] += size
		}
	}
	return s
}

func eachRandomSplit(t *testing.T, test func(t *testing.T, m Method, s *split)) {
	eachMethod(t, func(t *testing.T, m Method) {
		rng := rand.New(rand.NewPCG(1, 2))
		for _, p := range []int{1, 2, 4, 5, 8, 33, 200} {
			for range 20 {
				test(t, m, randomSplit(p, rng))
			}
		}
	})
}

func TestScoresEqualTheirFormulas(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		eachRandomSplit(t, func(t *testing.T, m Method, s *split) {
			var a []float64
			for _, c := range s.cusums {
				a = append(a, math.Abs(c))
			}
			slices.Sort(a)
			slices.Reverse(a)
			want := formulas[m.Name](a, float64(len(a)))
			score, _ := m.score(testRows, len(a), []float64{3, 2, 9})
			for _, floor := range []float64{math.Inf(-1), want - 1e-6*(1+math.Abs(want))} {
				if got, _ := score.at(s, floor); math.Abs(got-want) > 1e-9*(1+math.Abs(want)) {
					t.Fatalf("p = %d, floor %v: %v, want %v", len(a), floor, got, want)
				}
			}
		})
	})
}

// Just below its value, a statistic's limits and rounded steps must not clear the split.
func TestShortCutsLoseNothing(t *testing.T) {
	eachRandomSplit(t, func(t *testing.T, m Method, s *split) {
		p := len(s.cusums)
		score, _ := m.score(testRows, p, []float64{3, 2, 9})
		for _, q := range append(m.statistics(testRows, p), score) {
			value, _ := q.at(s, math.Inf(-1))
			if value <= 0 {
				continue
			}
			floor := value * (1 - 1e-9)
			if got, _ := q.at(s, floor); got != value {
				t.Fatalf("%T, p = %d: %v above a floor, and %v without", q, p, got, value)
			}
			if b, ok := q.(bounded); ok {
				limits := b.limits(floor, p)
				if floats.Dot(s.cusums, s.cusums) <= limits.Sum2 && math.Pow(floats.Norm(s.cusums, 8), 8) <= limits.Sum8 {
					t.Fatalf("%T, p = %d: %+v clears a value of %v", q, p, limits, value)
				}
			}
		}
	})
}

func TestSubsetStatisticIsWhereTheScoreVanishes(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		s := randomSplit(30, rng)
		beta, _ := newSubsetStatistic(testRows, 30)[0].at(s, 0)
		if score, _ := newSubset(30, beta).at(s, 0); math.Abs(score) > 1e-9*(1+beta) {
			t.Fatalf("at β = %v the score is %v", beta, score)
		}
	}
}

func TestFarTails(t *testing.T) {
	for _, size := range []float64{30, 33, 37} {
		if got, want := tailOf(size).logP, math.Log(pValue(size)); math.Abs(got-want) > 1e-9 {
			t.Errorf("ln p at %v is %v, want %v", size, got, want)
		}
	}
}

func TestMixtureStatistics(t *testing.T) {
	hc, bj := MixtureStatistics([]float64{0.9, 0.01, 0.7, 0.6})
	wantHC, wantBJ := 0.96/math.Sqrt(0.04*0.99), math.Log(1/0.04)+3*math.Log(3/3.96)
	if math.Abs(hc-wantHC) > 1e-12 || math.Abs(bj-wantBJ) > 1e-12 {
		t.Errorf("%v and %v, want %v and %v", hc, bj, wantHC, wantBJ)
	}
}

// plainRefit works on the values, with scales of 1.
func plainRefit(x engine.Matrix, first int, uncentred bool) int {
	n, p := x.Dims()
	mean := func(j, from, to int) float64 {
		var sum, count float64
		for t := from; t < to; t++ {
			if value := x.At(t, j); !math.IsNaN(value) {
				sum, count = sum+value, count+1
			}
		}
		return sum / count
	}
	fit := func(lambda float64, split int) (rss, support float64) {
		for j := range p {
			origin := mean(j, 0, n)
			if uncentred {
				origin = 0
			}
			before, after := shrink(mean(j, 0, first)-origin, lambda), shrink(mean(j, first, n)-origin, lambda)
			if before != 0 || after != 0 {
				support++
			}
			for t := range n {
				residual := x.At(t, j) - origin - after
				if t < split {
					residual += after - before
				}
				if !math.IsNaN(residual) {
					rss += residual * residual
				}
			}
		}
		return rss, support
	}
	var bics, losses []float64
	for i := 1.0; i <= 25; i++ {
		rss, support := fit(i/52, first)
		bics = append(bics, rss+support*math.Log(float64(n)))
	}
	for split := 1; split < n; split++ {
		rss, _ := fit(float64(floats.MinIdx(bics)+1)/52, split)
		losses = append(losses, rss)
	}
	return floats.MinIdx(losses) + 1
}

func TestRefitEqualsItsFormula(t *testing.T) {
	const n, p, first = 60, 12, 30
	for seed := range uint64(12) {
		data := must(sim.Spec{N: n, P: p, Changes: []sim.Change{{Index: 22, Sparsity: 4, Size: 3}}, Seed: seed}.Generate())
		punch(data.Values, 0.05*float64(seed%3), seed)
		r, uncentred := must(loadUncentred(t.Context(), data.Matrix(), slices.Repeat([]float64{1}, p))), seed%2 == 0
		if !uncentred {
			r.zeros = nil
		}
		got := []Change{{Index: first}}
		err := r.refitAll(t.Context(), got)
		if want := plainRefit(data.Matrix(), first, uncentred); err != nil || got[0].Index != want {
			t.Errorf("seed %d: from %d to %d, want %d; error %v", seed, first, got[0].Index, want, err)
		}
	}
}
