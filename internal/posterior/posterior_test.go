package posterior

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFitFindsTheShareAndSize(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, want := range []mixture{{share: 1, signal: 0.5}, {share: 1.0 / 27, signal: 0.98}} {
		squares := make([]float64, 5000)
		for j := range squares {
			squares[j] = math.Pow(rng.NormFloat64(), 2)
			if rng.Float64() < want.share {
				squares[j] /= 1 - want.signal
			}
		}
		var got Prior
		if got.Fit(squares); math.Abs(got.share/want.share-1) > 0.1 || math.Abs((1-got.signal)/(1-want.signal)-1) > 0.3 {
			t.Errorf("fitted share %v and signal %v, not %v and %v", got.share, got.signal, want.share, want.signal)
		}
	}
}

func TestLookUpIsTheMixtureDensity(t *testing.T) {
	for _, p := range Broad(100) {
		for c2 := 0.0; c2 < 200; c2 += 0.37 {
			want := math.Log(1 - p.share + p.share*math.Sqrt(1-p.signal)*math.Exp(p.signal*c2/2))
			if got := p.sumLogFactors([]float64{c2}); math.Abs(got-want) > 0.003 {
				t.Fatalf("share %v at %v: %v, not %v", p.share, c2, got, want)
			}
		}
	}
}

func TestSummarise(t *testing.T) {
	for _, c := range []struct {
		evidence []float64
		want     [3]int
	}{
		{[]float64{-30, -30, 0, -30}, [3]int{2, 2, 2}},
		{[]float64{-9, -1, 0, -9, -1}, [3]int{2, 1, 4}},
		{[]float64{-20, 0, 0, 0, 0, -20}, [3]int{1, 1, 4}}, // a gap
	} {
		if estimate, low, high := Summarise(c.evidence, 1); [3]int{estimate, low, high} != c.want {
			t.Errorf("got %d in [%d, %d], not %v", estimate, low, high, c.want)
		}
	}
}
