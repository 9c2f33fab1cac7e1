package live

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/simd/forecast"
)

// tracks turn series into recursive residuals: each value is compared with a forecast
// that was fitted to those before it. Package forecast takes the usual value. This
// file takes outliers, and series that are flat or starting.
type tracks struct {
	blocks    []forecast.Block
	tails     []tail
	replaying bool // no alarm will follow a step
}

func newTracks(count int) tracks {
	blocks := (count + forecast.Lanes - 1) / forecast.Lanes
	return tracks{blocks: make([]forecast.Block, blocks), tails: make([]tail, blocks*forecast.Lanes)}
}

// A tail is the part of a track that few values touch.
type tail struct {
	shock float64 // what the last value lost by being clipped, if it may carry on
	tick  float64 // the usual jump of a coarse series, or the least departure of a flat one
	rules
	next coefficients // estimated, and not yet in use

	forgotten        float32 // values that the regression has seen, and the variance has not
	up, down, shocks float32 // runs of outliers on each side, and spikes that carried on
	bursts           float32 // runs of several spikes that ended by themselves
	longestBurst     int16
	runLeast         float32 // the smallest outlier of the run
	run              int16   // of outliers on one side, with that side's sign
	restarted        bool    // the level was given up at the last change
	copied           bool    // it repeats another, and so tells the pool nothing
	brief            bool    // the series may have a cycle that it is too short to show
}

// rules say what outliers count for.
type rules struct {
	limit   float32 // where they are clipped
	jumpAt  float32 // a larger one is no shock, but a spike or a jump
	burst   float32 // so many spikes in succession are no evidence
	persist float32 // so many in succession, on one side, are a change
}

// cautious are the rules for a series of which nothing is known.
var cautious = rules{outlierAt, plainStep, longestBurst, longestRun}

// A track is one of them: lane i of a block, and its tail.
type track struct {
	*forecast.Block
	*tail
	i int
}

func (ts *tracks) at(j int) track {
	return track{&ts.blocks[j/forecast.Lanes], &ts.tails[j], j % forecast.Lanes}
}

// fields lists the vectors of a block. Their order is a stored format.
func fields(b *forecast.Block) [28]*[forecast.Lanes]float64 {
	return [...]*[forecast.Lanes]float64{
		&b.Phi, &b.Beta, &b.Follow, &b.Floor, &b.Gate, &b.Gain, &b.Previous, &b.Slow, &b.Weight, &b.MeanY, &b.MeanX, &b.MeanS,
		&b.XX, &b.XS, &b.SS, &b.XY, &b.SY, &b.Squares, &b.Freedom, &b.Local, &b.LastError, &b.Clusters, &b.Swings,
		&b.Recent, &b.Memory, &b.RecentSquares, &b.MemorySquares, &b.ScoreSquares,
	}
}

func (t track) copyFrom(other track) {
	from := fields(other.Block)
	for k, field := range fields(t.Block) {
		field[t.i] = from[k][other.i]
	}
	*t.tail = *other.tail
}

// clear leaves a track that has seen nothing.
func (t track) clear() {
	for _, field := range fields(t.Block) {
		field[t.i] = 0
	}
	t.Gain[t.i] = 1
	*t.tail = tail{rules: cautious, next: coefficients{gain: 1, rules: cautious}}
}

func (t track) count() float64 { return t.Freedom[t.i] + float64(t.forgotten) }

func (t track) variance() float64 {
	return max(t.Squares[t.i]/max(t.Freedom[t.i], 1), t.Floor[t.i])
}

func (t track) hasNoise() bool { return t.Freedom[t.i] >= warmUp-1 && t.variance() > 0 }

// level is the series' mean, or where it has wandered to.
func (t track) level() float64 {
	return t.MeanY[t.i] + (t.Phi[t.i]+t.Beta[t.i])*(t.Slow[t.i]-t.MeanS[t.i])
}

// setGate sends every value to [tracks.unusual], unless all is quiet.
func (t track) setGate() {
	t.Gate[t.i] = 0
	if t.run == 0 && t.Weight[t.i] > 0 && t.hasNoise() {
		t.Gate[t.i] = square(min(float64(t.limit), outlierAt))
	}
}

// step writes the normal scores of the first count values, or NaN, and learns from them.
// It returns how many scores there are, and their clipped sum of squares. Values on
// either side of a gap count as neighbours.
func (ts *tracks) step(dst, row []float64, count int) (scores, energy float64) {
	blocks := ts.blocks[:(count+forecast.Lanes-1)/forecast.Lanes]
	forecast.Step(dst, row, blocks)
	missing := 0
	for j, z := range dst[:count] {
		if z != z {
			if !math.IsNaN(row[j]) {
				dst[j] = ts.unusual(ts.at(j), clamp(row[j], farthest))
				ts.at(j).setGate()
			}
			if z = clamp(dst[j], outlierAt); math.IsNaN(z) {
				missing++
				continue
			}
		}
		energy += square(z)
	}
	return float64(count - missing), energy
}

