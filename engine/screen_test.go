package engine_test

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// punch makes a share of the values missing, and runs of them in every third series.
func punch(rows []float64, p int, share float64, rng *rand.Rand) {
	for i := range rows {
		if rng.Float64() < share {
			rows[i] = math.NaN()
		}
	}
	for n, j := len(rows)/p, 0; j < p; j += 3 {
		from := rng.IntN(n)
		for t := from; t < min(n, from+rng.IntN(n)); t++ {
			rows[t*p+j] = math.NaN()
		}
	}
}

// rounds shortens a loop under the race detector and emulation.
func rounds(full, short uint64) uint64 {
	if testing.Short() {
		return short
	}
	return full
}

func TestScreenLosesNoSplitAmongGaps(t *testing.T) {
	for seed := range rounds(36, 6) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n, p := []int{90, 700, 290, 2500}[seed%4], []int{140, 3, 17, 2}[seed%4]
		rows, scales := normals(seed, n, p), slices.Repeat([]float64{1}, p)
		if seed%5 == 0 {
			scales[1] = 0
		}
		// Most rows then lie far from the centre, and the sums in a tile are large.
		offset := []float64{0, 30, 2000}[seed%3]
		addShift(rows, p, n/5, 0, offset)
		addShift(rows, p, n-n/8, 0, -offset)
		addShift(rows, p, n/4-2, 0, -offset)
		addShift(rows, p, n/2+2, 0, offset)
		punch(rows, p, []float64{0.001, 0.05, 0.6}[seed/3%3], rng)
		w, _, err := load(t, engine.TimeInRows(rows, n, p), 1+int(seed%2), scales)
		if err != nil || !w.Gapped() {
			t.Fatal(err)
		}
		limits := engine.Limits{Sum2: lowLimit, Sum8: math.Inf(1)}
		limit := &limits.Sum2
		if seed/4%2 == 1 {
			limits, limit = engine.Limits{Sum2: math.Inf(1), Sum8: lowLimit}, &limits.Sum8
		}
		checkAtTheLimit(t, w, engine.Seeding{}, &limits, limit, offset == 0)
	}
}

func TestScreenLosesNoSplitToATail(t *testing.T) {
	for seed := range rounds(12, 4) {
		n, p := []int{70, 300, 40}[seed%3], []int{300, 20, 1500}[seed%3]
		rows := normals(seed, n, p)
		for i := range rows {
			if seed/6%2 == 1 { // many CUSUMs then lie on the cut, to within rounding
				rows[i] = math.Round(rows[i])
			}
		}
		if seed%4 >= 2 {
			punch(rows, p, 0.1, rand.New(rand.NewPCG(seed, 4)))
		}
		w, _, err := load(t, engine.TimeInRows(rows, n, p), 1+int(seed%4), slices.Repeat([]float64{1}, p))
		if err != nil {
			t.Fatal(err)
		}
		tail := []engine.Tail{{Cut: 4.5, Centre: 6, Sum: lowLimit}, {Cut: 4.5, Centre: 4.5, Sum: lowLimit}}[seed%2]
		limits := engine.Limits{Sum2: 3*float64(p) + 50, Sum8: 1e7, Tails: []engine.Tail{{Cut: 9, Centre: 11, Sum: 100}, tail}}
		switch seed % 5 {
		case 0: // alone
			limits.Tails = limits.Tails[1:]
		case 1, 2: // after the two that are summed at every cell
			limits.Tails = append([]engine.Tail{{Cut: 3, Centre: 5, Sum: 1e4}, {Cut: 4, Centre: 6, Sum: 1e4}}, limits.Tails...)
		}
		checkAtTheLimit(t, w, engine.Seeding{}, &limits, &limits.Tails[len(limits.Tails)-1].Sum, true)
	}
}

func TestScreenLosesNoPairToTies(t *testing.T) {
	for seed := range rounds(24, 6) {
		rng := rand.New(rand.NewPCG(seed, 3))
		n, p := []int{600, 300, 900}[seed%3], []int{30, 280, 5}[seed%3]
		rows, scales := normals(seed, n, p), slices.Repeat([]float64{1}, p)
		scales[1] = float64(seed % 2)
		// Some steps are too small for float32, and some for float64, to tell from a tie.
		for i := p; i < len(rows); i++ {
			if rng.Float64() < 0.3 {
				rows[i] = rows[i-p] + []float64{0, 0, 0, 0, 0, 0, 0, 1e-15, 1e-9, 1e-5}[rng.IntN(10)]
			}
		}
		offset, gaps := []float64{0, 0, 40, 3000}[seed/6], seed%5 == 4
		addShift(rows, p, n/3, 0, offset)
		if gaps {
			punch(rows, p, 0.05, rng)
		}
		w, _, err := load(t, engine.TimeInRows(rows, n, p), 1+int(seed%4), scales)
		if err != nil {
			t.Fatal(err)
		}
		pairs := engine.Seeding{Growth: float64(n)}
		limits := engine.Limits{Sum2: lowLimit, Sum8: math.Inf(1), CountTies: true}
		checkAtTheLimit(t, w, pairs, &limits, &limits.Sum2, offset == 0 && !gaps && p > 5)
	}
}

