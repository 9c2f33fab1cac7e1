package noise

import (
	"math"
	"slices"
)

// pool sets each series' phi. Its own estimate is too rough for a short series,
// and many rough ones add up to false dense changes, so those that agree with
// the typical series are drawn towards their mean. What doubt is left is settled
// on the side of more autocorrelation.
func (w *scratch) pool(fits []fit) {
	estimates := make([]float64, 0, len(fits))
	var jumpRate, strayRate float64
	for j := range fits {
		if fits[j].informative() {
			estimates = append(estimates, fits[j].ownPhi)
			jumpRate, strayRate = jumpRate+fits[j].jumpRate, strayRate+fits[j].strayRate
		}
	}
	if len(estimates) == 0 {
		return
	}
	typical, few := w.median(estimates), fewBreaks(fits)
	typicalAngle := math.Asin(typical * 0.98)
	agrees := func(f *fit) bool {
		// On this scale the error is nearly Gaussian. Chosen breaks can only lower it.
		gap := (math.Asin(f.ownPhi*0.98) - typicalAngle) * math.Sqrt(float64(f.count))
		return f.informative() && gap < 4 && gap > -5-1.5*float64(min(len(f.breaks), 2))
	}
	var count, sum, squares, sampling float64
	for j := range fits {
		if f := &fits[j]; agrees(f) {
			count, sum, squares, sampling = count+1, sum+f.ownPhi, squares+square(f.ownPhi), sampling+f.phiVariance(typical)
		}
	}
	mean, between := 0.0, math.Inf(1)
	if count >= 3 {
		mean, sampling = sum/count, sampling/count
		between = max(0, (squares-sum*mean)/(count-1)-sampling) + sampling/math.Sqrt(count)
	}
	for j := range fits {
		f := &fits[j]
		if !f.informative() {
			continue
		}
		f.jumpRate = max(f.jumpRate, jumpRate/float64(len(estimates)))
		f.strayRate = max(f.strayRate, strayRate/float64(len(estimates)))
		if few { // then the jumps at them are steps, not heavy tails
			f.jumpRate = f.strayRate
		}
		phi, doubt := f.ownPhi, f.phiVariance(f.ownPhi)
		if agrees(f) && count >= 3 {
			own := f.phiVariance(mean)
			trust := between / (between + own)
			phi, doubt = mean+trust*(phi-mean), trust*own+(1-trust)*own/count
		}
		// Near a unit root, the same error in phi is a far larger one in the long-run variance.
		caution := 0.15 + 0.85*square(max(phi, 0))
		f.phi = max(-0.9, min(phi+caution*math.Sqrt(doubt), 1-0.5/float64(f.count)))
	}
}

// fewBreaks reports whether all the series' breaks fall in a handful of places.
func fewBreaks(fits []fit) bool {
	const handful = 4
	var places []int
	for j := range fits {
		for _, place := range fits[j].breaks {
			if !slices.Contains(places, place) {
				if places = append(places, place); len(places) > handful {
					return false
				}
			}
		}
	}
	return true
}

// phiVariance is the sampling variance of ownPhi, were phi the truth.
func (f *fit) phiVariance(phi float64) float64 {
	n := float64(f.count)
	return (1 - phi*phi + 12*square(max(phi, 0))/n + 1/n) / n
}
