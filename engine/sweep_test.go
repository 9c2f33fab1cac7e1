package engine_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
)

// normScore detects where either norm of the CUSUMs passes its limit. Its limits
// are exact, so the screen has no slack in which to hide a lost split. Level
// counts the splits that detect.
type normScore struct {
	w        *engine.Workspace
	limits   engine.Limits
	screened bool
	visited  atomic.Int64
}

func (s *normScore) Limits() (engine.Limits, bool) { return s.limits, s.screened }

func (s *normScore) Best(_ int, in engine.Interval, first, last int) (best engine.Change, detected bool) {
	_, p := s.w.Dims()
	cusums := make([]float64, p)
	s.visited.Add(int64(last - first + 1))
	for split := first; split <= last; split++ {
		oneSided := float64(s.w.Active() - s.w.Cusums(cusums, in, split))
		sum2, sum8 := oneSided, oneSided
		for _, c := range cusums {
			c *= c
			sum2, sum8 = sum2+c, sum8+c*c*c*c
		}
		if s.limits.CountTies && in.Width() == 2 {
			sum2 += float64(s.w.Active()-s.w.Steps(cusums, make([]float64, p), split)) - oneSided
		}
		score := max(sum2/s.limits.Sum2, sum8/s.limits.Sum8)
		for _, tail := range s.limits.Tails {
			sum := 0.0
			for _, c := range cusums {
				if c*c > tail.Cut {
					sum += c*c - tail.Centre
				}
			}
			score = max(score, sum/tail.Sum)
		}
		if score > 1 {
			best.Level++
			if score > best.Score {
				best.Index, best.Score = split, score
			}
		}
	}
	return best, best.Level > 0
}

func newNormScore(t *testing.T, rows []float64, n, p, threads int, sum2, sum8 float64) *normScore {
	w, _, err := load(t, engine.TimeInRows(rows, n, p), threads, slices.Repeat([]float64{1}, p))
	if err != nil {
		t.Fatal(err)
	}
	return &normScore{w: w, limits: engine.Limits{Sum2: sum2, Sum8: sum8}}
}

func addShift(rows []float64, p, index, series int, size float64) {
	for i := index*p + series; i < len(rows); i += p {
		rows[i] += size
	}
}

func TestScreenLosesNoSplit(t *testing.T) {
	inf := math.Inf(1)
	cases := []struct {
		n, p       int
		sum2, sum8 float64
		shift      float64
		seeding    engine.Seeding
	}{
		{n: 700, p: 3, sum2: 14, sum8: inf},
		{n: 530, p: 9, sum2: inf, sum8: 2e4, seeding: engine.Seeding{Density: 4, FlushEnd: true}},
		{n: 600, p: 4, sum2: 18, sum8: 5e4, shift: 1e3},
		{n: 300, p: 2, sum2: 12, sum8: inf, seeding: engine.Seeding{Growth: 2.5, Density: 100}},
		{n: 3000, p: 2, sum2: 30, sum8: 8e5, shift: 0.4},
		// The rest are too slow for -short.
		{n: 5000, p: 5, sum2: 25, sum8: 1e5, shift: 1e6},
		{n: 20000, p: 1, sum2: 16, sum8: inf, shift: 0.07},
		{n: 12000, p: 3, sum2: inf, sum8: 2e5, shift: 0.1},
		{n: 270, p: 300, sum2: 370, sum8: 2e5},
	}
	if testing.Short() {
		cases = cases[:5]
	}
	for i, c := range cases {
		rows := normals(uint64(i), c.n, c.p)
		addShift(rows, c.p, c.n/3, 0, c.shift)
		family, err := engine.Seeded(c.n, c.seeding)
		if err != nil {
			t.Fatal(err)
		}
		score := newNormScore(t, rows, c.n, c.p, 1+i%3, c.sum2, c.sum8)
		want, err := score.w.Sweep(t.Context(), family, score)
		if err != nil || len(want) == 0 {
			t.Fatalf("case %d: nothing to compare: %v", i, err)
		}
		want, every := slices.Clone(want), score.visited.Load()
		kerneltest.EachSet(t, func(t *testing.T) {
			score := newNormScore(t, rows, c.n, c.p, 1+i%3, c.sum2, c.sum8)
			score.screened = true
			if got, err := score.w.Sweep(t.Context(), family, score); err != nil || !slices.Equal(got, want) {
				t.Errorf("case %d: %d intervals detect, want %d: %v", i, len(got), len(want), err)
			}
			if visited := score.visited.Load(); c.shift < 1 && visited > every/4 {
				t.Errorf("case %d: the screen let %d of %d splits through", i, visited, every)
			}
		})
	}
}

