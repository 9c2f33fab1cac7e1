package inspect

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

// longCase is long enough for stretches to be passed over. Some have a short
// pulse, which the edges of its stretch do not show.
func longCase(t *testing.T, seed uint64) sim.Data {
	rng := rand.New(rand.NewPCG(seed, 2))
	n, p := 8*stretchRows+rng.IntN(400), []int{1, 3, 9}[seed%3]
	data := planted(t, seed, n, p, rng.IntN(3), p, []float64{0.4, 1, 1e6}[rng.IntN(3)])
	if at, size := (2+rng.IntN(4))*stretchRows+9, 8*rng.Float64(); seed%2 == 0 {
		for row := at; row < at+20; row++ {
			data.Values[row*p] += size
			data.Values[(row+20)*p] -= size
		}
	}
	return data
}

func TestReachBoundsTheLongestRow(t *testing.T) {
	loose := 0
	for seed := range uint64(cases(18)) {
		data := longCase(t, seed)
		slow, drawn := plain.NewInspect(data.Values, data.N, data.P, nil), make([]engine.Interval, 12)
		draw(drawn, data.N, rand.New(rand.NewPCG(seed, 3)))
		d := newDetector(t, data.N, data.P, Options{})
		if _, err := d.load(t.Context(), data.Matrix(), forLocating); err != nil {
			t.Fatal(err)
		}
		d.score.measureRoughness()
		for _, in := range append(drawn, d.whole()) {
			cusums, longest := slow.Cusums(in.Start, in.End), 0.0
			for i := range in.Width() - 1 {
				longest = max(longest, mat.Norm(cusums.ColView(i), 2))
			}
			kerneltest.EachSet(t, func(t *testing.T) {
				for _, factor := range []float64{1 - 1e-7, 1 + 1e-5, 1.1, 3} {
					reach := math.Sqrt(d.score.projectors[0].sparse.reach(in, longest*factor))
					if reach < longest*(1-1e-7) || math.IsInf(reach, 1) != (factor < 1) {
						t.Errorf("seed %d, %v: the reach is %v at a floor of %v times the longest row, %v", seed, in, reach, factor, longest)
					}
					if factor > 1 && reach > longest*1.001 {
						loose++
					}
				}
			})
		}
	}
	if loose == 0 {
		t.Error("no stretch was passed over")
	}
}

// Each change comes and goes as the threshold passes its score.
func TestBoundsLoseNothingAtTheThreshold(t *testing.T) {
	for seed := range uint64(cases(8)) {
		data := longCase(t, seed)
		if seed%4 == 3 {
			punch(data, 0.1, rand.New(rand.NewPCG(seed, 4)))
		}
		slow := plain.NewInspect(data.Values, data.N, data.P, nil)
		for _, opts := range []Options{{}, {Search: engine.Wild, Draws: 25, Seed: seed}} {
			drawn := drawnBy(t, data, opts)
			found := slow.Binary(0, data.N, drawn, 3+0.6*math.Sqrt(float64(data.P)))
			for _, c := range found[:min(2, len(found))] {
				for _, factor := range []float64{1 - 1e-7, 1 + 1e-7} {
					opts.Threshold = c.Score * factor
					compare(t, must(t)(Detect(t.Context(), data.Matrix(), opts)).Changes, fromPlain(slow.Binary(0, data.N, drawn, opts.Threshold)...), 1e-6)
				}
			}
		}
	}
}

func TestASimulatedRunScoresItsBestInterval(t *testing.T) {
	for seed := range uint64(cases(6)) {
		data, opts := longCase(t, seed), Options{Search: engine.Wild, Draws: 25, Seed: seed, Threads: 1}
		slow, want := plain.NewInspect(data.Values, data.N, data.P, nil), 0.0
		for _, in := range append(drawnBy(t, data, opts), [2]int{0, data.N}) {
			if best, _ := slow.Best(in[0], in[1], true); in[1]-in[0] > 2 {
				want = max(want, best.Score)
			}
		}
		got, err := newDetector(t, data.N, data.P, opts).largestScore(t.Context(), forSearch, data.Matrix())
		if err != nil || math.Abs(got/want-1) > 1e-7 {
			t.Errorf("seed %d: got %v, %v, want %v", seed, got, err, want)
		}
	}
}
