package esac

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

func TestScorerSumsAsDetector(t *testing.T) {
	const n = 12
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, p := range []int{1, 13, 30000} { // the last needs two groups of levels
			rng := rand.New(rand.NewPCG(1, uint64(p)))
			values := make([]float64, n*p)
			for i := range values {
				values[i] = rng.NormFloat64()
			}
			values[0] += 20
			opts := Options{Scales: slices.Repeat([]float64{1}, p), ThresholdFactor: 2}
			d, err := NewDetector(n, p, opts)
			if err == nil {
				_, err = d.load(t.Context(), engine.TimeInRows(values, n, p))
			}
			scorer, scorerErr := NewScorer(n, p, p, false, opts)
			if err := errors.Join(err, scorerErr); err != nil {
				t.Fatal(err)
			}
			if _, err := NewScorer(n, p, p+1, false, opts); !errors.Is(err, engine.ErrShape) {
				t.Errorf("p = %d: one more active series gave %v", p, err)
			}
			if !slices.Equal(scorer.Detect, d.search.gamma) || !slices.Equal(scorer.Locate, d.search.lambda) {
				t.Errorf("p = %d: penalties %v and %v", p, scorer.Detect, scorer.Locate)
			}
			cusums := make([]float64, p)
			for split := 1; split < n; split++ {
				want := d.search.sums(new([maxLevels]float64), 0, d.whole(), split)
				if got := scorer.Sums(nil, cusums, d.data.Cusums(cusums, d.whole(), split)); !slices.Equal(got, want) {
					t.Errorf("p = %d, split %d: got %v, want %v", p, split, got, want)
				}
			}
		}
	})
}
