package kernels_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

// A rig makes seeded slices that touch a guard page.
type rig struct {
	*testing.T
	fence kerneltest.Fence
	rng   *rand.Rand
}

// fenced runs test on every kernel set, with the guard page on either side.
func fenced(t *testing.T, test func(r rig)) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) { test(rig{t, f, rand.New(rand.NewPCG(1, 2))}) })
	})
}

func (r rig) normals(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.rng.NormFloat64()
	}
	return kerneltest.Guarded(r.fence, x)
}

func (r rig) normals32(n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(r.rng.NormFloat64())
	}
	return kerneltest.Guarded(r.fence, x)
}

// everyLength covers every tail, and a length that takes several assembly calls.
func everyLength() []int {
	lengths := []int{1<<16 + 13}
	for n := range 42 {
		lengths = append(lengths, n)
	}
	return lengths
}

// everyBlock covers every tail in both directions, and blocks of several pieces.
func everyBlock() (blocks [][2]int) {
	for _, rows := range []int{1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 33, 259} {
		for _, columns := range []int{1, 2, 3, 4, 5, 6, 7, 8, 9, 13, 16, 19, 34} {
			blocks = append(blocks, [2]int{rows, columns})
		}
	}
	return append(blocks, [2]int{300, 220}, [2]int{2, 1<<16 + 3})
}

func extent(stride, rows, columns int) int { return (rows-1)*stride + columns }

func TestTranspose(t *testing.T) {
	fenced(t, func(r rig) {
		for _, block := range everyBlock() {
			rows, columns := block[0], block[1]
			src, dst := r.normals(extent(columns+3, rows, columns)), r.normals(extent(rows+1, columns, rows))
			want := slices.Clone(dst)
			for i := range rows * columns {
				want[i%columns*(rows+1)+i/columns] = src[i/columns*(columns+3)+i%columns]
			}
			if kernels.Transpose(dst, rows+1, src, columns+3, rows, columns); !slices.Equal(dst, want) {
				r.Fatalf("%v differs", block)
			}
		}
	})
}

func TestPrefixSums(t *testing.T) {
	fenced(t, func(r rig) {
		for i, block := range everyBlock() {
			rows, columns := block[0], block[1]
			stride := columns + i%3
			dst, centre, factor := r.normals(extent(stride, rows+1, columns)), r.normals(columns), r.normals(columns)
			src := dst[stride:]
			if i%2 == 0 {
				src = r.normals(len(src))
			}
			want, wantPeak := slices.Clone(dst), 0.0
			for row := range rows {
				for j := range columns {
					at := row*stride + j
					want[at+stride] = want[at] + float64((src[at]-centre[j])*factor[j])
					wantPeak = max(wantPeak, math.Abs(want[at+stride]))
				}
			}
			if peak := kernels.PrefixSums(dst, stride, src, stride, rows, centre, factor); peak != wantPeak || !slices.Equal(dst, want) {
				r.Fatalf("%v differs; peak %v, want %v", block, peak, wantPeak)
			}
		}
	})
}

func TestCusums(t *testing.T) {
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			dst, start, split, end := r.normals(n), r.normals(n), r.normals(n), r.normals(n)
			kernels.Cusums(dst, start, split, end, 0.3, -1.7)
			for j := range n {
				if want := (split[j] - start[j] - float64(0.3*(end[j]-start[j]))) * -1.7; dst[j] != want {
					r.Fatalf("length %d: element %d is %v, want %v", n, j, dst[j], want)
				}
			}
		}
	})
}

func TestGappedCusums(t *testing.T) {
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			dst := r.normals(n)
			sums, counts := [3][]float64{r.normals(n), r.normals(n), r.normals(n)}, [3][]float64{r.normals(n), r.normals(n), r.normals(n)}
			want, wantTwoSided := make([]float64, n), 0
			for j := range n {
				left, right := float64(r.rng.IntN(4)), float64(r.rng.IntN(4))
				before, after := r.rng.NormFloat64(), r.rng.NormFloat64()
				counts[0][j], counts[1][j], counts[2][j] = 5, 5+left, 5+left+right
				sums[1][j] = sums[0][j] + left*before
				sums[2][j] = sums[1][j] + right*after
				if left*right > 0 {
					want[j] = (after - before) / math.Sqrt(1/left+1/right)
					wantTwoSided++
				}
			}
			twoSided := kernels.GappedCusums(dst, &sums, &counts)
			if twoSided != wantTwoSided || !slices.EqualFunc(dst, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
				r.Fatalf("length %d differs; %d two-sided, want %d", n, twoSided, wantTwoSided)
			}
		}
	})
}

