package engine

import (
	"context"
	"fmt"
	"slices"
)

// sweeper is the state of a sweep.
type sweeper struct {
	score      Score
	queue      []suspect
	batch      int // suspects to a task
	candidates []Change
	whole      [1]layer // the pass of a Scan
	partition
}

// Sweep scores every interval of the family, and returns those that detect, best first.
func (w *Workspace) Sweep(ctx context.Context, f Family, score Score) ([]Change, error) {
	if err := w.sweep(ctx, f, score, nil); err != nil {
		return nil, err
	}
	slices.SortFunc(w.candidates, betterFirst)
	w.team.finish()
	return w.candidates, nil
}

// searchProgress turns the share of a search that is done into that of the whole call.
func searchProgress(done float64) float64 { return loadShare + (1-loadShare)*min(done, 1) }

// sweep goes through the layers from narrow to wide, and collects candidates.
// With a cut, it accepts each layer's at once, and skips the intervals that they cut.
func (w *Workspace) sweep(ctx context.Context, f Family, score Score, cut cutRule) error {
	if f.n != w.n {
		return fmt.Errorf("%w: the intervals are for %d time points, and the workspace for %d", ErrShape, f.n, w.n)
	}
	w.resetPartition(w.n)
	w.candidates = w.candidates[:0]
	progressAfter := func(layers int) float64 {
		return searchProgress(float64(layers) / float64(len(f.layers)))
	}
	for next, crowded := 0, true; next < len(f.layers); {
		if w.dropSegmentsBelow(f.layers[next].width); len(w.segments) == 0 {
			break
		}
		pass := f.layers[next : next+1]
		screened := w.takeLimits(score) && (next > 0 || !detectsEverywhere(pass[0], score))
		if screened {
			pass = w.choosePass(f.layers[next:], crowded)
			err := w.screen(ctx, pass, progressAfter(next+len(pass)))
			// One layer has fewer suspects, and with no screen it needs no list at all.
			if err == nil && w.flooded.Load() && len(pass) > 1 {
				pass = pass[:1]
				err = w.screen(ctx, pass, progressAfter(next+1))
			}
			if err != nil {
				return err
			}
			screened = !w.flooded.Load()
		}
		known := len(w.changes)
		for _, l := range pass {
			next++
			if err := w.scoreLayer(ctx, l, screened, score, progressAfter(next)); err != nil {
				return err
			}
			if cut != nil {
				w.acceptCandidates(cut)
			}
		}
		const rowsPerChangeWhenCrowded = 100
		crowded = len(w.changes)-known > w.n/rowsPerChangeWhenCrowded
	}
	return nil
}

// detectsEverywhere samples a layer. Heavy tails in many series can make all of the
// narrowest intervals detect, and screening them would then be wasted.
func detectsEverywhere(l layer, score Score) bool {
	const samples = 8
	for k := range samples {
		in := l.interval(l.count / samples * k)
		if _, detected := score.Best(0, in, in.Start+1, in.End-1); !detected {
			return false
		}
	}
	return true
}

// takeLimits reports whether the score's next pass can be screened.
func (w *Workspace) takeLimits(score Score) (screened bool) {
	if bounded, ok := score.(Bounded); ok {
		w.limits, screened = bounded.Limits()
	}
	if skipped := float64(w.p - w.active); w.gapped { // the screen counts each as one-sided
		w.limits.Sum2, w.limits.Sum8 = w.limits.Sum2+skipped, w.limits.Sum8+skipped
	}
	return screened && w.canScreenTails()
}

// scoreLayer scores the layer's suspects, or without a screen every uncut interval.
func (w *Workspace) scoreLayer(ctx context.Context, l layer, screened bool, score Score, goal float64) error {
	if screened {
		w.queueSuspects(l)
		return w.scoreQueue(ctx, score, goal)
	}
	const longestQueue = 1 << 14
	w.queue = w.queue[:0]
	from := w.team.done
	for _, segment := range w.segments {
		for i, end := l.inside(segment); i < end; i++ {
			if w.queue = append(w.queue, allSplits(l.interval(i))); len(w.queue) < longestQueue {
				continue
			}
			if err := w.scoreQueue(ctx, score, from+(goal-from)*float64(i)/float64(l.count)); err != nil {
				return err
			}
			w.queue = w.queue[:0]
		}
	}
	return w.scoreQueue(ctx, score, goal)
}
