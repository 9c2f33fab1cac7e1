package search

import (
	"context"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/sums"
)

// Sweep scores every interval of the family, and returns those that detect, best first.
func (s *Searcher) Sweep(ctx context.Context, f interval.Family, score Score) ([]Change, error) {
	if err := s.sweep(ctx, f, score, nil); err != nil {
		return nil, err
	}
	slices.SortFunc(s.candidates, betterFirst)
	s.pool.Finish()
	return s.candidates, nil
}

// searchProgress turns the share of a search that is done into that of the whole call.
func searchProgress(done float64) float64 { return sums.LoadShare + (1-sums.LoadShare)*min(done, 1) }

// sweep goes through the layers from narrow to wide, and collects candidates.
// With a cut, it accepts each layer's at once, and skips the intervals that they cut.
func (s *Searcher) sweep(ctx context.Context, f interval.Family, score Score, cut cutRule) error {
	if f.N != s.n {
		return fmt.Errorf("%w: the intervals are for %d time points, and the workspace for %d", failure.ErrShape, f.N, s.n)
	}
	s.resetPartition(s.n)
	s.candidates = s.candidates[:0]
	progressAfter := func(layers int) float64 {
		return searchProgress(float64(layers) / float64(len(f.Layers)))
	}
	for next, crowded := 0, true; next < len(f.Layers); {
		s.dropSegmentsBelow(f.Layers[next].Width)
		if len(s.segments) == 0 {
			break
		}
		pass := f.Layers[next : next+1]
		screened := s.takeLimits(score)
		if screened && next == 0 {
			screened = !samplesAre(pass[0], score, everywhereSamples, true)
			// In 16 bits, converting the sums is much of a small pass, so it must be called for.
			crowded = !s.screen.Narrow() || cut != nil && screened && looksCrowded(f, score)
		}
		if screened {
			var err error
			pass = s.screen.ChoosePass(f.Layers[next:], s.segments, crowded)
			pass, screened, err = s.screen.Run(ctx, pass, s.segments, cut != nil, progressAfter(next+len(pass)))
			// One layer has fewer suspects, and with no screen it needs no list at all.
			if err == nil && !screened && len(pass) > 1 {
				pass, screened, err = s.screen.Run(ctx, pass[:1], s.segments, cut != nil, progressAfter(next+1))
			}
			if err != nil {
				return err
			}
		}
		known := len(s.changes)
		for _, l := range pass {
			next++
			if err := s.scoreLayer(ctx, l, screened, score, progressAfter(next)); err != nil {
				return err
			}
			if cut != nil {
				s.acceptCandidates(cut)
			}
		}
		const rowsPerChangeWhenCrowded = 100
		crowded = len(s.changes)-known > s.n/rowsPerChangeWhenCrowded
	}
	return nil
}

// Heavy tails in many series can make all of the narrowest intervals detect, and
// screening them would then be wasted. So many samples tell.
const everywhereSamples = 8

// looksCrowded reports whether any of a few narrow intervals detects. They are of the third
// layer, which also sees the changes that dependence makes, and that two rows miss.
func looksCrowded(f interval.Family, score Score) bool {
	const least, most, oneIn, widest = 2, 16, 200, 8
	l := f.Layers[min(2, len(f.Layers)-1)]
	if l.Width > widest {
		l = f.Layers[0]
	}
	return !samplesAre(l, score, max(least, min(most, l.Count/oneIn)), false)
}

// samplesAre reports whether so many of a layer's intervals all detect, or all do not.
func samplesAre(l interval.Layer, score Score, samples int, detecting bool) bool {
	for k := range samples {
		in := l.At(l.Count / samples * k)
		if _, detected := score.Best(0, in, in.Start+1, in.End-1); detected != detecting {
			return false
		}
	}
	return true
}

// takeLimits reports whether the score's next pass can be screened.
func (s *Searcher) takeLimits(score Score) bool {
	if s.screen == nil {
		return false
	}
	limits, bounded := score.Limits()
	return bounded && s.screen.SetLimits(limits)
}

// scoreLayer scores the layer's suspects, or without a screen every uncut interval.
func (s *Searcher) scoreLayer(ctx context.Context, l interval.Layer, screened bool, score Score, goal float64) error {
	if screened {
		s.queueSuspects(l)
		return s.scoreQueue(ctx, score, goal)
	}
	const longestQueue = 1 << 14
	s.queue = s.queue[:0]
	from := s.pool.Done()
	for _, segment := range s.segments {
		for i, end := l.Inside(segment); i < end; i++ {
			s.queue = append(s.queue, allSplits(l.At(i)))
			if len(s.queue) < longestQueue {
				continue
			}
			if err := s.scoreQueue(ctx, score, from+(goal-from)*float64(i)/float64(l.Count)); err != nil {
				return err
			}
			s.queue = s.queue[:0]
		}
	}
	return s.scoreQueue(ctx, score, goal)
}
