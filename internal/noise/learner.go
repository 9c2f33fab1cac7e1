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
// arrive (learner_fit.go), and after an alarm (learner_change.go).
// Only those fits allocate.
type Learner struct {
	horizon  float64   // how many values may pass between false alarms
	firstFit int       // in rows
	nextFit  int       // 0 once the last fit is done
	seen     int64     // rows, since they began to be kept
	alarms   int       // in quick succession, since the last fit
	kept     []float64 // the rows so far, until the last fit

	scalings []scaling
	common   commonFactors
	tracks   []track // of each series and then each factor; empty until the first fit
	wasLoud  bool

	parts, weights []float64
	pooling        scratch
}

// A scaling takes the offset and the unit from one series.
type scaling struct {
	origin float64 // NaN until there is a value
	unit   float64
	weight float64 // of its evidence: below 1 if other series repeat its noise
}

func (g *scaling) read(x float64) float64 {
	if math.IsNaN(g.origin) {
		g.origin = x
	}
	return clamp((x-g.origin)/g.unit, 1e100)
}

// After the last fit, the coefficients are estimated every so many rows. They
// take effect later, so that a change is declared before it can pass for
// autocorrelation.
const estimateEvery, estimateLag = 256, 48

// NewLearner returns a learner for p series that gives evidence after train rows.
// Outliers should pass for a change less than once in patience rows.
func NewLearner(p, train, patience int) *Learner {
	l := &Learner{horizon: float64(p) * float64(patience), firstFit: min(train, keptRows(p)), scalings: make([]scaling, p)}
	l.kept = make([]float64, 0, keptRows(p)*p)
	l.parts, l.weights = make([]float64, p+mostFactors), make([]float64, p)
	sized(&l.pooling.observed, p)
	sized(&l.pooling.first, p)
	sized(&l.pooling.second, p)
	l.nextFit = l.firstFit
	return l
}

// keptRows is how many rows the last fit sees.
func keptRows(p int) int { return max(128, min(512, 1<<22/p)) }

// LearnerVectors returns the most memory that a learner needs, in vectors of p
// float64s. A fit works on three copies of the kept rows.
func LearnerVectors(p int) int { return 4*keptRows(p) + 64 }

// Silent reports whether series j has shown no noise yet.
func (l *Learner) Silent(j int) bool {
	return len(l.tracks) == 0 || !l.tracks[j].hasNoise() || l.tracks[j].training > 0
}

// VarianceError bounds the share by which the variance of the scores may exceed 1,
// in most series at once, after so many rows. It is measured on simulated streams.
// A factor leaves most, as its loadings are in error by about 1/√(rows fitted).
func (l *Learner) VarianceError(rows int64) float64 {
	const lasting, ofScales, ofFactors = 0.03, 5, 16
	// Each fit has half as many rows again as the one before.
	fitted := min(max(float64(l.firstFit), float64(rows)*2/3), float64(keptRows(len(l.scalings))))
	if len(l.common.loadings) > 0 {
		return lasting + (ofScales+ofFactors)/fitted
	}
	return lasting + ofScales/fitted
}

// Whiten writes the evidence in row to dst, which must not be row, and then learns
// from it. While nothing changes the values are uncorrelated and bounded, with mean
// 0 and variance at most about 1. NaN is no evidence.
func (l *Learner) Whiten(dst, row []float64) {
	if len(l.tracks) == 0 {
		for j := range dst {
			dst[j] = math.NaN()
		}
	} else {
		parts := l.parts[:len(l.tracks)]
		l.split(parts, row)
		l.score(dst, parts)
	}
	l.seen++
	switch {
	case l.nextFit > 0:
		l.kept = append(l.kept, row...)
		if l.seen == int64(l.nextFit) {
			l.refit()
			l.endStorm()
		}
	case l.seen%estimateEvery == estimateEvery-estimateLag:
		l.estimate()
	case l.seen%estimateEvery == 0:
		l.adoptEstimates()
	}
}

// split writes what each track takes from a row.
func (l *Learner) split(parts, row []float64) {
	for j, x := range row {
		parts[j] = l.scalings[j].read(x)
	}
	l.common.separate(parts[:len(row)], parts[len(row):], l.weights)
}

// score passes each part to its track, and makes one row of what they return.
func (l *Learner) score(dst, parts []float64) {
	var energy, count float64
	for j := range dst {
		z := l.tracks[j].next(parts[j])
		if l.tracks[j].training > 0 && !math.IsNaN(parts[j]) {
			l.train(j)
			z = math.NaN()
		}
		dst[j] = z
		if !math.IsNaN(z) {
			energy, count = energy+square(clamp(z, trackClip)), count+1
		}
	}
	if len(l.common.loadings) > 0 {
		for j, own := range l.common.own {
			dst[j] *= own
		}
		for k, loadings := range l.common.loadings {
			z := orElse(l.tracks[len(dst)+k].next(parts[len(dst)+k]), 0)
			for j, loading := range loadings {
				dst[j] += float64(loading * z)
			}
		}
	}

	for j := range dst {
		dst[j] *= l.scalings[j].weight
	}

	// Clipping each series cannot stop one loud row from adding up to a dense change.
	spread := math.Sqrt(2 / count)
	limit := count * (1 + 3.5*spread + 2*spread*spread)
	loud := count >= 4 && energy > limit
	if loud && !l.wasLoud {
		for j := range dst {
			dst[j] *= limit / energy
		}
	}
	l.wasLoud = loud
}
