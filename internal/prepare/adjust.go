package prepare

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

const (
	clipAt            = 1.6    // deviations; it costs Gaussian noise 3% of its efficiency
	medianToDeviation = 1.4826 // for the sizes of Gaussian values
)

func adjusting(n int) store.Need { return store.Need{PerThread: store.Bytes(3, n)} }

// adjust returns x without its season, and as its n−1 differences, as far as asked.
// The panel, which may be nil, is to be closed.
func (s Settings) adjust(ctx context.Context, x engine.Matrix) (engine.Matrix, *panel.Panel, error) {
	if s.Season == 0 && !s.Difference {
		return x, nil, nil
	}
	n, _ := x.Dims()
	series, err := panel.New(ctx, x, s.Threads, "adjusting the series", adjusting(n))
	if err != nil {
		return x, nil, err
	}
	buffers := make([]buffer, series.Workers())
	series.Load(func(worker, _ int, x []float64) {
		if s.Season > 0 {
			buffers[worker].removeSeason(x, s.Season)
		}
		if s.Difference {
			difference(x)
		}
	})
	if s.Difference {
		series.DropFirstRow()
	}
	return series.Matrix(0), series, series.Err()
}

// difference replaces each value but the first by its rise.
func difference(x []float64) {
	previous := x[0]
	for t := 1; t < len(x); t++ {
		x[t], previous = x[t]-previous, x[t]
		// The differences of a straight line must be equal, not equal but for rounding.
		if t > 1 && math.Abs(x[t]-x[t-1]) < 0x1p-49*math.Abs(previous) {
			x[t] = x[t-1]
		}
	}
}

// A buffer is one worker's room for medians.
type buffer struct{ values, spare []float64 }

// medianSize returns the median of x, and that of the distances from it. x must not be empty.
func (w *buffer) medianSize(x []float64) (centre, size float64) {
	w.values, w.spare = append(w.values[:0], x...), slices.Grow(w.spare[:0], len(x))[:len(x)]
	centre = kernels.Median(w.values, w.spare)
	for i, v := range x {
		w.values[i] = math.Abs(v - centre)
	}
	return centre, kernels.Median(w.values, w.spare)
}

func observedSum(x []float64) (sum, count float64) {
	for _, v := range x {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum, count
}

func clip(v, limit float64) float64 { return max(-limit, min(v, limit)) }

func square(v float64) float64 { return float64(v * v) }

// removeSeason subtracts from each phase its typical distance from the middle of
// its cycle, which neither a step nor a spike disturbs.
func (w *buffer) removeSeason(x []float64, season int) {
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
	if robust.Finite(v) {
		return append(x, v)
	}
	return x
}

// robustMean is the mean of x clipped around its median, or 0 if x is empty.
func (w *buffer) robustMean(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	centre, size := w.medianSize(x)
	return centre + clippedMean(x, centre, clipAt*medianToDeviation*size)
}

// clippedMean is that of x − centre, clipped at ±limit.
func clippedMean(x []float64, centre, limit float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += clip(v-centre, limit)
	}
	return sum / float64(len(x))
}