const lowLimit = 0x1p-10

// checkAtTheLimit moves one of the limits from lowLimit to a hair below the values
// of a few splits, which float32 cannot tell from it.
func checkAtTheLimit(t *testing.T, w *engine.Workspace, seeding engine.Seeding, limits *engine.Limits, limit *float64, sharp bool) {
	t.Helper()
	n, p := w.Dims()
	family, _ := engine.Seeded(n, seeding)
	sweep := func(screened bool) ([]engine.Change, int64) {
		score := &normScore{w: w, limits: *limits, screened: screened}
		found, err := w.Sweep(t.Context(), family, score)
		if err != nil {
			t.Fatal(err)
		}
		return slices.Clone(found), score.visited.Load()
	}
	ranked, every := sweep(false)
	for i, rank := range []int{3, len(ranked) / 50, len(ranked) / 3} {
		*limit = lowLimit * ranked[rank].Score * (1 - 1e-12)
		want, _ := sweep(false)
		kerneltest.EachSet(t, func(t *testing.T) {
			got, visited := sweep(true)
			if !slices.Equal(got, want) || len(want) <= rank {
				t.Errorf("%d × %d, %+v: %d intervals detect, want %d", n, p, limits, len(got), len(want))
			}
			if i == 0 && sharp && visited > every/10 {
				t.Errorf("%d × %d, %+v: the screen let %d of %d splits through", n, p, limits, visited, every)
			}
		})
	}
}

// liveHeap returns the bytes in use, once the pools have been emptied.
func liveHeap() int64 {
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestDenseSeedingKeepsToTheBudget(t *testing.T) {
	const n, p = 2600, 128
	rows := normals(1, n, p)
	rows[p] = math.NaN()
	budget := engine.Budget{Memory: engine.LeastMemory(n, p), ScratchDir: t.TempDir()}
	family, _ := engine.Seeded(n, engine.Seeding{Growth: 600, Density: 1000})
	before := liveHeap()
	w, _, err := load(t, engine.TimeInRows(rows, n, p).Within(budget), 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	score := &normScore{w: w, limits: engine.Limits{Sum2: 9 * p, Sum8: math.Inf(1)}, screened: true}
	if _, err := w.Sweep(t.Context(), family, score); err != nil {
		t.Fatal(err)
	}
	if held := liveHeap() - before; held > budget.Memory {
		t.Errorf("the workspace holds %d bytes, and its budget is %d", held, budget.Memory)
	}
	runtime.KeepAlive(rows)
}

func TestScreenLosesNoSplitBetweenPortions(t *testing.T) {
	// One thread takes a tile at a time, and several share the series of each.
	for seed, c := range []struct{ n, p, threads int }{{700, 3, 1}, {340, 100, 2}} {
		for _, gaps := range []float64{0, 0.1} {
			rows := normals(uint64(seed), c.n, c.p)
			if gaps > 0 {
				punch(rows, c.p, gaps, rand.New(rand.NewPCG(1, 2)))
			}
			w, _, err := load(t, engine.TimeInRows(rows, c.n, c.p), c.threads, slices.Repeat([]float64{1}, c.p))
			if err != nil {
				t.Fatal(err)
			}
			family, _ := engine.Seeded(c.n, engine.Seeding{Growth: 70, Density: 1000})
			limit := float64(c.p) + 2*math.Sqrt(2*float64(c.p))
			score := &normScore{w: w, limits: engine.Limits{Sum2: limit, Sum8: math.Inf(1)}}
			want, _ := w.Sweep(t.Context(), family, score)
			want, score.screened = slices.Clone(want), true
			if got, err := w.Sweep(t.Context(), family, score); err != nil || len(want) < 50 || !slices.Equal(got, want) {
				t.Errorf("%+v, gaps %v: %d intervals detect, want %d: %v", c, gaps, len(got), len(want), err)
			}
		}
	}
}
