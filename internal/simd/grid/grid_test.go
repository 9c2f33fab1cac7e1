package grid

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// eachLength runs check on every set, with vectors against a guard page. Their
// values are whole numbers below the given limit, so that sums are exact in any order.
func eachLength(t *testing.T, check func(t *testing.T, vector func(limit int) []float64)) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
			rng := rand.New(rand.NewPCG(1, 2))
			lengths := []int{maxCall + 3*block + 1}
			for n := range 10 * block {
				lengths = append(lengths, n)
			}
			for _, n := range lengths {
				check(t, func(limit int) []float64 {
					values := make([]float64, n)
					for i := range values {
						values[i] = float64(rng.IntN(limit))
					}
					return kerneltest.Guarded(f, values)
				})
			}
		})
	})
}

func TestFill(t *testing.T) {
	eachLength(t, func(t *testing.T, vector func(int) []float64) {
		values, observed, row := vector(9), vector(9), vector(100)
		wantValues, wantObserved := make([]float64, len(row)), make([]float64, len(row))
		wantCount, wantLargest := 0, 0.0
		for i := range row {
			row[i] -= 70
			switch {
			case row[i] > 10:
				row[i] = math.NaN()
				continue
			case row[i] == 0:
				row[i] = math.Inf(-1)
			}
			wantValues[i], wantObserved[i] = row[i], 1
			wantCount, wantLargest = wantCount+1, max(wantLargest, math.Abs(row[i]))
		}
		count, largest := Fill(values, observed, row)
		if count != wantCount || largest != wantLargest || !slices.Equal(values, wantValues) || !slices.Equal(observed, wantObserved) {
			t.Errorf("length %d: got %d and %v, want %d and %v", len(row), count, largest, wantCount, wantLargest)
		}
	})
}

func TestAdd(t *testing.T) {
	eachLength(t, func(t *testing.T, vector func(int) []float64) {
		dst, a, b := vector(9), vector(99), vector(99)
		want := slices.Clone(a)
		for i := range want {
			want[i] += b[i]
		}
		Add(dst, a, b)
		Add(a, a, b)
		if !slices.Equal(dst, want) || !slices.Equal(a, want) {
			t.Errorf("length %d differs", len(dst))
		}
	})
}

func plainSquares(a, b, rows []float64, cut float64) (t Totals, kept []float64, observed float64) {
	for i := range a {
		x := (a[i] - b[i]) * (a[i] - b[i]) / max(rows[i], 1)
		t.All, t.Largest, observed = t.All+x, max(t.Largest, x), observed+min(rows[i], 1)
		if x > cut {
			t.Above, t.Kept, kept = t.Above+x, t.Kept+1, append(kept, x)
		}
	}
	return t, kept, observed
}

func TestSquares(t *testing.T) {
	eachLength(t, func(t *testing.T, vector func(int) []float64) {
		dst, a, b, rows, countA, countB, none := vector(1), vector(20), vector(20), vector(3), vector(1), vector(50), vector(1)
		Add(countA, countB, rows)
		for _, cut := range []float64{-1, 36, math.Inf(1)} {
			check := func(name string, got Totals, rows []float64, cut float64) {
				if want, kept, _ := plainSquares(a, b, rows, cut); got != want || !slices.Equal(dst[:got.Kept], kept) {
					t.Errorf("%s, length %d, cut %v: got %+v, want %+v", name, len(a), cut, got, want)
				}
			}
			got := Squares(dst, a, b, cut)
			check("Squares", got, none, cut)
			check("Total", Total(a, b, cut), none, cut)
			check("Narrow", got.Narrow(dst, cut+28), none, cut+28)
			got, observed := GappedSquares(dst, a, b, countA, countB, cut)
			check("GappedSquares", got, rows, cut)
			if _, _, want := plainSquares(a, b, rows, cut); observed != want {
				t.Errorf("length %d: %v observed, want %v", len(a), observed, want)
			}
		}
	})
}

func BenchmarkSquares(b *testing.B) {
	for _, n := range []int{104, 1000, 1 << 15, 1 << 23} { // the last three are for L1, L2 and main memory
		dst, x, zeros := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range x {
			x[i] = rand.NormFloat64()
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.SetBytes(int64(16 * n))
			for b.Loop() {
				Squares(dst, x, zeros, 3)
			}
		})
		b.Run(fmt.Sprint("total/", n), func(b *testing.B) {
			b.SetBytes(int64(16 * n))
			for b.Loop() {
				Total(x, zeros, 3)
			}
		})
	}
}
