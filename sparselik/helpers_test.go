package sparselik

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func generate(t testing.TB, spec sim.Spec) sim.Data {
	t.Helper()
	data, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func detect(t testing.TB, data sim.Data, opts Options) Result {
	t.Helper()
	result, err := Detect(t.Context(), data.Matrix(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func indices(r Result) (list []int) {
	for _, c := range r.Changes {
		list = append(list, c.Index)
	}
	return list
}

// scaled returns a number of cases, or a tenth of it with -short.
func scaled(cases int) int {
	if testing.Short() {
		return (cases + 9) / 10
	}
	return cases
}

// drawCounts returns counts with the given rate at each row and series.
func drawCounts(rng *rand.Rand, n, p int, rate func(t, j int) float64) sim.Data {
	data := sim.Data{N: n, P: p, Values: make([]float64, n*p)}
	for i := range data.Values {
		sim.Poisson{Rate: rate(i/p, i%p)}.Fill(data.Values[i:i+1], 1, rng)
	}
	return data
}

// punch removes a share of the values at random, and a long run from series 0.
func punch(rng *rand.Rand, data sim.Data, share float64) {
	for i := range data.Values {
		if t := i / data.P; rng.Float64() < share || i%data.P == 0 && t > data.N/4 && t < data.N/2 {
			data.Values[i] = math.NaN()
		}
	}
}

// transcribe returns the plain form of the method, with the same randomisation.
func transcribe(data sim.Data, opts Options, scaling engine.Scaling) *plain.SparseLikelihood {
	if !opts.Poisson {
		return plain.NewSparseLikelihood(data.Values, data.N, data.P, opts.Scales)
	}
	d := newDice(opts.Seed, data.P)
	return plain.NewPoissonLikelihood(data.Values, data.N, data.P, scaling.Skipped, func(s, t, u, j int) float64 {
		return uniform(d.windowKey(window{engine.Interval{Start: s, End: u}, t}), d.seriesKeys[j])
	})
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}
