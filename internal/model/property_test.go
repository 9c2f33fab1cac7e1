package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/sim"
)

// awkward draws a small matrix in which each series is of some odd kind, with odd values.
func awkward(t *testing.T, seed uint64) sim.Data {
	noises := []string{
		"gaussian", "t:1.5", "walk", "ar:0.8", "trend:3", "curve:30:20", "cycle:7:9", "cycle:24:20+walk", "cycle:11.3:50", "poisson:0.05", "flag:9",
		"counts:50+counter:0.02", "held:7", "stuck:0.02:20", "walk+relative:0.3", "volatility:2:10", "bursts:0.03:3:30", "late+early", "gaps:0.6", "round:4",
	}
	odd := []float64{0, 1e-320, -1e-300, 1e15, 1e300, -math.MaxFloat64, math.MaxFloat64, math.NaN()}
	rng := rand.New(rand.NewPCG(seed, 1))
	n, p := 3+rng.IntN([]int{6, 30, 130, 700}[rng.IntN(4)]), 1+rng.IntN(12)
	data, same := simulate(t, n, p, "factor:0.5", seed), rng.IntN(2*len(noises))
	for j := range p {
		if same >= len(noises) || j == 0 {
			same = same/len(noises)*len(noises) + rng.IntN(len(noises))
		}
		own, at, value := simulate(t, n, 1, noises[same%len(noises)], seed+uint64(j)).Values, rng.IntN(n), odd[rng.IntN(len(odd))]
		edit, rows, shared := rng.IntN(10), 1+rng.IntN(6), float64(rng.IntN(2))
		rework(data, j, func(row int, common float64) float64 {
			v := own[row]
			switch {
			case edit == 0 && during(row, at, at+rows) == 1, edit == 1 && row >= at:
				return value
			case edit == 2:
				return clip(v*min(math.Abs(value), 1e300), math.MaxFloat64) + 0*v
			case edit == 3:
				return v + 30*during(row, at, n) + shared*common
			case edit == 4:
				return during(row, at, at+rows)
			}
			return v
		})
	}
	return data
}

func TestAwkwardSeriesGetASoundModel(t *testing.T) {
	runs := uint64(1500)
	if testing.Short() {
		runs = 100
	}
	for seed := range runs {
		data := awkward(t, seed)
		opts := Options{Rate: 0.01}
		if seed%8 == 0 && data.N >= 6 {
			opts.Season = 2 + int(seed/8)%(data.N/3-1)
		}
		if err := checkSound(t, data, opts); err != nil {
			t.Errorf("seed %d, %d × %d: %v", seed, data.N, data.P, err)
		}
	}
}

func checkSound(t *testing.T, data sim.Data, opts Options) error {
	m, err := Fit(t.Context(), data.Matrix(), opts)
	if err != nil {
		return err
	}
	defer m.Close()
	for _, e := range slices.Concat(m.Jumps, m.Bursts) {
		if !(0 < e.Start && e.Start < data.N && e.End <= data.N && e.Chance >= 0 && e.Chance <= 1) || e.End == e.Start+1 && e.End < data.N {
			return fmt.Errorf("event %+v", e)
		}
	}
	parts, err := m.Explain(t.Context(), slices.Compact([]int{1, max(1, data.N/2), data.N - 1}), m.Bursts)
	for j := range data.P {
		values := slices.DeleteFunc(column(m.White, j), math.IsNaN)
		if s := m.Summary(j); !isFinite(s.Scale) || !isFinite(s.Memory) || !(math.Abs(mean(append(values, 0))) < 1e6) || !(m.Margin >= 1) ||
			m.series[j].kind == steady && len(values) != m.series[j].count {
			return fmt.Errorf("series %d is %+v, with %d of %d values and a margin of %v", j, s, len(values), m.series[j].count, m.Margin)
		}
		for _, report := range parts {
			if part := report[j]; !isFinite(part.Before) || !isFinite(part.After) || !isFinite(float64(part.Deviate)) {
				return fmt.Errorf("series %d, which is %v, has the part %+v", j, m.Summary(j).Traits.Words(), part)
			}
		}
	}
	return err
}

// outcome is all that a model hands on, with the bits of its values.
func outcome(m *Model) []any {
	n, p := m.White.Dims()
	values, bits := make([]float64, n*p), make([]uint64, n*p)
	m.White.CopyRows(values, 0, n)
	for i, v := range values {
		if !math.IsNaN(v) {
			bits[i] = math.Float64bits(v)
		}
	}
	return []any{bits, m.InUse, m.Margin, m.Jumps, m.Bursts}
}

func TestTheModelIsTheSameForAnyThreadsKernelsAndBudget(t *testing.T) {
	data := simulate(t, 900, 60, "t:4+factor:0.5+ar:0.3+walk@0.4+cycle:24:6@0.2+bursts:0.0003:3:60+gaps:0.05@0.1", 1, sim.Evenly(900, 2, 20, 60)...)
	first := fit(t, data.Matrix(), Options{Threads: 1})
	if first.Factors == 0 || len(first.Jumps) == 0 || len(first.Bursts) == 0 || len(first.periods) == 0 {
		t.Fatalf("the data tries too little: %d factors, %v, %v, %v", first.Factors, first.Jumps, first.Bursts, first.periods)
	}
	least, _ := LeastMemory(data.N, data.P)
	kerneltest.EachSet(t, func(t *testing.T) {
		for threads, budget := range map[int]int64{2: least, 3: 0, 5: 1 << 30} {
			m := fit(t, data.Matrix().Within(engine.Budget{Memory: budget}), Options{Threads: threads})
			if !reflect.DeepEqual(outcome(m), outcome(first)) {
				t.Errorf("it differs on %d threads within %d bytes", threads, budget)
			}
		}
	})
}

func TestLargestAndTheHistogramAgreeWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for n := 1; n < 3000; n += 1 + n/4 {
		x := make([]float64, n)
		for i := range x {
			x[i] = rng.ExpFloat64()
			if n%2 == 0 {
				x[i] = math.Round(4 * x[i])
			}
		}
		sorted, k := slices.Sorted(slices.Values(x)), rng.IntN(n)
		if got := largest(slices.Clone(x), k); got != sorted[n-1-k] {
			t.Errorf("of %d values, %d exceed %v, not %v", n, k, sorted[n-1-k], got)
		}
		var got [1]float64
		new(histogram).upper(got[:], []float64{0.1}, x)
		if want := sorted[n-1-n/10]; math.Abs(got[0]-want) > want/(1<<binBits) {
			t.Errorf("a tenth of %d values exceed %v, not %v", n, want, got[0])
		}
	}
}
