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
	// memoryRate is the weight of the newest innovation in a track's Memory.
	memoryRate = 0.2
)

// coefficients are what a track takes from the pool.
type coefficients struct {
	Phi     float64 // of the previous value
	Gamma   float64 // of the Memory
	Tighten float64 // how far below trackClip to clip
	Persist int     // outliers in a row, on one side, that are a change
}

// A track turns one series into recursive residuals: each value is compared with
// a regression on its predecessor that was fitted to those before it. What an
// average of the recent residuals predicts is then taken out too, which covers
// slow noise beneath fast noise.
type track struct {
	InUse, Estimated coefficients
	Floor            float64 // the least deviation

	// Welford's sums, of the predecessors X and the values Y with outliers drawn in.
	Count, MeanX, MeanY, XX, XY float64
	Squares, Freedom            float64 // of the clipped residuals

	Previous float64
	Expected float64 // what Previous should have been, if it was an outlier

	// Memory averages the scores before the Latest, which Phi has accounted for.
	Latest, Memory, MemorySquares, MemoryProducts float64

	Outliers float64
	Run      int     // of outliers on one side, with that side's sign
	RunLeast float64 // the smallest of them, in deviations
}

func (t *track) variance() float64 {
	if v := t.Squares / t.Freedom; v > t.Floor*t.Floor {
		return v
	}
	return t.Floor * t.Floor
}

func (t *track) hasNoise() bool { return t.Freedom >= trackWarmUp-1 && t.variance() > 0 }

// next returns the normal score of x, or NaN, and learns from x. Values on either
// side of a gap count as neighbours.
func (t *track) next(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	if t.Count == 0 {
		t.Count, t.MeanX, t.MeanY, t.Previous = 1, x, x, x
		return math.NaN()
	}
	phi, before := t.InUse.Phi, t.Previous-t.MeanX
	residual := x - t.MeanY - float64(phi*before)
	if t.Run != 0 {
		// A shock carries over into the next value, and a bad reading does not.
		if other := x - t.MeanY - float64(phi*(t.Expected-t.MeanX)); math.Abs(other) <= math.Abs(residual) {
			before, residual = t.Expected-t.MeanX, other
		}
	}
	t.Previous = x
	share := 1 / (t.Count + 1)
	if t.Freedom < trackWarmUp-1 {
		t.learn(before, residual, share)
		return math.NaN()
	}

	variance, lasting := t.variance(), 0.0
	spread := variance * (1 + share) // the mean is in doubt too
	if residual*residual > trackClip*trackClip*spread {
		t.Expected = t.MeanY + float64(phi*before)
		size := math.Abs(residual) / math.Sqrt(spread)
		if lasting = t.extendRun(residual, size); variance == 0 {
			return t.leaveFlat(lasting)
		}
		if size > trackDrop && t.Run*t.Run == 1 {
			return math.NaN()
		}
	} else if t.Run = 0; variance == 0 {
		t.Count++
		return math.NaN()
	}
	if limit := square(trackClip-t.InUse.Tighten) * spread; residual*residual > limit {
		residual = math.Copysign(math.Sqrt(limit), residual)
	}
	// One far predecessor must not decide the slope.
	if reach := 16 * (float64(t.XX*share) + variance); before*before > reach {
		before = math.Copysign(math.Sqrt(reach), before)
	}
	// The second term takes Student's t to a normal score.
	z := residual / math.Sqrt(spread+float64((float64(residual*residual)+spread)*0.5*share))
	t.learn(before, residual, share)

	memory := t.Memory
	t.MemorySquares += float64(memory * memory)
	t.MemoryProducts += float64(memory * z)
	t.Memory, t.Latest = memory+float64(memoryRate*(t.Latest-memory)), z
	if lasting != 0 {
		z = lasting
	}
	return z - float64(t.InUse.Gamma*memory)
}

func (t *track) learn(before, residual, share float64) {
	value, rest := float64(t.InUse.Phi*before)+residual, 1-share
	t.MeanX += float64(share * before)
	t.MeanY += float64(share * value)
	t.XX += float64(rest * before * before)
	t.XY += float64(rest * before * value)
	t.Squares += float64(rest * residual * residual)
	t.Count++
	t.Freedom++
}

// extendRun counts an outlier. If its run has lasted too long for chance, it
// returns the run's signed size, which escapes the clipping, and otherwise 0.
func (t *track) extendRun(residual, size float64) float64 {
	side := int(math.Copysign(1, residual))
	if t.Run*side <= 0 {
		t.Run, t.RunLeast = 0, plainStep
		t.Outliers++
	}
	t.Run, t.RunLeast = t.Run+side, min(t.RunLeast, size)
	if t.Run*side < t.InUse.Persist {
		return 0
	}
	return math.Copysign(t.RunLeast, residual)
}

// leaveFlat answers an outlier in a series that has shown no noise. Only a step
// is evidence. A series that keeps moving has come to life, and starts afresh.
func (t *track) leaveFlat(lasting float64) float64 {
	if lasting != 0 {
		return lasting
	}
	if t.Outliers >= trackWarmUp {
		*t = track{InUse: t.InUse, Estimated: t.Estimated}
	}
	return math.NaN()
}
