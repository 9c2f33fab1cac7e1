package esac

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

func TestShortcutKeepsTheBestSplit(t *testing.T) {
	const n = 700
	for seed := range uint64(240) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := []int{1 + int(seed%24), 90, 700}[max(0, int(seed%20)-17)]
		values, scales := make([]float64, n*p), slices.Repeat([]float64{1}, p)
		index, moved := 1+rng.IntN(n-1), 1+rng.IntN(p)
		size := []float64{0, 0.3, 1, 1e7}[rng.IntN(4)]
		for i := range values {
			switch seed % 5 {
			case 0: // without noise, whole runs of splits tie
			case 1:
				values[i] = float64(i / p % 2)
			default:
				values[i] = rng.NormFloat64()
			}
			if i/p >= index && i%p < moved {
				values[i] += size
			}
		}
		if seed%7 == 0 && p > 1 {
			scales[p-1] = 0
		}
		d, err := NewDetector(n, p, Options{Scales: scales})
		if err == nil {
			_, err = d.load(t.Context(), engine.TimeInRows(values, n, p))
		}
		if err != nil {
			t.Fatal(err)
		}
		s, penalties := d.search.statistic, slices.Clone(d.search.gamma)
		for k := range penalties { // so that every level wins somewhere
			penalties[k] *= rng.Float64()
		}
		in := engine.Interval{Start: rng.IntN(n / 3), End: n - rng.IntN(n/3)}
		first, last := in.Start+1+rng.IntN(2)*50, in.End-1
		want := bestSplit{Score: math.Inf(-1)}
		for split := first; split <= last; split++ {
			var buffer [maxLevels]float64
			for k, sum := range s.sums(&buffer, 0, in, split) {
				want.consider(split, k, sum-penalties[k])
			}
		}
		sums, _ := d.data.Held()
		if got := s.bestOfMany(0, sums, in, first, last, penalties, math.Inf(-1)); got != want {
			t.Errorf("seed %d: got %+v, want %+v", seed, got, want)
		}
		if got := s.bestOfMany(0, sums, in, first, last, penalties, want.Score); got != want {
			t.Errorf("seed %d: got %+v at its own floor, want %+v", seed, got, want)
		}
	}
}
