package kinds

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// spreadVectors is how many a worker takes, each as long as a series.
const spreadVectors = 6

// Spreads returns a feature of n rows of p modelled series whose mean steps where their variance
// does: the rank of each jump from one value to the next, with some of its logarithm. A step in the
// mean is one high value of it, and a slope none. bends are the sorted rows at which slopes
// change. The matrix is valid until done is called.
func Spreads(ctx context.Context, m *model.Model, n, p int, bends []int) (feature engine.Matrix, done func(), err error) {
	held, err := m.Reopen(ctx, "finding changes in variance", store.Need{PerThread: store.Bytes(spreadVectors, n)})
	if err != nil {
		return engine.Matrix{}, nil, err
	}
	workers := make([]worker, held.Workers())
	held.Load(func(worker, j int, x []float64) {
		if w := &workers[worker]; w.reread(m, worker, j, x) {
			w.toSpreads(x, bends)
			m.RemoveLongCycles(worker, j, x) // as counts are noisier at their daily peak
		}
	})
	m.Idle()
	_, kept := model.LeastMemory(n, p)
	feature = held.Matrix(kept)
	if err := held.Err(); err != nil {
		held.Close()
		return engine.Matrix{}, nil, err
	}
	return feature, held.Close, nil
}

// Pooled returns the mean of a feature over its series, each about its own mean, as one series.
func Pooled(ctx context.Context, feature engine.Matrix) (engine.Matrix, error) {
	n, p := feature.Dims()
	atOnce := feature.RowsAtOnce()
	buffer := make([]float64, min(n, atOnce)*p)
	eachValue := func(visit func(t, j int, v float64)) {
		for first := 0; first < n && ctx.Err() == nil; first += atOnce {
			rows := min(atOnce, n-first)
			feature.CopyRows(buffer, first, rows)
			for t := range rows {
				for j, v := range buffer[t*p:][:p] {
					if !math.IsNaN(v) {
						visit(first+t, j, v)
					}
				}
			}
		}
	}
	means, values := make([]float64, p), make([]float64, p)
	eachValue(func(_, j int, v float64) { means[j], values[j] = means[j]+v, values[j]+1 })
	floats.Div(means, values)
	pooled, series := make([]float64, n), make([]float64, n)
	eachValue(func(t, j int, v float64) { pooled[t], series[t] = pooled[t]+(v-means[j]), series[t]+1 })
	floats.Div(pooled, series) // a row without values is a gap
	return engine.TimeInRows(pooled, n, 1).Within(feature.Budget()), cmp.Or(ctx.Err(), feature.Err())
}

// A series is cut into so many stretches, of at least so many values, to find its calmest.
const calmStretches, shortestStretch, stretchSample = 8, 24, 31

// eachStretch visits the stretches of so many values.
func eachStretch(values int, visit func(start, length int)) {
	stretches := max(1, min(calmStretches, values/shortestStretch))
	for k := range stretches {
		visit(k*(values/stretches), values/stretches)
	}
}

// reread reads series j as the model did. But it keeps the cycles if taking them out
// makes some stretch much rougher: an oscillation that starts or stops is a change in spread. It keeps
// them too if they hardly show in the jumps, as a fitted cycle carries the noise of loud periods into calm ones.
func (w *worker) reread(m *model.Model, worker, j int, x []float64) bool {
	const muchRougher, littleSmoother = 3, 0.75
	if len(m.Summary(j).Periods) == 0 {
		return m.Reread(worker, j, x)
	}
	w.cyclic = append(w.cyclic[:0], x...)
	if !m.Reread(worker, j, x) || !m.RereadWithCycles(worker, j, w.cyclic) {
		return false
	}
	var rougher bool
	var allWith, allWithout float64
	eachStretch(len(x)-1, func(start, length int) {
		var with, without float64
		for t := start; t < start+length; t++ {
			if jump := math.Abs(x[t+1] - x[t]); !math.IsNaN(jump) {
				with, without = with+math.Abs(w.cyclic[t+1]-w.cyclic[t]), without+jump
			}
		}
		rougher = rougher || without > muchRougher*with
		allWith, allWithout = allWith+with, allWithout+without
	})
	if rougher || allWithout > littleSmoother*allWith {
		copy(x, w.cyclic)
	}
	return true
}

// The first values of a series borrow from those so far on. A repeat beside its original
// would be a short segment, in every series at once.
const apart = 8

// The variances of a jump, and of a change from one to the next, in white noise of unit variance.
const jumpGain, secondJumpGain = 2, 6

