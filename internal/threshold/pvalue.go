package threshold

import "math"

// PValue is about the least rate of false alarms at which a change would be found in
// n rows. squares are the series' squared CUSUMs at it, or 0 for a series that has none;
// without a change they would have the given mean. It inverts rateMargin for the best of
// ESAC's levels (Moen, Glad and Tveten, Appendix B.5), and so serves every method alike.
func PValue(squares []float64, n int, margin, mean float64) float64 {
	var p, dense float64
	for _, c2 := range squares {
		if c2 > 0 {
			p, dense = p+1, dense+c2/mean-1
		}
	}
	least := leastSquared(n)
	ratio := dense / (1.5 * (math.Sqrt(p*least) + least))
	for t := 1.0; t <= min(p, math.Sqrt(p*least)/2); t *= 2 {
		cut := 2 * math.Log(math.E*p*least/(t*t))
		centre, sum := 1+math.Sqrt(2*cut/math.Pi)*math.Exp(-cut/2)/math.Erfc(math.Sqrt(cut/2)), 0.0
		for _, c2 := range squares {
			if c2/mean > cut {
				sum += c2/mean - centre
			}
		}
		ratio = max(ratio, sum/(t*cut/2+least))
	}
	return max(LeastPValue, min(1, rateFor(ratio/(margin*spared(squares)), DefaultRate, n)))
}

// LeastPValue stands for any that is smaller.
const LeastPValue = 1e-300

// rateFor is what a rate becomes when its threshold is multiplied by a factor.
func rateFor(factor, rate float64, n int) float64 {
	return rate * math.Exp((1-factor)*leastSquared(n)/2)
}

// EffectiveRate is the rate of false alarms that t aims at in n rows, under a model.
func (t Threshold) EffectiveRate(n int) float64 {
	rate := DefaultRate
	if t.Calibration != nil && t.Calibration.FalseAlarmRate > 0 {
		rate = t.Calibration.FalseAlarmRate
	} else if t.Rate > 0 {
		rate = t.Rate
	}
	return min(1, rateFor(t.Factor, rate, n))
}
