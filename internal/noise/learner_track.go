package noise

import "math"

const (
	// An innovation beyond trackClip deviations is an outlier, and is clipped. A
	// lone one beyond trackDrop is a spike, and no evidence at all.
	trackClip, trackDrop = 3, 4.5
	// heavyClip is where innovations are clipped if outliers are common.
	heavyClip = 2
	// trackWarmUp is how many values a track needs before it gives evidence.
	trackWarmUp = 8
	// relearnScale multiplies the deviation of a series that has changed.
	relearnScale = 2
	// trustedLevel is how many values must agree on a level that has been given up.
	trustedLevel = 4
	// memoryRate is the weight of the newest innovation in a track's memory.
	memoryRate = 0.2
)

// coefficients are what a track takes from the pool.
type coefficients struct {
	phi     float64 // of the previous value
	gamma   float64 // of the memory
	tighten float64 // how far below trackClip to clip
	persist int     // outliers in a row, on one side, that are a change
}

// A track turns one series into recursive residuals: each value is compared with
// a regression on its predecessor that was fitted to those before it. What an
// average of the recent residuals predicts is then taken out too, which covers
// slow noise beneath fast noise.
type track struct {
	inUse, estimated coefficients
	floor            float64 // the least deviation

	// Welford's sums, of the predecessors X and the values Y with outliers drawn in.
	count, meanX, meanY, xx, xy float64
	squares, freedom            float64 // of the clipped residuals

	weight    float64 // the values that the means are worth: count, until a change
	restarted bool    // the level was given up at the last change
	training  int     // values to come before a new series gives evidence

	previous float64
	expected float64 // what previous should have been, if it was an outlier

	// memory averages the scores before the latest, which phi has accounted for.
	latest, memory, memorySquares, memoryProducts float64

	outliers float64
	run      int     // of outliers on one side, with that side's sign
	runLeast float64 // the smallest of them, in deviations
}

func (t *track) variance() float64 {
	if v := t.squares / t.freedom; v > t.floor*t.floor {
		return v
	}
	return t.floor * t.floor
}

func (t *track) hasNoise() bool { return t.freedom >= trackWarmUp-1 && t.variance() > 0 }

// next returns the normal score of x, or NaN, and learns from x. Values on either
// side of a gap count as neighbours.
func (t *track) next(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	if t.weight == 0 {
		return t.startLevel(x)
	}
	phi, before := t.inUse.phi, t.previous-t.meanX
	residual := x - t.meanY - float64(phi*before)
	if t.run != 0 {
		// A shock carries over into the next value, and a bad reading does not.
		if other := x - t.meanY - float64(phi*(t.expected-t.meanX)); math.Abs(other) <= math.Abs(residual) {
			before, residual = t.expected-t.meanX, other
		}
	}
	t.previous = x
	share := 1 / (t.weight + 1)
	if t.freedom < trackWarmUp-1 {
		t.learn(before, residual, share)
		return math.NaN()
	}

	variance, lasting := t.variance(), 0.0
	spread := variance * (1 + share) // the mean is in doubt too
	if residual*residual > trackClip*trackClip*spread {
		if t.restarted && t.weight < trustedLevel { // it may be the level's few values that were outliers
			return t.startLevel(x)
		}
		t.expected = t.meanY + float64(phi*before)
		size := math.Abs(residual) / math.Sqrt(spread)
		lasting = t.extendRun(residual, size)
		if variance == 0 {
			return t.leaveFlat(lasting)
		}
		if size > trackDrop && t.run*t.run == 1 {
			return math.NaN()
		}
	} else {
		t.run = 0
	}
	if variance == 0 {
		t.count++
		t.weight++
		return math.NaN()
	}
	if limit := square(trackClip-t.inUse.tighten) * spread; residual*residual > limit {
		residual = math.Copysign(math.Sqrt(limit), residual)
	}
	// One far predecessor must not decide the slope.
	if reach := 16 * (float64(t.xx*(1/(t.count+1))) + variance); before*before > reach {
		before = math.Copysign(math.Sqrt(reach), before)
	}
	// The second term takes Student's t to a normal score.
	z := residual / math.Sqrt(spread+float64((float64(residual*residual)+spread)*0.5*share))
	t.learn(before, residual, share)

	memory := t.memory
	t.memorySquares += float64(memory * memory)
	t.memoryProducts += float64(memory * z)
	t.memory, t.latest = memory+float64(memoryRate*(t.latest-memory)), z
	if lasting != 0 {
		z = lasting
	}
	return z - float64(t.inUse.gamma*memory)
}

func (t *track) startLevel(x float64) float64 {
	t.count, t.weight, t.meanX, t.meanY, t.previous = t.count+1, 1, x, x, x
	return math.NaN()
}

func (t *track) learn(before, residual, share float64) {
	value, rest := float64(t.inUse.phi*before)+residual, 1-share
	t.meanX += float64(share * before)
	t.meanY += float64(share * value)
	t.xx += float64(rest * before * before)
	t.xy += float64(rest * before * value)
	t.squares += float64(rest * residual * residual)
	t.count++
	t.weight++
	t.freedom++
}

func (t *track) restartLevel() { t.weight, t.run, t.restarted = 0, 0, true }

// relearn gives up the level, and keeps the scale only as a start. That is set high,
// since a scale that is too low raises alarms, and the clipping slows its rise.
func (t *track) relearn() {
	t.restartLevel()
	t.latest, t.memory = 0, 0
	if least := float64(trackWarmUp - 1); t.freedom > least {
		t.squares, t.freedom = square(relearnScale)*t.squares/t.freedom*least, least
	}
}

// extendRun counts an outlier. If its run has lasted too long for chance, it
// returns the run's signed size, which escapes the clipping, and otherwise 0.
func (t *track) extendRun(residual, size float64) float64 {
	side := int(math.Copysign(1, residual))
	if t.run*side <= 0 {
		t.run, t.runLeast = 0, plainStep
		t.outliers++
	}
	t.run, t.runLeast = t.run+side, min(t.runLeast, size)
	if t.run*side < t.inUse.persist {
		return 0
	}
	return math.Copysign(t.runLeast, residual)
}

// leaveFlat answers an outlier in a series that has shown no noise. Only a step
// is evidence. A series that keeps moving has come to life, and starts afresh.
func (t *track) leaveFlat(lasting float64) float64 {
	if lasting != 0 {
		return lasting
	}
	if t.outliers >= trackWarmUp {
		*t = track{inUse: t.inUse, estimated: t.estimated, training: t.training}
	}
	return math.NaN()
}
