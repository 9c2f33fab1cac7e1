package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

// guarded returns room for so many items against an unreadable page.
func guarded[T Row | byte](f kerneltest.Fence, count int) []T {
	var item T
	words := kerneltest.Guarded(f, make([]int64, count*int(unsafe.Sizeof(item))/8))
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), count)
}

func TestKeysFollowTheirFormula(t *testing.T) {
	odd := []float64{math.NaN(), math.NaN(), math.Inf(1), -1e308, 1e308, 0, 40, -40}
	kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
		rng := rand.New(rand.NewPCG(1, 2))
		for rows := 1; rows < 70; rows++ {
			stride := Lanes + rng.IntN(5)
			src := kerneltest.Guarded(f, make([]float64, (rows-1)*stride+Lanes))
			for i := range src {
				src[i] = math.Round(8*rng.NormFloat64()) / 8
				if rng.IntN(9) == 0 {
					src[i] = odd[rng.IntN(len(odd))]
				}
			}
			start := Steps{Last: [Lanes]float64{math.NaN(), 1}, Factor: [Lanes]float64{4, 1000, 0, 4, 5000, 0.3, 77, 1e300}, Missing: [Lanes]int64{3}}
			got, want, keys := start, start, guarded[Row](f, rows)
			Keys(keys, src, stride, &got)
			for i := range rows * Lanes {
				r, l := i/Lanes, i%Lanes
				x := src[r*stride+l]
				step, key := x-want.Last[l], float64(MaxKey)
				if x == x {
					want.Last[l] = x
				}
				if step != step {
					want.Missing[l]++
				} else if math.Abs(step) > want.Peak[l] {
					want.Peak[l] = math.Abs(step)
				}
				if scaled := step * want.Factor[l]; scaled == scaled {
					key = math.RoundToEven(min(max(scaled, MinKey), MaxKey))
				}
				if float64(keys[r][l]) != key {
					t.Fatalf("%d rows: the key of row %d, lane %d is %d, want %v", rows, r, l, keys[r][l], key)
				}
			}
			same := func(a, b float64) bool { return a == b || a != a && b != b }
			if got.Peak != want.Peak || got.Missing != want.Missing || !slices.EqualFunc(got.Last[:], want.Last[:], same) {
				t.Fatalf("%d rows: got %v, want %v", rows, got, want)
			}
		}
	})
}

func TestBracketsHoldTheirRanks(t *testing.T) {
	kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
		rng := rand.New(rand.NewPCG(3, 4))
		sizes := []int{16, 32, 48, 64, 80, 208, 1008, MaxRows}
		if testing.Short() || kernels.Active() == kernels.Go {
			sizes = sizes[:len(sizes)-1]
		}
		for _, rows := range sizes {
			keys, marks := guarded[Row](f, rows), guarded[byte](f, rows)
			var centre Row
			b, last := Bracket{}, 1<<rng.IntN(5)
			for l := range Lanes {
				for r := range keys {
					keys[r][l] = int16(min(max(rng.NormFloat64()*math.Pow(4, float64(l)), MinKey), MaxKey))
				}
				b.Low[l], b.Rank[l], centre[l] = MinKey, uint16(rng.IntN(rows)), int16(MinKey+rng.IntN(MaxKey-MinKey+1))
			}
			before, ranks := slices.Clone(keys), b.Rank
			Bisect(keys, &b, -MinKey, last)
			Mark(marks, keys, &b)
			Fold(keys, &centre)
			for l := range Lanes {
				sorted := make([]int, rows)
				for r, row := range before {
					sorted[r] = int(row[l])
					if inside := b.Low[l] <= row[l] && row[l] <= b.High[l]; inside != (marks[r]>>l&1 == 1) {
						t.Fatalf("%d rows: row %d, lane %d is marked wrongly", rows, r, l)
					}
					if distance := sorted[r] - int(centre[l]); int(keys[r][l]) != max(distance, -distance) {
						t.Fatalf("%d rows: %d folded about %d is %d", rows, row[l], centre[l], keys[r][l])
					}
				}
				slices.Sort(sorted)
				low := sorted[ranks[l]] &^ (last - 1)
				below, _ := slices.BinarySearch(sorted, low)
				next, _ := slices.BinarySearch(sorted, low+last)
				if high := append(sorted, math.MaxInt16)[next]; int(b.Low[l]) != low || int(b.High[l]) != high || int(b.Rank[l]) != below {
					t.Fatalf("%d rows, lane %d: got %v, want %d to %d above %d", rows, l, b, low, high, below)
				}
			}
		}
	})
}