// A short burst in the middle of a tile leaves the tile's edges quiet.
func TestSkippingATileDoesNotLoseABurst(t *testing.T) {
	const n, p = 4096, 2
	family, _ := engine.Seeded(n, engine.Seeding{})
	for _, size := range []float64{1.2, 2, 4} {
		rows := make([]float64, n*p)
		addShift(rows, p, 2100, 1, size)
		addShift(rows, p, 2170, 1, -2*size)
		addShift(rows, p, 2240, 1, size)
		score := newNormScore(t, rows, n, p, 1, 20, math.Inf(1))
		want, _ := score.w.Sweep(t.Context(), family, score)
		want, score.screened = slices.Clone(want), true
		if got, _ := score.w.Sweep(t.Context(), family, score); !slices.Equal(got, want) || want[0].Score == 0 {
			t.Errorf("size %v: %d intervals detect, want %d", size, len(got), len(want))
		}
	}
}

func TestSeededIntervals(t *testing.T) {
	for n := 3; n < 140; n++ {
		s := engine.Seeding{Growth: 1.1 + float64(n%5)/2, Density: 1 + n%6, FlushEnd: n%2 == 0}
		family, err := engine.Seeded(n, s)
		same := func(a engine.Interval, b [2]int) bool { return a.Start == b[0] && a.End == b[1] }
		if err != nil || !slices.EqualFunc(slices.Collect(family.All()), plain.Seeded(n, s.Growth, s.Density, s.FlushEnd), same) {
			t.Fatalf("n = %d, %v differs: %v", n, s, err)
		}
	}
}

func TestBinaryMatchesTheRecursion(t *testing.T) {
	const n, p = 200, 3
	for seed := range uint64(20) {
		rng := rand.New(rand.NewPCG(seed, 1))
		rows := normals(seed, n, p)
		for range 8 {
			addShift(rows, p, rng.IntN(n), rng.IntN(p), 4*rng.NormFloat64())
		}
		var drawn []engine.Interval
		for range seed % 2 * 60 {
			start := rng.IntN(n - 1)
			drawn = append(drawn, engine.Interval{Start: start, End: start + 2 + rng.IntN(n-start-1)})
		}
		score := newNormScore(t, rows, n, p, 1, 20, math.Inf(1))
		var recurse func(segment engine.Interval) []engine.Change
		recurse = func(segment engine.Interval) []engine.Change {
			var best engine.Change
			for _, in := range append(drawn, segment) {
				if in.Start >= segment.Start && in.End <= segment.End {
					if c, _ := score.Best(0, in, in.Start+1, in.End-1); c.Score > best.Score {
						c.Interval = in
						best = c
					}
				}
			}
			if best.Score == 0 {
				return nil
			}
			left, right := engine.Interval{Start: segment.Start, End: best.Index}, engine.Interval{Start: best.Index, End: segment.End}
			return slices.Concat(recurse(left), []engine.Change{best}, recurse(right))
		}
		want := recurse(engine.Interval{End: n})
		if got, err := score.w.Binary(t.Context(), drawn, score); err != nil || len(want) < 2 || !slices.Equal(got, want) {
			t.Fatalf("seed %d: %v and %v, want %v", seed, got, err, want)
		}
	}
}
