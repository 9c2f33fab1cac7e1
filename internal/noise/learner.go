package noise

import "math"

// A Learner whitens an endless stream, and goes on learning its noise. A model
// that was fitted once would leave the same error in every later row, and a
// monitor would in time declare that error a change.
//
// Each row is split into common factors and what is left of each series
// (learner_factors.go). Each of those has a track, which predicts it from its own
// past (learner_track.go) with pooled coefficients (learner_pool.go). The factors
// and the tracks' robust starts are fitted to the first rows, and again as more
// arrive (learner_fit.go). Only those fits allocate.
//
// The exported fields are its whole state, for encoding/gob.
type Learner struct {
	Horizon  float64 // how many values may pass between false alarms
	FirstFit int     // in rows
	NextFit  int     // 0 once the last fit is done
	Rows     int64
	Kept     []float64 // the rows so far, until the last fit

	Gauges  []gauge
	Common  commonFactors
	Tracks  []track // of each series and then each factor; empty until the first fit
	WasLoud bool

	parts, weights []float64
	pooling        scratch
}

// A gauge takes the offset and the unit from one series.
type gauge struct {
	Origin float64 // NaN until there is a value
	Unit   float64
	Weight float64 // of its evidence: below 1 if other series repeat its noise
}

func (g *gauge) read(x float64) float64 {
	if math.IsNaN(g.Origin) {
		g.Origin = x
	}
	return clamp((x-g.Origin)/g.Unit, 1e100)
}

// After the last fit, the coefficients are estimated every so many rows. They
// take effect later, so that a change is declared before it can pass for
// autocorrelation.
const estimateEvery, estimateLag = 256, 48

// NewLearner returns a learner for p series that gives evidence after train rows.
// Outliers should pass for a change less than once in patience rows.
func NewLearner(p, train, patience int) *Learner {
	l := &Learner{Horizon: float64(p) * float64(patience), FirstFit: min(train, keptRows(p)), Gauges: make([]gauge, p)}
	l.Kept = make([]float64, 0, keptRows(p)*p)
	l.parts, l.weights = make([]float64, p+mostFactors), make([]float64, p)
	sized(&l.pooling.observed, p)
	sized(&l.pooling.first, p)
	sized(&l.pooling.second, p)
	l.Restart()
	return l
}

// keptRows is how many rows the last fit sees.
func keptRows(p int) int { return max(128, min(512, 1<<22/p)) }

// LearnerVectors returns the most memory that a learner needs, in vectors of p
// float64s. A fit works on three copies of the kept rows.
func LearnerVectors(p int) int { return 4*keptRows(p) + 64 }

// Restart forgets everything.
func (l *Learner) Restart() {
	l.NextFit, l.Rows, l.Kept = l.FirstFit, 0, l.Kept[:0]
	l.Common, l.Tracks, l.WasLoud = commonFactors{}, l.Tracks[:0], false
}

// Load takes the state of a decoded learner, and reports whether it fits.
func (l *Learner) Load(saved *Learner) bool {
	p := len(l.Gauges)
	if saved == nil || len(saved.Gauges) != p || saved.FirstFit != l.FirstFit || !saved.Common.fits(p) {
		return false
	}
	tracks := 0
	if saved.Rows >= int64(l.FirstFit) {
		tracks = p + len(saved.Common.Loadings)
	}
	keeping := saved.Rows < int64(saved.NextFit) && saved.NextFit <= keptRows(p) && int64(len(saved.Kept)) == saved.Rows*int64(p)
	if len(saved.Tracks) != tracks || saved.NextFit != 0 && !keeping {
		return false
	}
	l.NextFit, l.Rows, l.Kept = saved.NextFit, saved.Rows, append(l.Kept[:0], saved.Kept...)
	l.Gauges, l.Common, l.Tracks, l.WasLoud = saved.Gauges, saved.Common, saved.Tracks, saved.WasLoud
	return true
}

// Silent reports whether series j has shown no noise yet.
func (l *Learner) Silent(j int) bool { return len(l.Tracks) == 0 || !l.Tracks[j].hasNoise() }

// Whiten writes the evidence in row to dst, which must not be row, and then learns
// from it. While nothing changes the values are uncorrelated and bounded, with mean
// 0 and variance at most about 1. NaN is no evidence.
func (l *Learner) Whiten(dst, row []float64) {
	if len(l.Tracks) == 0 {
		for j := range dst {
			dst[j] = math.NaN()
		}
	} else {
		parts := l.parts[:len(l.Tracks)]
		l.split(parts, row)
		l.score(dst, parts)
	}
	l.Rows++
	switch {
	case l.NextFit > 0:
		if l.Kept = append(l.Kept, row...); l.Rows == int64(l.NextFit) {
			l.refit()
		}
	case l.Rows%estimateEvery == estimateEvery-estimateLag:
		l.estimate()
	case l.Rows%estimateEvery == 0:
		l.adoptEstimates()
	}
}

// split writes what each track takes from a row.
func (l *Learner) split(parts, row []float64) {
	for j, x := range row {
		parts[j] = l.Gauges[j].read(x)
	}
	l.Common.separate(parts[:len(row)], parts[len(row):], l.weights)
}

// score passes each part to its track, and makes one row of what they return.
func (l *Learner) score(dst, parts []float64) {
	var energy, count float64
	for j := range dst {
		z := l.Tracks[j].next(parts[j])
		if dst[j] = z; !math.IsNaN(z) {
			energy, count = energy+square(clamp(z, trackClip)), count+1
		}
	}
	if len(l.Common.Loadings) > 0 {
		for j, own := range l.Common.Own {
			dst[j] *= own
		}
		for k, loadings := range l.Common.Loadings {
			z := orElse(l.Tracks[len(dst)+k].next(parts[len(dst)+k]), 0)
			for j, loading := range loadings {
				dst[j] += float64(loading * z)
			}
		}
	}

	for j := range dst {
		dst[j] *= l.Gauges[j].Weight
	}

	// Clipping each series cannot stop one loud row from adding up to a dense change.
	spread := math.Sqrt(2 / count)
	limit := count * (1 + 3.5*spread + 2*spread*spread)
	loud := count >= 4 && energy > limit
	if loud && !l.WasLoud {
		for j := range dst {
			dst[j] *= limit / energy
		}
	}
	l.WasLoud = loud
}