// jumps returns the jump into each value of x, less the usual one between the bends around it, and
// the rows of those values. The first value borrows a later one's. Of a series that is so smooth that
// one jump foretells the next, it returns the changes from jump to jump. gain is the variance of a
// jump in white noise of unit variance.
func (w *worker) jumps(x []float64, bends []int) (jumps []float64, rows []int32, gain float64) {
	u, rows := w.pack(x)
	jumps = sized(&w.contrasts, len(u))
	if len(u) < engine.MinRows {
		clear(jumps)
		return jumps, rows, jumpGain
	}
	floats.SubTo(jumps[1:], u[1:], u[:len(u)-1])
	start := 1
	for k := range len(bends) + 1 {
		end := len(u)
		if k < len(bends) {
			end = placeOf(rows, bends[k])
		}
		if end > start {
			w.removeDrift(jumps, rows, start, end)
			start = end
		}
	}
	first := w.median(len(u)-1, usualSample, func(t int) float64 { return math.Abs(jumps[t+1]) })
	second := w.median(len(u)-2, usualSample, func(t int) float64 { return math.Abs(jumps[t+2] - jumps[t+1]) })
	gain = jumpGain
	if second < first {
		for t := len(u) - 1; t > 1; t-- {
			jumps[t] -= jumps[t-1]
		}
		jumps[1], gain = jumps[min(1+apart, len(u)-1)], secondJumpGain
	}
	jumps[0] = jumps[min(apart, len(u)-1)]
	return jumps, rows, gain
}

// placeOf is that of the first value at or after a row.
func placeOf(rows []int32, row int) int {
	if rows == nil {
		return row
	}
	place, _ := slices.BinarySearch(rows, int32(row))
	return place
}

// removeDrift takes the usual rise a row out of the jumps from start to end−1. A rise over many
// values has the noise of only two.
func (w *worker) removeDrift(jumps []float64, rows []int32, start, end int) {
	const stretches = 15
	length := max(1, min((end-start)/stretches, stretchSample))
	stride := (end - start) / min(stretches, end-start)
	drift := w.median(min(stretches, end-start), stretches, func(i int) (rise float64) {
		first := start + i*stride
		for _, jump := range jumps[first:][:length] {
			rise += jump
		}
		if rows == nil {
			return rise / float64(length)
		}
		return rise / float64(rows[first+length-1]-rows[first-1])
	})
	if rows == nil {
		floats.AddConst(-drift, jumps[start:end])
		return
	}
	for t := start; t < end; t++ {
		jumps[t] -= float64(drift * float64(rows[t]-rows[t-1]))
	}
}

// toSpreads replaces a series by the feature.
func (w *worker) toSpreads(x []float64, bends []int) {
	jumps, rows, _ := w.jumps(x, bends)
	sizes := w.logSizes(jumps)
	toRanks(jumps)
	kernels.AddScaled(jumps, perOctave, sizes)
	if rows == nil {
		copy(x, jumps)
	}
	for i, t := range rows {
		x[t] = jumps[i]
	}
}

// perOctave weighs the logarithm of a squared jump against its rank. Ranks suit a small change in
// any noise, and are as spread after it as before. But they cannot tell a huge change from a large one.
const perOctave = 0.1

// logSizes returns about the binary logarithm of each squared jump. Near 0 that is mostly noise, so a floor is added: twice
// the usual jump of the calmest stretch. Where most values tie, it is the model's unit, which is about a tick.
func (w *worker) logSizes(jumps []float64) []float64 {
	floor := math.Inf(1)
	eachStretch(len(jumps), func(start, length int) {
		if usual := w.median(length, stretchSample, func(t int) float64 { return math.Abs(jumps[start+t]) }); usual > exact {
			floor = min(floor, 2*usual)
		}
	})
	if math.IsInf(floor, 1) {
		floor = 1
	}
	// The bits of a float64 are its logarithm at the powers of two, and linear between them.
	const one, octave = 0x3ff << 52, 1 << 52
	sizes, factor := sized(&w.blocks, len(jumps)), 1/square(floor)
	for t, jump := range jumps {
		sizes[t] = float64(int64(math.Float64bits(1+float64(square(jump)*factor)))-one) / octave
	}
	return sizes
}

// toRanks replaces each jump by about the share of the jumps that are smaller in size, less a half. It
// counts them in bins of a quarter of an octave, and draws a line across each bin. A crowded bin is
// a tie, which is broken at random, or a run of equal values would look like a stuck sensor.
func toRanks(jumps []float64) {
	const (
		lowBits          = 52 - 2 // of a float64, below those that tell its bin
		lowest, highest  = -20, 28
		firstBin, bins   = (1023 + lowest) << 2, (highest - lowest) << 2
		smallest, widest = 1.0 / (1 << -lowest), 1 << (highest - 1)
		crowded          = 0.25
	)
	var counts [bins]int32
	var seed uint64 // depends on the series, and not on its column or its units
	bitsOf := func(jump float64) uint64 {
		return min(math.Float64bits(math.Abs(jump)+smallest), math.Float64bits(widest))
	}
	for t, jump := range jumps {
		bin := bitsOf(jump)>>lowBits - firstBin
		counts[bin]++
		seed += bin * uint64(t)
	}
	var lines [bins]struct{ start, slope float64 }
	start, each := -0.5, 1/float64(len(jumps))
	for bin, values := range &counts {
		share := float64(float64(values) * each)
		lines[bin].start, lines[bin].slope, start = start, share/(1<<lowBits), start+share
	}
	random := rand.NewPCG(seed, 0)
	for t, jump := range jumps {
		bits := bitsOf(jump)
		line := &lines[bits>>lowBits-firstBin]
		if line.slope > crowded/(1<<lowBits) {
			bits = random.Uint64()
		}
		jumps[t] = line.start + float64(line.slope*float64(int64(bits&(1<<lowBits-1))))
	}
}
