package wide

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/screen"
	segmentation "github.com/hdcd-go/hdcd/internal/search"
)

// Solve returns the result of esac.Detect; or for a single change, that of
// esac.Locate with the answer of esac.Test. The changes do not list their series.
func (q Problem) Solve(ctx context.Context, r *job.Runner) (result esac.Result, significant bool, err error) {
	s := &search{Problem: q, runner: r, leads: map[engine.Interval]lead{}, verdicts: map[engine.Interval]verdict{}}
	s.scorer, err = q.scorer()
	if err != nil {
		return esac.Result{}, false, err
	}
	var found []engine.Change
	switch {
	case q.active() == 0:
	case q.Single:
		found, significant, err = s.findOne(ctx)
	default:
		found, err = s.findAll(ctx)
	}
	result.Scaling = q.Scaling
	for _, c := range found {
		result.Changes = append(result.Changes, esac.Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: s.scorer.Sparsity[c.Level]})
	}
	return result, significant, err
}

// A search is the launcher's knowledge of the intervals. One with no lead surely
// detects nothing.
type search struct {
	Problem
	runner   *job.Runner
	scorer   *esac.Scorer
	leads    map[engine.Interval]lead
	verdicts map[engine.Interval]verdict
}

// A verdict is the exact answer for an interval.
type verdict struct {
	best    engine.Change
	detects bool
}

func (s *search) findOne(ctx context.Context) ([]engine.Change, bool, error) {
	n, _ := s.Source.Dims()
	whole := []engine.Interval{{End: n}}
	if err := s.sweep(ctx, cutIntoChunks(slices.Values(whole))); err != nil {
		return nil, false, err
	}
	err := s.settle(ctx, whole)
	v := s.verdicts[whole[0]]
	return []engine.Change{v.best}, v.detects, err
}

// findAll runs the engine's own search until it accepts only exact scores. Each
// of those beat the highest that its rivals could score, so the search would have
// gone the same way had all been exact.
func (s *search) findAll(ctx context.Context) ([]engine.Change, error) {
	n, _ := s.Source.Dims()
	family, err := interval.Seeded(n, interval.Seeding(s.Options.Seeding))
	if err != nil {
		return nil, err
	}
	if err := s.sweep(ctx, cutIntoChunks(intervalsOf(family))); err != nil {
		return nil, err
	}
	searcher := segmentation.New(n, 1, parallel.New(parallel.Threads(s.Threads, int64(n)), nil), nil)
	find := searcher.Narrowest
	if s.Options.Search == engine.Greedy {
		find = searcher.Greedy
	}
	for {
		accepted, err := find(ctx, family, s, s.Options.Trim)
		var found []engine.Change
		for _, c := range accepted {
			found = append(found, engine.Change{Index: c.Index, Score: c.Score, Interval: engine.Interval(c.Interval), Level: c.Level})
		}
		doubtful := s.doubtful(found)
		if err != nil || len(doubtful) == 0 {
			return found, err
		}
		if err := s.settle(ctx, doubtful); err != nil {
			return nil, err
		}
	}
}

func intervalsOf(family interval.Family) iter.Seq[engine.Interval] {
	return func(yield func(engine.Interval) bool) {
		for in := range family.All() {
			if !yield(engine.Interval(in)) {
				return
			}
		}
	}
}

// Limits declines the screen, since there is no data here.
func (s *search) Limits() (screen.Limits, bool) { return screen.Limits{}, false }

// Best takes a lead with no verdict at its highest.
func (s *search) Best(_ int, tried interval.Interval, _, _ int) (segmentation.Change, bool) {
	in := engine.Interval(tried)
	l, ok := s.leads[in]
	if !ok || !l.mayDetect() {
		return segmentation.Change{}, false
	}
	v, settled := s.verdicts[in]
	if !settled {
		v = verdict{engine.Change{Index: l.Locate.Runs[0].First, Score: l.Locate.Best.High}, true}
	}
	if s.Options.MidpointEstimate {
		v.best.Index = in.Middle()
	}
	return segmentation.Change{Index: v.best.Index, Score: v.best.Score, Level: v.best.Level}, v.detects
}

// doubtful returns the accepted intervals that have no verdict, and the rivals
// that are too close to call, each of which could otherwise cost another round.
func (s *search) doubtful(accepted []engine.Change) []engine.Interval {
	accepted = slices.DeleteFunc(slices.Clone(accepted), func(c engine.Change) bool {
		_, settled := s.verdicts[c.Interval]
		return settled
	})
	var doubtful []engine.Interval
	for in, l := range s.leads {
		if _, settled := s.verdicts[in]; settled || !l.mayDetect() {
			continue
		}
		from, _ := slices.BinarySearchFunc(accepted, in.Start+1, func(c engine.Change, split int) int { return c.Index - split })
		for _, c := range accepted[from:] {
			if c.Index >= in.End {
				break
			}
			competes := s.Options.Search == engine.Greedy || in.Width() == c.Interval.Width()
			if competes && l.Locate.Best.High >= s.leads[c.Interval].Locate.Best.Low {
				doubtful = append(doubtful, in)
				break
			}
		}
	}
	return doubtful
}

func (s *search) sweep(ctx context.Context, chunks []chunk) error {
	leads, err := job.Run[[]lead](ctx, s.runner, "sweep", sweepJob{s.Problem, chunks})
	for _, ofChunk := range leads {
		for _, l := range ofChunk {
			if earlier, ok := s.leads[l.Interval]; ok {
				l = earlier.join(l)
			}
			s.leads[l.Interval] = l
		}
	}
	return err
}

// settle gives each of the intervals its verdict. As in package esac, a tie goes
// to the earlier split, then the earlier level.
func (s *search) settle(ctx context.Context, intervals []engine.Interval) error {
	var places []place
	for _, in := range intervals {
		s.verdicts[in] = verdict{best: engine.Change{Score: math.Inf(-1)}}
		for _, split := range s.leads[in].splits() {
			places = append(places, place{in, split})
		}
	}
	sums, err := job.Run[[]float64](ctx, s.runner, "gather", gatherJob{s.Problem, places})
	if err != nil {
		return err
	}
	for i, at := range places {
		v := s.verdicts[at.Interval]
		for k, sum := range sums[i] {
			if score := sum - s.scorer.Locate[k]; score > v.best.Score {
				v.best = engine.Change{Index: at.Split, Score: score, Interval: at.Interval, Level: k}
			}
			v.detects = v.detects || sum > s.scorer.Detect[k] && s.tests(at.Interval, at.Split)
		}
		s.verdicts[at.Interval] = v
	}
	return nil
}
