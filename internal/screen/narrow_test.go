package screen

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/sums"
	"github.com/hdcd-go/hdcd/kernels"
)

// A trial is some loaded data, and a statistic that the screen is to bound.
type trial struct {
	*Screen
	family   interval.Family
	segments []interval.Interval
	kind     int
	pairs    int
}

// The statistics. Each is as tight as the screen's bound on it.
const (
	squares     = iota // ΣC², with the ties of two rows
	groupFourth        // Σq², which a hinge with no knee bounds
	loneSquare         // C² of the only series that is not hushed, which a hinge with a knee bounds
	statistics
)

type steadyWeights []float64

func (w steadyWeights) At(int) []float64 { return w }

func newTrial(t *testing.T, seed uint64) trial {
	rng := rand.New(rand.NewPCG(seed, 5))
	shape := [][2]int{{2500, 3}, {200, 45}, {1100, 34}, {300, 170}, {4200, 1}, {1300, 10}, {40, 400}}[seed%7]
	n, p, kind := shape[0], shape[1], int(seed%statistics)
	values, scales := make([]float64, n*p), slices.Repeat([]float64{1}, p)
	tied, huge, shift := rng.IntN(3) == 0, []float64{0, 0, 6, 60, 1e7}[rng.IntN(5)], 9/math.Sqrt(float64(n))
	weakAt, hugeAt := n/3+rng.IntN(n/3), n-1-rng.IntN(n/5)
	for i := range values {
		values[i] = rng.NormFloat64()
		if i/p >= weakAt {
			values[i] += shift
		}
		if tied {
			values[i] = math.Round(values[i])
		}
		if i/p >= hugeAt && i%p == p/2 {
			values[i] += huge
		}
	}
	if seed%4 == 3 { // in some rows of some series, so that other blocks and tiles have none
		for i, share := 0, []float64{0.03, 0.5, 2 / float64(len(values))}[seed/4%3]; i < len(values); i++ {
			if i/p < 2*n/3 && i%p < 40 && rng.Float64() < share {
				values[i] = math.NaN()
			}
		}
	}
	m := store.View(values, n, p, false)
	if rng.IntN(4) == 0 {
		weights := make(steadyWeights, p)
		for j := range weights {
			weights[j] = 0.5 + rng.Float64()
		}
		m = m.WithWeights(weights)
	}
	for j := 1; j < p; j++ {
		if kind == loneSquare || j == 2 && rng.IntN(2) == 0 {
			scales[j] = 0
		}
	}

	pool := parallel.New(1+rng.IntN(3), nil)
	data := sums.New(n, p, pool)
	tr := trial{Screen: New(data, pool), kind: kind, pairs: 1 << rng.IntN(4), segments: []interval.Interval{{End: n}}}
	plan, err := store.PlanSweep(m, pool.Workers(), 0)
	if err == nil {
		tr.Reset(plan)
		_, err = data.Load(t.Context(), m, plan, scales)
	}
	if err != nil {
		t.Fatal(err)
	}
	if huge > 0 { // as after it has been found
		tr.segments = []interval.Interval{{End: hugeAt}, {Start: hugeAt, End: n}}
	}
	tr.family, _ = interval.Seeded(n, interval.Seeding{Growth: 1.7 + rng.Float64(), Density: 1 + rng.IntN(4), FlushEnd: rng.IntN(2) == 0})
	return tr
}

type rankedSplit struct {
	interval.Interval
	split int
	value float64
}

// rank returns every split of a pass, from the largest statistic down.
func (tr trial) rank(pass []interval.Layer) (ranked []rankedSplit) {
	cusums, scratch := make([]float64, tr.p), make([]float64, tr.p)
	block := tr.planNarrow().block
	value := func(in interval.Interval, split int) (total float64) {
		informative := tr.sums.Cusums(cusums, in, split)
		if tr.kind == squares && in.Width() > 2 {
			total = float64(tr.sums.Active() - informative)
		}
		for first, end := 0, 0; first < tr.p; first = end {
			end = min(tr.p, first+2*tr.pairs, (first/block+1)*block) // a group lies in one block
			q := 0.0
			for _, c := range cusums[first:end] {
				q += c * c
			}
			if tr.kind == groupFourth {
				q *= q
			}
			total += q
		}
		if in.Width() == 2 && tr.kind == squares {
			total += float64(tr.sums.Active() - tr.sums.Steps(cusums, scratch, split))
		}
		return total
	}
	for _, l := range pass {
		for _, segment := range tr.segments {
			for i, end := l.Inside(segment); i < end; i++ {
				for in, split := l.At(i), l.At(i).Start+1; split < in.End; split++ {
					ranked = append(ranked, rankedSplit{in, split, value(in, split)})
				}
			}
		}
	}
	slices.SortFunc(ranked, func(a, b rankedSplit) int { return cmp.Compare(b.value, a.value) })
	return ranked
}