func (ts *tracks) unusual(t track, x float64) float64 {
	i := t.i
	if t.Weight[i] == 0 {
		return t.startLevel(x)
	}
	e := x - t.Expected(i)
	switch {
	case t.Freedom[i] < warmUp-1:
		t.Learn(i, x, e, 1)
		t.Local[i], t.Clusters[i], t.Swings[i], t.Recent[i], t.Memory[i] = t.variance(), 0, 0, 0, 0
		t.RecentSquares[i], t.MemorySquares[i], t.ScoreSquares[i] = 0, 0, 0
		return math.NaN()
	case t.variance() == 0:
		return ts.flat(t, x)
	}

	spread := t.Spread(i)
	deviation := math.Sqrt(spread)
	// A shock carries over into the next value, and a bad reading does not.
	if carried := e - float64(t.Phi[i]*t.shock); math.Abs(carried) < math.Abs(e) {
		t.Previous[i], e = t.Previous[i]+t.shock, carried
		if t.runLeast > spikeAt {
			t.shocks++
		}
	}
	size, lasting := math.Abs(e)/deviation, 0.0
	switch {
	case size <= outlierAt:
		if length := t.runLength(); length >= shortestBurst && length <= longestBurst && t.runLeast > spikeAt {
			t.bursts, t.longestBurst = t.bursts+1, max(t.longestBurst, length)
		}
		t.run = 0
	case t.restarted && t.Weight[i] < trustedLevel: // it may be the level's few values that were outliers
		return t.startLevel(x)
	default:
		lasting = t.extendRun(e, size)
	}
	if ts.replaying && t.runLength() > longestBurst { // no alarm will move the level
		return t.startLevel(x)
	}

	expected, clipped, z := t.Expected(i), clamp(e, float64(t.limit)*deviation), 0.0
	if size > spikeAt && float32(t.runLength()) <= t.burst {
		t.Previous[i] = expected
	} else {
		z = t.Learn(i, expected+clipped, clipped, spread)
	}
	t.shock = 0
	if t.run != 0 && t.Phi[i] > carryFrom && size < float64(t.jumpAt) {
		t.shock = x - t.Previous[i]
	}
	if lasting != 0 {
		return lasting * t.Gain[i]
	}
	return z
}

// startLevel moves the whole regression to x, and so keeps its drift.
func (t track) startLevel(x float64) float64 {
	i := t.i
	t.MeanY[i], t.MeanS[i] = x+(t.MeanY[i]-t.MeanX[i]), x+(t.MeanS[i]-t.MeanX[i])
	t.MeanX[i], t.Previous[i], t.Slow[i], t.Weight[i] = x, x, t.MeanS[i], 1
	t.run, t.shock, t.LastError[i], t.Recent[i], t.Memory[i] = 0, 0, 0, 0, 0
	return math.NaN()
}

func (t track) restartLevel() {
	t.Weight[t.i], t.Gate[t.i], t.run, t.restarted = 0, 0, 0, true
}

// relearn gives up the level, and keeps the scale only as a start. That is set high,
// since a scale that is too low raises alarms, and the clipping slows its rise.
func (t track) relearn() {
	t.restartLevel()
	if i := t.i; t.Freedom[i] > warmUp-1 {
		t.forgotten += float32(t.Freedom[i] - (warmUp - 1))
		t.Squares[i] *= square(relearnScale) * (warmUp - 1) / t.Freedom[i]
		t.Freedom[i] = warmUp - 1
		t.Local[i] = t.variance()
	}
}

func (t track) runLength() int16 { return max(t.run, -t.run) }

// extendRun counts an outlier. If its run has lasted too long for chance, it
// returns the run's signed size, which escapes the clipping, and otherwise 0.
func (t track) extendRun(e, size float64) float64 {
	side, runs := int16(1), &t.up
	if e < 0 {
		side, runs = -1, &t.down
	}
	if t.run*side <= 0 {
		t.run, t.runLeast = 0, plainStep
		*runs++
	}
	t.run, t.runLeast = side*min(t.runLength()+1, longestRun), min(t.runLeast, float32(min(size, plainStep)))
	if float32(t.runLength()) < t.persist {
		return 0
	}
	return float64(side) * float64(t.runLeast)
}

// flat takes a value of a series that has shown no noise. Only a step is evidence. One
// that keeps returning to its level is coarse, and one that keeps moving starts afresh.
func (ts *tracks) flat(t track, x float64) float64 {
	i, departures := t.i, float64(t.up+t.down)
	e := x - t.MeanY[i]
	if e == 0 {
		if t.run != 0 && departures >= fewTicks {
			t.Squares[i] = departures * square(t.tick)
			t.Floor[i] = coarseFloor(t.tick, t.Squares[i]/t.Freedom[i])
		}
		t.run, t.Weight[i], t.Freedom[i] = 0, t.Weight[i]+1, t.Freedom[i]+1
		return math.NaN()
	}
	if t.tick == 0 || math.Abs(e) < t.tick {
		t.tick = math.Abs(e)
	}
	lasting := t.extendRun(e, plainStep)
	switch {
	case t.restarted && t.Weight[i] < trustedLevel && departures < warmUp, ts.replaying && t.runLength() > longestBurst:
		return t.startLevel(x)
	case lasting != 0:
		return lasting
	case departures >= warmUp:
		t.clear()
	}
	return math.NaN()
}

// coarseFloor is the least variance of a series that moves in ticks. It is that of the
// Gaussian whose tails bound those of sums of 0 and 1 (Kearns and Saul), so a rare tick
// counts for as much as it is rare.
func coarseFloor(tick, variance float64) float64 {
	const rarest = 1e-4
	gap := math.Sqrt(1 - 4*max(variance/square(tick), rarest)) // between the chances of 0 and 1
	if !(gap > 0) {
		return tickShare * square(tick) / 4
	}
	return tickShare * square(tick) * gap / (4 * math.Atanh(gap))
}
