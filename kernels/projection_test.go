package kernels_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

// eighths are values whose sums and products are exact in any order.
func eighths(f kerneltest.Fence, rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Round(8*rng.NormFloat64()) / 8
	}
	return kerneltest.Guarded(f, x)
}

func eachSetFenced(t *testing.T, test func(t *testing.T, f kerneltest.Fence, rng *rand.Rand)) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) { test(t, f, rand.New(rand.NewPCG(1, 2))) })
	})
}

func TestProjectionVectors(t *testing.T) {
	eachSetFenced(t, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		for n := range 42 {
			if n == 41 {
				n = 1<<16 + 21 // more than one call
			}
			a, b := eighths(f, rng, n), eighths(f, rng, n)
			dot, squares, sum := 0.0, 0.0, make([]float64, n)
			for j := range a {
				dot, squares, sum[j] = dot+a[j]*b[j], squares+b[j]*a[j]*a[j], a[j]-1.5*b[j]
			}
			if kernels.Dot(a, b) != dot || kernels.WeightedSquares(a, b) != squares {
				t.Fatalf("n = %d: Dot or WeightedSquares is wrong", n)
			}
			if kernels.AddScaled(a, -1.5, b); !slices.Equal(a, sum) {
				t.Fatalf("n = %d: AddScaled is wrong", n)
			}
		}
	})
}

func TestBands(t *testing.T) {
	const rows = kernels.BandRows
	eachSetFenced(t, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		for _, width := range []int{8, 16, 56, 64, 72, 512, 520, 8200} {
			for _, cut := range []float64{0, 2, 100} {
				block, x, u := eighths(f, rng, rows*width), eighths(f, rng, width), eighths(f, rng, rows)
				var wantPlaces []int32
				wantSquares, wantProduct, wantTransposed := [rows]float64(u), [rows]float64(u), slices.Clone(x)
				for j := range width {
					above := false
					for r := range rows {
						value := block[r*width+j]
						soft := math.Copysign(max(0, math.Abs(value)-cut), value)
						above = above || soft != 0
						wantSquares[r] += value * value
						wantProduct[r] += soft * x[j]
						wantTransposed[j] += soft * u[r]
					}
					if above {
						wantPlaces = append(wantPlaces, int32(j))
					}
				}

				places, squares, product := make([]int32, width), [rows]float64(u), [rows]float64(u)
				places = places[:kernels.ColumnsAbove(places, &squares, block, cut)]
				if !slices.Equal(places, wantPlaces) || squares != wantSquares {
					t.Fatalf("width %d, cut %v: ColumnsAbove is wrong", width, cut)
				}
				room := unsafe.SliceData(eighths(f, rng, rows*max(1, len(places))))
				band := kernels.Band{Columns: unsafe.Slice((*[rows]float64)(unsafe.Pointer(room)), len(places)), Places: kerneltest.Guarded(f, places)}
				band.Shrink(block, cut)
				band.Times(&product, x)
				band.TransposeTimes(x, (*[rows]float64)(u))
				if product != wantProduct || !slices.Equal(x, wantTransposed) {
					t.Fatalf("width %d, cut %v: the products are wrong", width, cut)
				}
			}
		}
	})
}

func TestBandRefusesAPlaceOutOfRange(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		var eight [kernels.BandRows]float64
		for _, place := range []int32{-1, 8} {
			band := kernels.Band{Columns: make([][kernels.BandRows]float64, 2), Places: []int32{0, place}}
			for name, call := range map[string]func(){
				"Shrink":         func() { band.Shrink(make([]float64, 64), 1) },
				"Times":          func() { band.Times(&eight, make([]float64, 8)) },
				"TransposeTimes": func() { band.TransposeTimes(make([]float64, 8), &eight) },
			} {
				func() {
					defer func() { _ = recover() }()
					call()
					t.Errorf("%s took the place %d", name, place)
				}()
			}
		}
	})
}

func TestBandCusumsEqualTheFormula(t *testing.T) {
	eachSetFenced(t, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		for _, p := range []int{1, 2, 3, 4, 5, 7, 8, 9, 12, 13, 16, 37, 8195} {
			const n = 12
			width := (p + 7) &^ 7
			sums, block := eighths(f, rng, (n+1)*p), eighths(f, rng, kernels.BandRows*width)
			for _, c := range [][3]int{{0, 1, n}, {0, 4, n}, {0, 7, n}, {0, n - 1, n}, {2, 3, 11}, {5, 6, 7}} {
				start, first, end := c[0], c[1], c[2]
				for i := range block {
					block[i] = math.NaN()
				}
				kernels.BandCusums(block, sums, p, start, first, end)
				for i, got := range block {
					want := 0.0
					if split, j := first+i/width, i%width; split < end && j < p {
						left, right := float64(split-start), float64(end-split)
						chord := float64(left / (left + right) * (sums[end*p+j] - sums[start*p+j]))
						want = (sums[split*p+j] - sums[start*p+j] - chord) * -math.Sqrt((left+right)/(left*right))
					}
					if got != want {
						t.Fatalf("p = %d, rows %v: entry %d is %v, want %v", p, c, i, got, want)
					}
				}
			}
		}
	})
}
