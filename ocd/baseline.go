package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/noise"
)

// A baseline turns raw rows into ones that are independent standard normal while
// nothing changes. The detector knows it only by its methods, and saves its
// exported fields.
//
// Subtracting a mean estimated once would leave the same error in every row,
// which the detector would in time declare as a change. So the baseline goes on
// learning, and compares each value with all those before it. For Gaussian
// noise these recursive residuals are independent and t-distributed, and so the
// thresholds for a known baseline hold however short the training. A
// noise.Learner does the same for noise with outliers and dependence.
type baseline struct {
	Train        int  // rows
	UnitVariance bool // the variance is known
	Known        bool // the mean is known too, and is 0
	Rows         int  // seen since the last restart, up to Train

	// One of these is nil.
	Series  []moments
	Learner *noise.Learner
}

// moments are Welford's running sums for one series. Values are taken from the
// first, Origin, so that a large offset costs no precision.
type moments struct{ Origin, Count, Mean, Squares float64 }

// leastCount is the number of values that a series needs before it gives any
// evidence. With fewer, the map from t to normal is too rough.
const leastCount = 5

func newBaseline(p int, o Options) baseline {
	b := baseline{Train: o.Train, UnitVariance: o.Standardised, Known: o.Standardised}
	if o.learnsNoise() {
		b.Learner = noise.NewLearner(p, o.Train, o.Patience)
	} else {
		b.Series = make([]moments, p)
	}
	return b
}

// advisedTraining returns the training rows below which a change of size β soon
// after them may be learnt as the baseline before it is declared. Such a change
// can never show more evidence than rows × β², and it needs about 4 ln(pγ).
func advisedTraining(p int, o Options) int {
	needed := 4 * math.Log(float64(p)*float64(o.Patience)) / (o.Beta * o.Beta)
	return int(math.Ceil(math.Min(math.Max(needed, 30), math.MaxInt32)))
}

// load takes a baseline that was read from a state, and reports whether it fits.
func (b *baseline) load(saved *baseline) bool {
	if len(saved.Series) != len(b.Series) || saved.Train != b.Train || saved.UnitVariance != b.UnitVariance {
		return false
	}
	b.Known, b.Rows, b.Series = saved.Known, saved.Rows, saved.Series
	return b.Learner == nil || b.Learner.Load(saved.Learner)
}

// training returns the number of rows still to come before monitoring starts.
func (b *baseline) training() int { return b.Train - b.Rows }

// restart forgets what was learnt, because the mean has changed.
func (b *baseline) restart() {
	b.Known, b.Rows = false, 0
	clear(b.Series)
	if b.Learner != nil {
		b.Learner.Restart()
	}
}

// silent reports whether series j can give no evidence yet.
func (b *baseline) silent(j int) bool {
	if b.Learner != nil {
		return b.Learner.Silent(j)
	}
	return !b.UnitVariance && !b.Series[j].hasSpread()
}

func (m *moments) hasSpread() bool { return m.Count >= leastCount && m.Squares > 0 }

// standardise learns from row, and returns it standardised, with NaN where a
// series gives no evidence. The result is row or scratch; it is nil in training.
func (b *baseline) standardise(row, scratch []float64) []float64 {
	if b.Known {
		return row
	}
	if b.Learner != nil {
		b.Learner.Whiten(scratch, row)
	}
	for j := range b.Series {
		scratch[j] = b.Series[j].residual(row[j], b.UnitVariance)
	}
	if b.Rows < b.Train {
		b.Rows++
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
	if m.Count == 0 {
		m.Origin, m.Count = x, 1
		return math.NaN()
	}
	gap := x - m.Origin - m.Mean
	step := gap / (m.Count + 1)
	square := gap * (gap - step) // its mean is the variance
	score := math.NaN()
	if unitVariance {
		score = square
	} else if m.hasSpread() {
		// With ν degrees of freedom, (ν − ½) ln(1 + t²/ν) is very nearly χ²₁.
		score = (m.Count - 1.5) * log1p(square/m.Squares)
	}
	m.Count, m.Mean, m.Squares = m.Count+1, m.Mean+step, m.Squares+square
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
