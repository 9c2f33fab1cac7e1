package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/noise"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// A baseline turns raw rows into ones that are independent standard normal while
// nothing changes.
//
// Subtracting a mean estimated once would leave the same error in every row,
// which the detector would in time declare as a change. So the baseline goes on
// learning, and compares each value with all those before it. For Gaussian
// noise these recursive residuals are independent and t-distributed, and so the
// thresholds for a known baseline hold however short the training. A
// noise.Learner does the same for noise with outliers and dependence.
type baseline struct {
	train        int  // rows
	unitVariance bool // the variance is known
	known        bool // the mean is known too, and is 0
	rows         int  // seen since the last restart, up to train

	// One of these is nil.
	series  []moments
	learner *noise.Learner
}

// moments are Welford's running sums for one series. Values are taken from the
// first, origin, so that a large offset costs no precision.
type moments struct{ origin, count, mean, squares float64 }

// leastCount is the number of values that a series needs before it gives any
// evidence. With fewer, the map from t to normal is too rough.
const leastCount = 5

func newBaseline(p int, o Options) baseline {
	b := baseline{train: o.Train, unitVariance: o.Noise == NoiseStandard, known: o.Noise == NoiseStandard}
	if o.Noise == NoiseAuto {
		b.learner = noise.NewLearner(p, o.Train, o.Patience)
	} else {
		b.series = make([]moments, p)
	}
	return b
}

// AdvisedTraining returns, for p series, the Train below which a change of size
// Beta soon after the training may be taken for the baseline and missed. The
// patience holds either way. It is 0 for NoiseStandard.
func (o Options) AdvisedTraining(p int) int {
	if o.Noise == NoiseStandard || p < 1 {
		return 0
	}
	// Such a change can never show more evidence than rows × β², and it needs about 4 ln(pγ).
	o = o.withDefaults(p)
	needed := 4 * math.Log(float64(p)*float64(o.Patience)) / (o.Beta * o.Beta)
	return int(math.Ceil(math.Min(math.Max(needed, 30), math.MaxInt32)))
}

func (b *baseline) transfer(c *snapshot.Codec) {
	c.Bool(&b.known)
	b.rows = c.Count(b.rows, b.train)
	for j := range b.series {
		m := &b.series[j]
		c.Float(&m.origin, &m.count, &m.mean, &m.squares)
	}
	if b.learner != nil {
		b.learner.Transfer(c)
	}
}

// training returns the number of rows still to come before monitoring starts.
func (b *baseline) training() int { return b.train - b.rows }

// restart forgets what was learnt, because the mean has changed.
func (b *baseline) restart() {
	b.known, b.rows = false, 0
	clear(b.series)
	if b.learner != nil {
		b.learner.Restart()
	}
}

// silent reports whether series j can give no evidence yet.
func (b *baseline) silent(j int) bool {
	if b.learner != nil {
		return b.learner.Silent(j)
	}
	return !b.unitVariance && !b.series[j].hasSpread()
}

func (m *moments) hasSpread() bool { return m.count >= leastCount && m.squares > 0 }

// standardise learns from row, and returns it standardised, with NaN where a
// series gives no evidence. The result is row or scratch; it is nil in training.
func (b *baseline) standardise(row, scratch []float64) []float64 {
	if b.known {
		return row
	}
	if b.learner != nil {
		b.learner.Whiten(scratch, row)
	}
	for j := range b.series {
		scratch[j] = b.series[j].residual(row[j], b.unitVariance)
	}
	if b.rows < b.train {
		b.rows++
		return nil
	}
	return scratch
}

// residual returns x as a standard normal score against the values before it,
// or NaN, and then learns from x.
func (m *moments) residual(x float64, unitVariance bool) float64 {
	if math.IsNaN(x) {
		return x
	}
	if m.count == 0 {
		m.origin, m.count = x, 1
		return math.NaN()
	}
	gap := x - m.origin - m.mean
	step := gap / (m.count + 1)
	square := gap * (gap - step) // its mean is the variance
	score := math.NaN()
	if unitVariance {
		score = square
	} else if m.hasSpread() {
		// With ν degrees of freedom, (ν − ½) ln(1 + t²/ν) is very nearly χ²₁.
		score = (m.count - 1.5) * log1p(square/m.squares)
	}
	m.count, m.mean, m.squares = m.count+1, m.mean+step, m.squares+square
	return math.Copysign(math.Sqrt(score), gap)
}

// log1p is ln(1 + q) for q ≥ 0, to 1 part in 10⁸, and always finite. Nearly every
// q is small, where the series is several times faster.
func log1p(q float64) float64 {
	if q < 1.0/32 {
		return q * (1 - q*(1.0/2-q*(1.0/3-q*(1.0/4-q*(1.0/5)))))
	}
	return math.Log(min(1+q, math.MaxFloat64))
}
