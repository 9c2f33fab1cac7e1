package robust

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd/order"
	"github.com/hdcd-go/hdcd/internal/store"
)

// awkward returns a series of one of the kinds that strain the keys.
func awkward(rng *rand.Rand, n int) []float64 {
	x, kind, at := make([]float64, n), rng.IntN(16), rng.IntN(n)
	unit, gaps := math.Pow(10, float64(rng.IntN(7)-3)), []float64{0, 0, 0.1, 0.97}[rng.IntN(4)]
	for t := range x {
		z := rng.NormFloat64()
		switch kind {
		case 0:
			z /= rng.NormFloat64()
		case 1:
			z = math.Round(z)
		case 2:
			z = math.Round(300 * z)
		case 3: // a median near the end of its range
			z += float64(max(0, t-probeRows)) * float64(at%40) / 20
		case 4: // and a deviation
			z *= 1 + float64(min(t/probeRows, 1)*(at%8))
		case 5:
			z += 1e9 * float64(min(t/(at+1), 1))
		case 6:
			z += 1e15
		case 7:
			z *= 1e304
		case 8:
			z *= 1e-310
		case 9:
			z = float64(t) / 10
		case 10:
			z = float64(1-2*(t%2)) + 1e-3*z
		}
		x[t] = unit * z
		if rng.Float64() < gaps {
			x[t] = math.NaN()
		}
	}
	if kind == 11 {
		x[at] = math.Inf(1)
	}
	return x
}

func TestScaleRowsEqualsScale(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		var scaler Scaler
		for round := range map[bool]int{true: 30, false: 150}[testing.Short()] {
			n, count := fewestRows+rng.IntN([]int{20, 300, 3000}[round%3]), order.Lanes+rng.IntN(RowGroup(1)-order.Lanes+1)>>(round%3*2)
			const first = 3
			p := first + count + rng.IntN(2)
			values, narrow := make([]float64, n*p), make([]float32, n*p)
			for j := range p {
				for t, x := range awkward(rng, n) {
					values[t*p+j], narrow[t*p+j] = x, float32(x)
				}
			}
			for _, m := range []store.Matrix{store.View(values, n, p, false), store.View(narrow, n, p, false)} {
				scales, fallback, series := make([]float64, count), make([]bool, count), make([]float64, n)
				scaler.ScaleRows(scales, fallback, m, first, make([]float64, n*count))
				for j, got := range scales {
					m.CopySeries(series, first+j, 1)
					if want, fell := scaler.Scale(series); got != want && !(math.IsNaN(got) && math.IsNaN(want)) || fell != fallback[j] {
						t.Fatalf("round %d, series %d of %d × %d: got %v, want %v", round, j, n, count, got, want)
					}
				}
			}
		}
	})
}

func TestTheKeysSettleOrdinaryNoise(t *testing.T) {
	const n, p = 500, 64
	values, scales := make([]float64, n*p), make([]float64, p)
	fillNormal(values)
	values[p+1] = math.NaN()
	var scaler Scaler
	scaler.ScaleRows(scales, make([]bool, p), store.View(values, n, p, false), 0, make([]float64, n*p))
	if scaler.steps != nil {
		t.Error("a series was left to Scale")
	}
}

func BenchmarkScales(b *testing.B) {
	for _, shape := range [][2]int{{200, 100}, {500, 5000}, {2000, 2000}, {8000, 96}, {8000, 10}} {
		n, p := shape[0], shape[1]
		values, room, scales, fallback := make([]float64, n*p), make([]float64, n*RowGroup(1)), make([]float64, p), make([]bool, p)
		fillNormal(values)
		m := store.View(values, n, p, false)
		var scaler Scaler
		run := func(name string, group int, scale func(first, count int)) {
			b.Run(fmt.Sprintf("%dx%d/%s", n, p, name), func(b *testing.B) {
				for b.Loop() {
					for first := 0; first < p; first += group {
						scale(first, min(group, p-first))
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*n*p), "ns/value")
			})
		}
		run("rows", RowGroup(n), func(first, count int) { scaler.ScaleRows(scales[:count], fallback, m, first, room) })
		run("series", 16, func(first, count int) {
			m.CopySeries(room, first, count)
			for j := range count {
				scaler.Scale(room[j*n:][:n])
			}
		})
	}
}

func fillNormal(values []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range values {
		values[i] = rng.NormFloat64()
	}
}
