package sparselik

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A model tests each series for a change in a window. Both of its tests return
// how many series are informative: not skipped, and observed on both sides. The
// others get 0. Several goroutines may test at once.
type model interface {
	load(ctx context.Context, m engine.Matrix) (engine.Scaling, error)
	// logPValues writes the logarithm of each p-value.
	logPValues(dst []float64, w window) (informative int)
	// deviates quickly writes a z for each, such that 2Φ(−|z|) is at most the p-value.
	deviates(dst []float64, w window) (informative int)
}

// A scanner finds the best window of a grid. It bounds every score from above
// with the vector kernel, and computes in full only those that might win. So its
// answers are those of the formula, whatever the kernel set.
type scanner struct {
	data  *engine.Workspace
	model model
	n, p  int

	mixture mixture
	curve   kernels.Curve
	idle    float64 // the term of z = 0

	// bounds holds, by split, an upper bound on the penalised score of the window
	// that last had that split.
	bounds  []float64
	scratch []scratch // for each worker

	grid   grid
	leader engine.Change // the window to beat: its number and exact score
}

// scratch holds the deviates of a batch of windows, in rows padded with zeros.
type scratch struct {
	deviates, sums, logP []float64
	informative          []int
}

func newScanner(data *engine.Workspace, tests model) *scanner {
	n, p := data.Dims()
	s := &scanner{data: data, model: tests, n: n, p: p, bounds: make([]float64, n)}
	data.Claim(8 * int64(n))
	const batchCells = 2048 // stays in the first-level cache
	batch := min(max(1, batchCells/kernels.Padded(p)), n)
	for range data.Workers() {
		deviates := make([]float64, batch*kernels.Padded(p))
		s.scratch = append(s.scratch, scratch{deviates, make([]float64, batch), deviates[:p], make([]int, batch)})
	}
	return s
}

func (s *scanner) setMixture(m mixture) {
	if m != s.mixture {
		s.mixture, s.curve, s.idle = m, fitCurve(m), m.term(0)
	}
}

// penalty is that of equation (10).
func (s *scanner) penalty(w window) float64 {
	left, right := w.sides()
	return math.Log(float64(s.n) / 4 * (1/left + 1/right))
}

// exact returns the penalised score (10).
func (s *scanner) exact(worker int, w window) float64 {
	logP := s.scratch[worker].logP
	return s.mixture.sum(logP, s.model.logPValues(logP, w)) - s.penalty(w)
}

// best returns the number and score of the grid's best window, the first on a tie.
// If none reaches floor, it returns 0 and floor. Only the windows that split
// inside stale need new bounds.
func (s *scanner) best(ctx context.Context, g grid, stale engine.Interval, floor, done float64) (k int, score float64, err error) {
	s.grid = g
	first, last := g.between(stale)
	if _, _, err := s.data.Choose(ctx, g.segment, first, last, bounding{s}, done); err != nil {
		return 0, floor, err
	}
	likeliest, highest := 0, floor
	for k := g.count(); k > 0; k-- {
		if bound := s.bounds[g.split(k)]; bound >= highest {
			likeliest, highest = k, bound
		}
	}
	if likeliest == 0 {
		return 0, floor, nil
	}
	// Scoring the likeliest winner first leaves few others that could beat it.
	none := engine.Change{Index: g.count() + 1, Score: floor}
	s.leader = none
	s.leader, _ = confirming{s}.Best(0, g.segment, likeliest, likeliest)
	winner, found, err := s.data.Choose(ctx, g.segment, 1, g.count(), confirming{s}, done)
	if !found {
		winner = s.leader
	}
	if err != nil || winner == none {
		return 0, floor, err
	}
	return winner.Index, winner.Score, nil
}

// bounding is the engine.Score that fills in the bounds of windows. It finds nothing.
type bounding struct{ *scanner }

func (s bounding) Best(worker int, _ engine.Interval, first, last int) (engine.Change, bool) {
	me, g, width := &s.scratch[worker], s.grid, kernels.Padded(s.p)
	fullPenalty := s.penalty(window{engine.Interval{Start: -g.reach, End: g.reach}, 0})
	for ; first <= last; first += len(me.sums) {
		sums := me.sums[:min(len(me.sums), last-first+1)]
		for r := range sums {
			me.informative[r] = s.model.deviates(me.deviates[r*width:][:s.p], g.window(first+r))
		}
		kernels.CurveSums(sums, me.deviates, width, &s.curve)
		for r, sum := range sums {
			w, penalty := g.window(first+r), fullPenalty
			if w.Width()-g.reach < g.reach {
				penalty = s.penalty(w)
			}
			s.bounds[w.split] = sum - float64(width-me.informative[r])*s.idle - penalty
		}
	}
	return engine.Change{}, false
}

// confirming is the engine.Score that looks for a window that beats the leader.
// A score that it computes replaces the bound.
type confirming struct{ *scanner }

func (s confirming) Best(worker int, _ engine.Interval, first, last int) (engine.Change, bool) {
	best := s.leader
	beats := func(score float64, k int) bool { return score > best.Score || score == best.Score && k < best.Index }
	for k := first; k <= last; k++ {
		bound := &s.bounds[s.grid.split(k)]
		if !beats(*bound, k) {
			continue
		}
		if *bound = s.exact(worker, s.grid.window(k)); beats(*bound, k) {
			best.Index, best.Score = k, *bound
		}
	}
	return best, best != s.leader
}
