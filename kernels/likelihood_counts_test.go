package kernels_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/kernels"
)

// randomCountTest has counts from none to billions, and some columns with an empty side.
func randomCountTest(fence kerneltest.Fence, rng *rand.Rand, n int, gapped bool) *kernels.CountTest {
	keys := kerneltest.Guarded(fence, make([]int32, n))
	test := &kernels.CountTest{
		Left: float64(1 + rng.IntN(9)), Right: float64(1 + rng.IntN(9)), Least: 3, Reach: 0.5 + rng.Float64(),
		Key: rng.Uint32() | 1, Keys: unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(keys))), n),
	}
	for i := range 3 {
		test.Sums[i] = kerneltest.Guarded(fence, make([]float64, n))
		if gapped {
			test.Counts[i] = kerneltest.Guarded(fence, make([]float64, n))
		}
	}
	for j := range n {
		test.Keys[j] = rng.Uint32() | 1
		rate, sum, count := math.Exp(22*rng.Float64()*rng.Float64()-2), 0.0, 0.0
		for i, rows := range []float64{3, test.Left, test.Right} {
			if gapped {
				rows = float64(rng.IntN(9))
				count += rows
				test.Counts[i][j] = count
			}
			sum += math.Round(max(0, rate*rows+2*math.Sqrt(rate*rows)*rng.NormFloat64()))
			test.Sums[i][j] = sum
		}
	}
	return test
}

func plainCountDeviate(t *kernels.CountTest, j int) float64 {
	l, r, a, b := t.Sums[1][j]-t.Sums[0][j], t.Sums[2][j]-t.Sums[1][j], t.Left, t.Right
	if t.Counts[0] != nil {
		a, b = t.Counts[1][j]-t.Counts[0][j], t.Counts[2][j]-t.Counts[1][j]
	}
	tau := a / (a + b)
	excess, variance := (l*b-r*a)/(a+b)+kernels.Jitter(t.Key, t.Keys[j]), (l+r)*tau*(1-tau)
	if !(math.Abs(excess)+t.Least < t.Reach*variance) {
		return 0
	}
	x, skew := excess/math.Sqrt(variance), 1-2*tau
	margin := (0.02 + (0.04+0.12*math.Abs(skew))*math.Abs(x*x*x)) / variance
	return math.Abs(x-skew*(x*x-1)/(6*math.Sqrt(variance))) + margin
}

func eachCountTest(t *testing.T, check func(t *testing.T, dst []float64, test *kernels.CountTest)) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, fence kerneltest.Fence) {
			rng := rand.New(rand.NewPCG(3, 4))
			lengths := []int{0, 1, 7, 8, 9, 15, 16, 17, 24, 203}
			if !testing.Short() {
				lengths = append(lengths, 1<<12+9) // more than one call
			}
			for _, n := range lengths {
				for _, gapped := range []bool{false, true} {
					test := randomCountTest(fence, rng, n, gapped)
					check(t, kerneltest.Guarded(fence, test.Sums[2]), test)
				}
			}
		})
	})
}

func TestCountDeviates(t *testing.T) {
	eachCountTest(t, func(t *testing.T, got []float64, test *kernels.CountTest) {
		kernels.CountDeviates(got, test)
		for j := range got {
			if want := plainCountDeviate(test, j); !(math.Abs(got[j]-want) <= 1e-12*(1+want)) {
				t.Fatalf("column %d of %d: got %v, want %v", j, len(got), got[j], want)
			}
		}
	})
}

func TestCountTails(t *testing.T) {
	eachCountTest(t, func(t *testing.T, got []float64, test *kernels.CountTest) {
		given := func(j int) float64 { return float64(j % 5 / 4 * 7) }
		for j := range got {
			got[j] = given(j)
		}
		kernels.CountTails(got, test)
		for j := range got {
			want := given(j)
			l, r, a, b := test.Column(j)
			if want == 0 && min(a, b) > 0 && (a <= b && l < 64 || a > b && r < 64) && l+r < 4096 {
				want = -plain.BinomialPValue(l, l+r, a/(a+b), 0.5+kernels.Jitter(test.Key, test.Keys[j]))
			}
			if !(math.Abs(got[j]-want) <= kernels.TailError) {
				t.Fatalf("column %d of %d, sums %v and %v of %v and %v: got %v, want %v", j, len(got), l, r, a, b, got[j], want)
			}
		}
	})
}
