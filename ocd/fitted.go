package ocd

import "math"

// At one lag, each statistic has a null law that is known. Its threshold for a
// patience γ is the value that it passes with a chance of 1/(γ · tests), where tests
// is the number of independent tests that a row is worth. The law carries nearly all
// the dependence on p and γ. The number of tests varies slowly, and is all that is fitted.

// A testsPerRow gives its logarithm as a sum over 1, u, u², w and uw, with
// u = ln(1 + ln p) and w = γ^(−1/4). The coefficients are least squares on the 1/e
// quantiles of simulated peaks, for γ from 30 to 10⁵. They level off by p = widest.
type testsPerRow struct {
	widest       int
	coefficients [3][5]float64 // by statistic
}

var (
	gridTests = testsPerRow{5000, [3][5]float64{
		dense:  {1.59, 0.43, -0.06, -3.31, 0.21},
		sparse: {1.95, -1.09, 0.61, -4.73, 0.99},
	}}
	multiscaleTests = testsPerRow{500, [3][5]float64{
		diagonal: {-1.23, 0.27, -0.35, 0.75, -2.78},
		dense:    {-1.03, 3.69, -0.80, -0.02, -2.24},
		sparse:   {-0.86, 3.13, -0.32, 0.75, -3.22},
	}}
)

// chance returns what statistic k may have at one lag, if so many share the false
// alarms equally. With few series they are much alike, and count for fewer.
func (t testsPerRow) chance(k, p, patience, watched int) float64 {
	const (
		leastFitted = 30
		// False alarms grow likelier as the lags grow in number, so the mean run is shorter
		// than its 1/e point by about this factor.
		ageing = 1.2
	)
	u, w := math.Log1p(math.Log(float64(min(p, t.widest)))), math.Pow(float64(max(patience, leastFitted)), -0.25)
	c, logP := t.coefficients[k], math.Log(float64(p))
	tests := math.Exp(c[0] + c[1]*u + c[2]*u*u + c[3]*w + c[4]*u*w)
	return 1 / (ageing * float64(patience) * tests * (1 + float64(watched-1)*logP/(1+logP)))
}

func gridFitted(p int, o Options, watched int) triple {
	denseRate, levels := gridLevels(p)
	return triple{
		dense:  upperPoint(p, gridTests.chance(dense, p, o.Patience, watched), level{0, 1, denseRate}),
		sparse: upperPoint(p, gridTests.chance(sparse, p, o.Patience, watched), levels...),
	}
}

func multiscaleFitted(p int, o Options, watched int) triple {
	if o.Method != OCD || o.Beta != 1 || o.WideGrid {
		return triple{}
	}
	chance := func(k int) float64 { return multiscaleTests.chance(k, p, o.Patience, watched) }
	return triple{
		// A CUSUM of log likelihood ratios passes h with a chance of about exp(−h).
		diagonal: max(math.Log(float64(p)/chance(diagonal)), leastPeak),
		dense:    upperPoint(p-1, chance(dense), level{0, 0, 1}),
		sparse:   upperPoint(p-1, chance(sparse), level{2 * math.Log(float64(p)), 0, 1}),
	}
}

// upperPoint returns the value that the largest A/r of some levels passes with the
// given chance, over p standard normal series. It is 0 if there is nothing to sum.
func upperPoint(p int, chance float64, levels ...level) float64 {
	if p == 0 || len(levels) == 0 {
		return 0
	}
	rare := func(h float64) bool {
		total := 0.0
		for _, l := range levels {
			total += l.tail(p, h*l.rate)
		}
		return total < chance
	}
	high := 1.0
	for !rare(high) {
		high *= 2
	}
	return bisect(high, rare)
}

// tail is the saddlepoint approximation to the chance that the level's sum passes x.
func (l level) tail(p int, x float64) float64 {
	a := math.Sqrt(l.cut)
	// cumulants is the logarithm of E exp(θA), for θ < ½.
	cumulants := func(theta float64) float64 {
		root := math.Sqrt(1 - 2*theta)
		return float64(p) * math.Log1p(2*(math.Exp(-theta*l.mean)*upperTail(a*root)/root-upperTail(a)))
	}
	around := func(theta float64) (below, above, step float64) {
		step = min(theta, 0.5-theta) / 100
		return cumulants(theta - step), cumulants(theta + step), step
	}
	theta := bisect(0.5, func(theta float64) bool {
		below, above, step := around(theta)
		return above-below > 2*step*x
	})
	below, above, step := around(theta)
	variance := max(0, above-2*cumulants(theta)+below) / (step * step)
	return math.Exp(cumulants(theta)-theta*x) / (1 + theta*math.Sqrt(2*math.Pi*variance))
}

// bisect returns the point in (0, high) from which a condition holds, to six digits.
func bisect(high float64, holds func(float64) bool) float64 {
	low := 0.0
	for range 22 {
		if middle := (low + high) / 2; holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return (low + high) / 2
}
