package sparselik

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A model tests each series for a change in a window. The tests of one window
// return how many series are informative: not skipped, and observed on both sides.
// The others get 0. step is how far off the next window lies. Several goroutines may test at once.
type model interface {
	load(ctx context.Context, m engine.Matrix) (engine.Scaling, error)
	// logPValues writes the logarithm of each p-value.
	logPValues(dst []float64, r *rows, w window, step int) (informative int)
	// deviates quickly writes a z for each, such that 2Φ(−|z|) is at most the p-value.
	deviates(dst []float64, r *rows, w window, step int) (informative int)
	// runDeviates is deviates for each window of a run, one after the other. It
	// returns the total of informative series.
	runDeviates(dst []float64, r *run) (informative int)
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
	lift    float64 // of the parabola

	// bounds holds, by split, an upper bound on the penalised score of the window
	// that last had that split.
	bounds  []float64
	scratch []scratch // for each worker
	// quiet has a bit for each short reach, in each stretch of rows: see survey.
	quiet []uint64

	grid   grid
	leader engine.Change // the window to beat: its number and exact score
}

// bytesPerRow is for the bounds.
const bytesPerRow = 8

func newScanner(data *engine.Workspace, tests model) *scanner {
	n, p := data.Dims()
	s := &scanner{data: data, model: tests, n: n, p: p, bounds: make([]float64, n)}
	data.Claim(bytesPerRow * int64(n))
	for range data.Workers() {
		s.scratch = append(s.scratch, newScratch(n, p))
	}
	return s
}

// logPValues returns those of a window, in a worker's scratch.
func (s *scanner) logPValues(worker int, w window) (logP []float64, informative int) {
	logP = s.scratch[worker].deviates[:s.p]
	return logP, s.model.logPValues(logP, &s.scratch[worker].rows, w, alone)
}

func (s *scanner) setMixture(m mixture) {
	if m != s.mixture {
		s.mixture, s.curve, s.idle, s.lift = m, fitCurve(m), m.term(0), fitParabola(m)
	}
}

// penalty is that of equation (10).
func (s *scanner) penalty(w window) float64 {
	left, right := w.sides()
	return math.Log(float64(s.n) / 4 * (1/left + 1/right))
}

// exact returns the penalised score (10).
func (s *scanner) exact(worker int, w window) float64 {
	return s.mixture.sum(s.logPValues(worker, w)) - s.penalty(w)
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
	likeliest := s.likeliest(g, floor)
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

// likeliest returns the first window with the highest bound, or 0 if none reaches floor.
func (s *scanner) likeliest(g grid, floor float64) (number int) {
	bounds, step := s.bounds[g.segment.Start:], g.step
	for k := g.count(); k > 0; k-- {
		if bound := bounds[k*step]; bound >= floor {
			number, floor = k, bound
		}
	}
	return number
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
		*bound = s.exact(worker, s.grid.window(k))
		if beats(*bound, k) {
			best.Index, best.Score = k, *bound
		}
	}
	return best, best != s.leader
}