func TestSquaresAbove(t *testing.T) {
	portable := map[int]float64{}
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			x, dst, cut := r.normals(n), r.normals(n), []float64{-1, 0.5, 3}[n%3]
			if n > 0 && n%5 == 0 {
				cut = x[n/2] * x[n/2] // equal is not above
			}
			var want []float64
			wantSum := 0.0
			for _, value := range x {
				wantSum += value * value
				if float64(value*value) > cut {
					want = append(want, value*value)
				}
			}
			if n%2 == 0 {
				dst = x
			}
			sum, kept := kernels.SquaresAbove(dst, x, cut)
			if kernels.Active() == kernels.Go {
				portable[n] = sum
			}
			if math.Abs(sum-wantSum) > 1e-12*wantSum || sum != portable[n] || !slices.Equal(dst[:kept], want) {
				r.Fatalf("length %d: sum %v of %d, want %v of %d", n, sum, kept, portable[n], len(want))
			}
		}
	})
}

func TestThresholdSums(t *testing.T) {
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			x, wantPeak := r.normals(n), 0.0
			for j := range x {
				x[j] = math.Abs(x[j])
				wantPeak = max(wantPeak, x[j])
			}
			thresholds := kernels.Thresholds{Cut: [8]float64{0, 0.1, 0.4, 0.8, 1, 1.5, 2, math.Inf(1)}, Centre: [8]float64(r.normals(8))}
			if n > 0 {
				thresholds.Cut[2] = x[0]
			}
			dst := (*[8]float64)(r.normals(8))
			want := *dst
			for _, value := range x {
				for k := range want {
					if value > thresholds.Cut[k] {
						want[k] += value - thresholds.Centre[k]
					}
				}
			}
			if peak := kernels.ThresholdSums(dst, x, &thresholds); peak != wantPeak || *dst != want {
				r.Fatalf("length %d: %v and %v, want %v and %v", n, *dst, peak, want, wantPeak)
			}
		}
	})
}

func TestDifferencesAndDeviations(t *testing.T) {
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			x, steps, deviations := r.normals(n+1), r.normals(n), r.normals(n)
			totals := [2]float64{kernels.Differences(steps, x), kernels.Deviations(deviations, x, 0.25)}
			for i := range n {
				if steps[i] != x[i+1]-x[i] || deviations[i] != math.Abs(x[i+1]-x[i]-0.25) {
					r.Fatalf("length %d differs at %d", n, i)
				}
				totals[0] -= math.Abs(steps[i])
				totals[1] -= deviations[i]
			}
			if !(math.Abs(totals[0])+math.Abs(totals[1]) <= 1e-12*float64(n)) {
				r.Fatalf("length %d: the totals are out by %v", n, totals)
			}
			x[r.rng.IntN(n+1)] = math.NaN()
			if n > 0 && !math.IsNaN(kernels.Differences(steps, x)) {
				r.Fatalf("length %d: the total hid a NaN", n)
			}
		}
	})
}

func TestMedian(t *testing.T) {
	shapes := map[string]func(i int, z float64) float64{
		"normal":     func(_ int, z float64) float64 { return z },
		"ties":       func(_ int, z float64) float64 { return math.Round(z) },
		"two values": func(i int, _ float64) float64 { return float64(i % 2) },
		"constant":   func(int, float64) float64 { return 7 },
		"sorted":     func(i int, _ float64) float64 { return float64(i) },
		"two lumps":  func(i int, z float64) float64 { return float64(i%2)*1e9 + z },
		"wild":       func(i int, z float64) float64 { return math.Copysign(math.Exp(100*z), float64(i%3)-0.5) },
		"extreme":    func(_ int, z float64) float64 { return math.Tanh(z+1) * math.MaxFloat64 },
	}
	guesses := [][2]float64{{1, 0}, {-0.1, 0.1}, {0, 0}, {5, 6}, {math.Inf(-1), math.Inf(1)}, {math.NaN(), 1}}
	lengths := append(everyLength()[2:], 63, 64, 100, 199, 500, 501, 2000)
	if !testing.Short() {
		lengths = append(lengths, 1<<16+14)
	}
	fenced(t, func(r rig) {
		for _, n := range lengths {
			normals, x, scratch := r.normals(n), r.normals(n), r.normals(n)
			for name, shape := range shapes {
				values := make([]float64, n)
				for i, z := range normals {
					values[i] = shape(i, z)
				}
				sorted := slices.Sorted(slices.Values(values))
				want := sorted[(n-1)/2]/2 + sorted[n/2]/2
				for _, guess := range guesses {
					copy(x, values)
					if got := kernels.MedianNear(x, scratch, guess[0], guess[1]); got != want {
						r.Fatalf("%s, length %d, guess %v: %v, want %v", name, n, guess, got, want)
					}
				}
			}
		}
	})
}

func TestShortSlicePanics(t *testing.T) {
	short, long := make([]float64, 15), make([]float64, 64)
	for name, call := range map[string]func(){
		"Cusums":     func() { kernels.Cusums(long[:16], long, short, long, 0, 1) },
		"Transpose":  func() { kernels.Transpose(short, 4, long, 4, 4, 4) },
		"PrefixSums": func() { kernels.PrefixSums(long, 8, short, 8, 2, long[:8], long) },
		"Median":     func() { kernels.Median(long, short) },
		"Bridges":    func() { kernels.Bridges(make([]float32, 64), 8, long, -8, 8, 8) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s accepted a slice that is too short", name)
				}
			}()
			call()
		}()
	}
}
