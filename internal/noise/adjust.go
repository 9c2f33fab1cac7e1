package noise

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// adjust returns x without a cycle of season rows, unless that is 0, and as its
// n−1 differences if asked. The caller has checked that x is long enough, and closes
// the stage.
func adjust(ctx context.Context, x engine.Matrix, season int, difference bool, threads int) (engine.Matrix, *stage, error) {
	n, p := x.Dims()
	s, err := newStage(ctx, x, threads)
	if err != nil {
		return x, nil, err
	}
	s.load(s.panel, x, func(w *scratch, j int) {
		if s.fits[j].infinite = 1 + firstInfinite(s.series(j)); season > 0 && s.fits[j].infinite == 0 {
			w.removeSeason(s.series(j), season)
		}
	})
	if err := s.firstInfinity(x); err != nil || !difference {
		return s.handOver(s.panel), s, err
	}
	// Each series moves down into the room that those before it have freed.
	steps := panel{n: n - 1, values: s.values[:max(0, len(s.values)-p)], disk: s.disk}
	for j := 0; j < p && s.err() == nil; j++ {
		from := s.stretch(&s.workers[0].lent, j, 0, n)
		to := from[:n-1]
		if s.disk == nil {
			to = steps.series(j)
		}
		for t := range to {
			to[t] = from[t+1] - from[t]
			// The differences of a straight line must be equal, not equal but for rounding.
			if t > 0 && math.Abs(to[t]-to[t-1]) < 0x1p-49*math.Abs(from[t+1]) {
				to[t] = to[t-1]
			}
		}
		if s.disk != nil {
			s.succeeds(s.disk.file.WriteValues(to, steps.offset(j, 0)))
		}
	}
	return s.handOver(steps), s, s.err()
}

// removeSeason subtracts from each phase its typical distance from the middle of
// its cycle, which neither a step nor a spike disturbs.
func (w *scratch) removeSeason(x []float64, season int) {
	cycles := len(x) / season
	centres, distances := make([]float64, cycles), make([]float64, 0, max(cycles, season))
	for c := range centres {
		sum, count := observedSum(x[c*season:][:season])
		centres[c] = sum / count
	}
	profile := make([]float64, season)
	// The second round centres each cycle on what the first left, so that gaps and
	// spikes no longer move it.
	for round := range 2 {
		for phase := range profile {
			distances = distances[:0]
			for c, centre := range centres {
				distances = appendFinite(distances, x[c*season+phase]-centre)
			}
			profile[phase] = w.robustMean(distances)
		}
		for c := 0; c < cycles && round == 0; c++ {
			distances = distances[:0]
			for phase, usual := range profile {
				distances = appendFinite(distances, x[c*season+phase]-usual)
			}
			centres[c] = w.robustMean(distances)
		}
	}
	for t := range x {
		x[t] -= profile[t%season]
	}
}

func appendFinite(x []float64, v float64) []float64 {
	if finite(v) {
		return append(x, v)
	}
	return x
}

// robustMean is the mean of x clipped around its median, or 0 if x is empty. It
// scribbles on x.
func (w *scratch) robustMean(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	centre := w.median(x)
	sizes := sized(&w.observed, len(x))
	for i := range x {
		x[i] -= centre
		sizes[i] = math.Abs(x[i])
	}
	return centre + clippedMean(x, 0, clipAt*medianToDeviation*w.median(sizes))
}
