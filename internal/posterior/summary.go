package posterior

import (
	"cmp"
	"math"
	"slices"
)

// level is above the nominal 95% because the prior is fitted to the same data.
const level = 0.96

// Summarise takes the log-likelihoods of consecutive places, and returns the best
// estimate and the span of the likeliest places that hold 95% of the posterior.
// Of places that tie, as across a gap, it prefers the one nearest to first. It
// overwrites evidence.
func Summarise(evidence []float64, first int) (estimate, low, high int) {
	peak, total := slices.Max(evidence), 0.0
	var places []int
	for i, e := range evidence {
		evidence[i] = math.Exp(e - peak)
		if evidence[i] > 1e-7 {
			places, total = append(places, i), total+evidence[i]
		}
	}
	if places == nil {
		return first, first, first
	}
	median := places[0]
	for mass := evidence[median]; mass < total/2 && median+1 < len(evidence); mass += evidence[median] {
		median++
	}
	slices.SortFunc(places, func(a, b int) int {
		if evidence[a] != evidence[b] {
			return cmp.Compare(evidence[b], evidence[a])
		}
		return cmp.Or(max(a-first, first-a)-max(b-first, first-b), a-b)
	})
	// The mode is the more often exact, and the median the nearer when in doubt.
	estimate = places[0]
	if evidence[estimate] < total/3 && evidence[median] < evidence[estimate] {
		estimate = median
	}
	low, high = estimate, estimate
	mass, least := 0.0, 0.0
	for _, i := range places {
		if mass >= level*total && evidence[i] < least {
			break
		}
		low, high, mass, least = min(low, i), max(high, i), mass+evidence[i], evidence[i]
	}
	return estimate, low, high
}
