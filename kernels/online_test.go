package kernels_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

// eachOnlineCase calls test with two guarded vectors of every short length, and
// of one that takes several assembly calls.
func eachOnlineCase(t *testing.T, test func(t *testing.T, f kerneltest.Fence, a, b []float64)) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
			random := rand.New(rand.NewPCG(1, 2))
			for n := range 84 {
				if n == 83 {
					n = 1<<16 + 43
				}
				a, b := make([]float64, n), make([]float64, n)
				for i := range a {
					// Quarters make exact ties with cuts and with zero.
					a[i], b[i] = math.Round(4*random.NormFloat64())/4, math.Round(4*random.NormFloat64())/4
					if i%3 == 0 {
						a[i] += random.Float64()
					}
				}
				test(t, f, kerneltest.Guarded(f, a), kerneltest.Guarded(f, b))
			}
		})
	})
}

func wantOnlinePair(t *testing.T, n int, got1, got2, want1, want2 float64) {
	t.Helper()
	if !(math.Abs(got1-want1) <= 1e-9*want1 && math.Abs(got2-want2) <= 1e-9*want2) {
		t.Fatalf("length %d: got %v and %v, want %v and %v", n, got1, got2, want1, want2)
	}
}

func TestReflectedStep(t *testing.T) {
	eachOnlineCase(t, func(t *testing.T, f kerneltest.Fence, walks, steps []float64) {
		n := len(walks)
		weights, want := kerneltest.Guarded(f, make([]float64, n)), make([]float64, n)
		var wantLargest, wantSum float64
		for i := range walks {
			weights[i] = float64(min(i%5, 1))
			want[i] = max(0, walks[i]+(steps[i]-0.25*weights[i]))
			wantLargest, wantSum = max(wantLargest, want[i]), wantSum+want[i]
		}
		words := kerneltest.Guarded(f, slices.Repeat([]int64{-1}, (n+63)/64))
		positive := unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(words))), len(words))
		largest, sum := kernels.ReflectedStep(walks, positive, steps, weights, 0.25)
		wantOnlinePair(t, n, largest, sum, wantLargest, wantSum)
		if !slices.Equal(walks, want) {
			t.Fatalf("length %d: the walks differ", n)
		}
		for i := range (n + 7) &^ 7 {
			if set := positive[i/64]>>(i%64)&1 == 1; set != (i < n && want[i] > 0) {
				t.Fatalf("length %d: bit %d is %v", n, i, set)
			}
		}
	})
}

func TestGapNormsAndSquares(t *testing.T) {
	eachOnlineCase(t, func(t *testing.T, _ kerneltest.Fence, a, b []float64) {
		var wantAll, wantLargest, wantAbove float64
		for i := range a {
			gap := math.Abs(a[i] - b[i])
			wantAll, wantLargest = wantAll+gap*gap, max(wantLargest, gap)
			if gap > 1.5 {
				wantAbove += (gap + 0.3) * (gap + 0.3)
			}
		}
		squares, largest := kernels.GapNorms(a, b)
		wantOnlinePair(t, len(a), squares, largest, wantAll, wantLargest)
		all, above := kernels.GapSquares(a, b, a[:len(a)&^1], 1.5, 0.3)
		wantOnlinePair(t, len(a), all, above, wantAll, wantAbove)
	})
}

func TestGapProducts(t *testing.T) {
	eachOnlineCase(t, func(t *testing.T, _ kerneltest.Fence, a, b []float64) {
		scale, weight := 0.2, 1/float64(len(a)+1)
		wantRise, wantFall := 1.0, 1.0
		for i := range a {
			gap := a[i] - b[i]
			v := scale * gap * gap / 256
			factor := 1 - weight + weight*math.Pow(1+v+v*v/2+v*v*v/4, 256)
			if gap > 0 {
				wantRise *= factor
			} else {
				wantFall *= factor
			}
		}
		rise, fall := kernels.GapProducts(a, b, scale, weight)
		wantOnlinePair(t, len(a), rise, fall, wantRise, wantFall)
	})
}

func TestGapProductsBoundsTheExponential(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		a, b := make([]float64, kernels.OnlineBlock), make([]float64, kernels.OnlineBlock)
		for a[3] = 0.01; a[3] < 1e110; a[3] *= 1.2 {
			rise, fall := kernels.GapProducts(a, b, 1, 1)
			if least := math.Exp(min(a[3]*a[3], kernels.GapProductsRange)); !(rise >= least*(1-1e-12)) || fall != 1 {
				t.Fatalf("gap %v: got %v and %v, want at least %v and 1", a[3], rise, fall, least)
			}
		}
	})
}

func TestOnlineKernelsPanicOnShortSlices(t *testing.T) {
	long := make([]float64, 128)
	short, bits := long[:127], make([]uint64, 2)
	for name, call := range map[string]func(){
		"steps":    func() { kernels.ReflectedStep(long, bits, short, long, 1) },
		"weights":  func() { kernels.ReflectedStep(long, bits, long, short, 1) },
		"bits":     func() { kernels.ReflectedStep(long, bits[:1], long, long, 1) },
		"norms":    func() { kernels.GapNorms(long, short) },
		"squares":  func() { kernels.GapSquares(long, short, nil, 1, 1) },
		"products": func() { kernels.GapProducts(long, short, 1, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}

func BenchmarkOnline(b *testing.B) {
	defer func(previous kernels.Set) { _ = kernels.Use(previous) }(kernels.Active())
	for _, set := range kernels.Available() {
		_ = kernels.Use(set)
		for _, n := range []int{104, 1000} {
			x, y, walks, bits := make([]float64, n), make([]float64, n), make([]float64, n), make([]uint64, n/64+1)
			run := func(name string, kernel func()) {
				b.Run(fmt.Sprintf("%s/%v/%d", name, set, n), func(b *testing.B) {
					for b.Loop() {
						kernel()
					}
				})
			}
			run("ReflectedStep", func() { kernels.ReflectedStep(walks, bits, x, y, 1) })
			run("GapNorms", func() { kernels.GapNorms(x, y) })
			run("GapSquares", func() { kernels.GapSquares(x, y, nil, 1, 1) })
			run("GapProducts", func() { kernels.GapProducts(x, y, 1, 0.1) })
		}
	}
}
