package noise

import "math"

// estimate works out every track's next coefficients. The series lend each other
// strength, and each factor stands alone.
func (l *Learner) estimate() {
	p := len(l.scalings)
	l.estimateGroup(l.tracks[:p])
	for k := p; k < len(l.tracks); k++ {
		l.estimateGroup(l.tracks[k : k+1])
	}
}

func (l *Learner) adoptEstimates() {
	for j := range l.tracks {
		l.tracks[j].inUse = l.tracks[j].estimated
	}
}

// An estimate is a value with its sampling variance.
type estimate struct{ value, variance float64 }

func (t *track) informative() bool { return t.hasNoise() && t.xx > 0 && t.memorySquares > 0 }

// ownPhi corrects least squares for its bias in a short series.
func (t *track) ownPhi() estimate {
	phi := clamp(t.xy/t.xx, 1)
	phi = clamp(phi+(1+3*phi)/t.count, 1)
	return estimate{phi, (&fit{count: int(min(t.count, 1e9))}).phiVariance(phi)}
}

func (t *track) ownGamma() estimate {
	return estimate{t.memoryProducts / t.memorySquares, 1 / t.memorySquares}
}

// estimateGroup settles doubt on the side of more dependence, which costs delay
// and not false alarms.
func (l *Learner) estimateGroup(tracks []track) {
	var products, squares, outliers, values float64
	for j := range tracks {
		if t := &tracks[j]; t.informative() {
			products, squares = products+t.memoryProducts, squares+t.memorySquares
			outliers, values = outliers+t.outliers, values+t.count
		}
	}
	slowNoise := products > 2.5*math.Sqrt(squares)
	phis, gammas := l.pooling.consensus(tracks, (*track).ownPhi), l.pooling.consensus(tracks, (*track).ownGamma)
	for j := range tracks {
		t := &tracks[j]
		// One outlier says little about a series' own rate.
		rate := max(outliers/max(values, 1), (t.outliers-1)/max(t.count, 1))
		t.estimated = coefficients{persist: persistence(rate, l.horizon)}
		if !t.informative() {
			continue
		}
		t.estimated.tighten = (trackClip - heavyClip) * max(heaviness(outliers, values), heaviness(t.outliers-2, t.count))
		if phi := phis.shrink(t.ownPhi()); phi.value > 0 || square(phi.value) > 4*phi.variance {
			caution := 0.15 + 0.85*square(max(phi.value, 0))
			t.estimated.phi = max(-0.9, min(phi.value+caution*math.Sqrt(phi.variance), 1))
		}
		if own := t.ownGamma(); slowNoise || own.value > 3*math.Sqrt(own.variance) {
			gamma := gammas.shrink(own)
			// In a short series, the mean has absorbed some of the slow noise.
			left := (1 - gamma.value - 0.5*math.Sqrt(gamma.variance)) / (1 + 50/t.count)
			t.estimated.gamma = max(0, min(1-left, 0.97))
		}
	}
}

// heaviness runs from 0, if chance could explain the outliers under Gaussian noise,
// to 1 for tails like those of Student's t with 4 degrees of freedom.
func heaviness(outliers, values float64) float64 {
	expected := 0.004 * values
	return max(0, min((outliers-expected-2*math.Sqrt(expected))/(0.01*values), 1))
}

const longestRun = 16

// persistence is the length of a run that outliers at this rate are unlikely to
// make in horizon values, even if all are on one side.
func persistence(rate, horizon float64) int {
	run := 3
	for expected := horizon * rate * rate * rate; expected > 0.05 && run < longestRun; run++ {
		expected *= rate
	}
	return run
}

// A consensus is what the tracks that agree with the typical one say together.
type consensus struct {
	typical, count float64
	mean, between  float64 // of the true values
}

func (c consensus) agrees(g estimate) bool { return square(g.value-c.typical) < 12*g.variance }

func (w *scratch) consensus(tracks []track, own func(*track) estimate) (c consensus) {
	values := w.observed[:0]
	for j := range tracks {
		if tracks[j].informative() {
			values = append(values, own(&tracks[j]).value)
		}
	}
	if len(values) < 3 {
		return c
	}
	c.typical = w.median(values)
	var variances, sum, squares float64
	for j := range tracks {
		if !tracks[j].informative() {
			continue
		}
		if g := own(&tracks[j]); c.agrees(g) {
			c.count, variances, sum, squares = c.count+1, variances+g.variance, sum+g.value, squares+square(g.value)
		}
	}
	sampling := variances / c.count
	c.mean = sum / c.count
	c.between = max(0, (squares-sum*c.mean)/(c.count-1)-sampling) + sampling/math.Sqrt(c.count)
	return c
}

// shrink draws a track's own estimate towards those that it agrees with.
func (c consensus) shrink(own estimate) estimate {
	if c.count < 3 || !c.agrees(own) {
		return own
	}
	trust := c.between / (c.between + own.variance)
	return estimate{c.mean + trust*(own.value-c.mean), own.variance * (trust + (1-trust)/c.count)}
}