// limitAt sets limits that the statistic passes just above a value, for the narrow screen
// whether or not that would be the quicker. With a Sum8 of 0, a float32 tile passes everything.
func (tr trial) limitAt(value float64) {
	limits, knee := Limits{Sum2: math.Inf(1)}, 0.0
	switch tr.kind {
	case squares:
		limits = Limits{Sum2: value, Sum8: math.Inf(1), CountTies: true}
	case groupFourth:
		limits.Hinges = []Hinge{{Centre: 1, Sum: value / 4}}
	case loneSquare:
		knee = value / 4
		limits.Hinges = []Hinge{{Centre: (value + knee) / 2, Sum: (value - knee) / 2}}
	}
	tr.SetLimits(limits)
	tr.narrowly, tr.groups = true, grouping{pairs: tr.pairs, reaches: true, knee: knee, limit: math.Sqrt(hingeLimit(limits.Hinges, knee))}
}

func TestTheNarrowScreenLosesNoSplitAtItsLimits(t *testing.T) {
	seeds := uint64(56)
	if testing.Short() {
		seeds = 8
	}
	var runs, narrow, sharp, strided int
	for seed := range seeds {
		tr := newTrial(t, seed)
		for layers := tr.family.Layers; len(layers) > 0; {
			tr.limitAt(1)
			pass := tr.ChoosePass(layers, tr.segments, seed%2 == 0 && len(layers) == len(tr.family.Layers))
			ranked := tr.rank(pass)
			layers = layers[len(pass):]
			kerneltest.EachSet(t, func(t *testing.T) {
				for _, rank := range []int{0, 3, 10, 40} {
					if rank >= len(ranked) || rank > 0 && kernels.Active() == kernels.Go {
						break
					}
					tr.limitAt(ranked[rank].value * (1 - 1e-12))
					if _, _, err := tr.Run(t.Context(), pass, tr.segments, false, 1); err != nil {
						t.Fatal(err)
					}
					passed := tr.checkSuspects(t, seed, ranked[:rank+1])
					runs++
					narrow += count(len(tr.left) == 0)
					sharp += count(passed < len(ranked)/20)
					strided += count(len(tr.left) == 0 && !tr.passIsShort() && pass[len(pass)-1].Width >= tr.strides.fromWidth)
				}
			})
		}
	}
	if narrow < runs/2 || sharp < runs/2 || strided < runs/10 {
		t.Errorf("of %d runs, %d were wholly narrow, %d sharp and %d strided", runs, narrow, sharp, strided)
	}
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

// checkSuspects returns how many splits are suspect, which the wanted ones must be.
func (tr trial) checkSuspects(t *testing.T, seed uint64, wanted []rankedSplit) (passed int) {
	var suspects []Suspect
	for worker := range tr.workers {
		suspects = append(suspects, tr.Suspects(worker)...)
	}
	for _, s := range suspects {
		inside := func(segment interval.Interval) bool {
			return segment.Start <= int(s.Start) && int(s.End) <= segment.End
		}
		if s.First <= s.Start || s.Last < s.First || s.Last >= s.End || !slices.ContainsFunc(tr.segments, inside) {
			t.Fatalf("seed %d: %+v is no part of an open interval", seed, s)
		}
		passed += int(s.Last-s.First) + 1
	}
	for _, w := range wanted {
		holds := func(s Suspect) bool {
			return s.Interval() == w.Interval && int(s.First) <= w.split && w.split <= int(s.Last)
		}
		if !slices.ContainsFunc(suspects, holds) {
			t.Fatalf("seed %d: %+v was lost", seed, w)
		}
	}
	return passed
}

// The model of noise must pick groups that pass hardly any of it, for limits like ESAC's.
func TestTheGroupsThatArePickedClearNoise(t *testing.T) {
	if kernels.Active() == kernels.Go {
		t.Skip("the portable kernels screen in float32")
	}
	for _, c := range []struct {
		p, pairs int
		limits   Limits
	}{
		{10, 5, Limits{Sum2: 60, Sum8: math.Inf(1)}},
		{100, 2, Limits{Sum2: 210, Hinges: []Hinge{{7.9, 71}, {19, 30}}}},
		{3000, 1, Limits{Sum2: 3450, Hinges: []Hinge{{6.6, 347}, {26, 37}}}},
	} {
		const n = 200
		rng, values := rand.New(rand.NewPCG(1, 1)), make([]float64, n*c.p)
		for i := range values {
			values[i] = rng.NormFloat64()
		}
		tr := plainTrial(t, values, c.p)
		if !tr.SetLimits(c.limits) || !tr.Narrow() || tr.groups.pairs != c.pairs {
			t.Fatalf("%d series get groups of %d pairs, want %d", c.p, tr.groups.pairs, c.pairs)
		}
		if _, _, err := tr.Run(t.Context(), tr.family.Layers[:6], tr.segments, false, 1); err != nil || tr.checkSuspects(t, 1, nil) > n/10 {
			t.Errorf("%d series: %d suspects, %v", c.p, len(tr.Suspects(0)), err)
		}
	}
}

// A spike sends a tile to float32, whose own tiles divide the splits differently.
func TestNoSplitIsLostBetweenTheTwoScreens(t *testing.T) {
	for _, c := range []struct{ n, p, spike, change, firstLayer int }{{3000, 2, 100, 2060, 10}, {6300, 40, 6000, 5050, 9}} {
		if testing.Short() && c.n > 3000 {
			continue
		}
		rng, values := rand.New(rand.NewPCG(1, 1)), make([]float64, c.n*c.p)
		for i := range values {
			values[i] = rng.NormFloat64() + float64(count(i/c.p >= c.change))
		}
		values[c.spike*c.p] = 1e6
		tr := plainTrial(t, values, c.p)
		limit := 2*float64(c.p) + 30
		tr.limitAt(limit)
		pass := tr.family.Layers[c.firstLayer:][:3]
		if _, _, err := tr.Run(t.Context(), pass, tr.segments, false, 1); err != nil || len(tr.left) == 0 || len(tr.left) == parallel.Tasks(c.n, tileRows) {
			t.Fatalf("%+v: the tiles %v were left to float32: %v", c, tr.left, err)
		}
		ranked := tr.rank(pass)
		tr.checkSuspects(t, 0, ranked[:slices.IndexFunc(ranked, func(r rankedSplit) bool { return r.value <= limit })])
	}
}

func plainTrial(t *testing.T, values []float64, p int) trial {
	n, pool, plan := len(values)/p, parallel.New(1, nil), store.Plan{Threads: 1}
	tr := trial{Screen: New(sums.New(n, p, pool), pool), pairs: 1, segments: []interval.Interval{{End: n}}}
	tr.family, _ = interval.Seeded(n, interval.Seeding{})
	tr.Reset(plan)
	if _, err := tr.sums.Load(t.Context(), store.View(values, n, p, false), plan, slices.Repeat([]float64{1}, p)); err != nil {
		t.Fatal(err)
	}
	return tr
}

// Two opposite bursts of one length give a split whose ΣC² is all that the reaches allow.
func TestReachesLoseNoSplitAtTheirBound(t *testing.T) {
	const n, p = 2300, 3
	kerneltest.EachSet(t, func(t *testing.T) {
		for seed := range uint64(12) {
			rng, values := rand.New(rand.NewPCG(seed, 7)), make([]float64, n*p)
			l := plainTrial(t, values, p).family.Layers[[]int{1, 4, 7, 8}[seed%4]]
			i, _ := l.Starting([]int{0, 1020, 2040, n - 2*l.Width}[seed/3], n)
			in := l.At(i)
			for i := in.Start * p; i < in.End*p; i++ {
				values[i] = (2 + 1e-3*rng.NormFloat64()) * float64(1-2*count(i/p >= in.Middle()))
			}
			tr := plainTrial(t, values, p)
			tr.pairs = 2
			ranked := tr.rank([]interval.Layer{l})
			tr.limitAt(ranked[0].value * (1 - 1e-12))
			if _, _, err := tr.Run(t.Context(), tr.family.Layers[:9], tr.segments, false, 1); err != nil || len(tr.left) > 0 {
				t.Fatal(tr.left, err)
			}
			tr.checkSuspects(t, seed, ranked[:1])
		}
	})
}

// A series that is seen only within one stride shows nothing at the strides' ends.
func TestAnIntervalWithAGapTakesNoStrides(t *testing.T) {
	const n, p, first, change, end = 3000, 2, 1506, 1512, 1518
	rng, values := rand.New(rand.NewPCG(1, 1)), make([]float64, n*p)
	for row := range n {
		values[row*p], values[row*p+1] = rng.NormFloat64(), math.NaN()
		if first <= row && row < end {
			values[row*p+1] = 5 * float64(count(row >= change))
		}
	}
	tr := plainTrial(t, values, p)
	pass := tr.family.Layers[14:16]
	ranked := tr.rank(pass)
	tr.limitAt(60)
	if _, _, err := tr.Run(t.Context(), pass, tr.segments, false, 1); err != nil || ranked[9].value <= 60 {
		t.Fatal(ranked[9], err)
	}
	tr.checkSuspects(t, 0, ranked[:10])
}
