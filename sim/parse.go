package sim

import (
	"strconv"
	"strings"
)

const noiseSyntax = "start with gaussian, t:DF, uniform, exponential or poisson[:RATE], and add any of " +
	"+spikes:RATE[:SIZE], +ar:COEFFICIENT, +factor:CORRELATION, +neighbours:CORRELATION and +units"

// ParseNoise reads any noise of this package as its String method writes it:
// gaussian, t:DF, uniform, exponential or poisson[:RATE], then any of
// +spikes:RATE[:SIZE], +ar:COEFFICIENT, +factor:CORRELATION, +neighbours:CORRELATION
// and +units, applied from left to right. A leading gaussian may be left out. The
// error wraps [engine.ErrOption].
func ParseNoise(text string) (Noise, error) {
	var noise Noise
	// The plus sign of an exponent does not start a term.
	for term := range strings.SplitSeq(strings.ReplaceAll(text, "e+", "e"), "+") {
		if noise = parseTerm(strings.TrimSpace(term), noise); noise == nil {
			return nil, require(false, "%q is not a noise: %s", text, noiseSyntax)
		}
	}
	if err := CheckNoise(noise); err != nil {
		return nil, err
	}
	return noise, nil
}

// parseTerm returns inner with the term applied, or nil if it is malformed.
func parseTerm(term string, inner Noise) Noise {
	fields := strings.Split(term, ":")
	name, count := fields[0], len(fields)-1
	args := make([]float64, max(count, 2))
	for i, field := range fields[1:] {
		var err error
		if args[i], err = strconv.ParseFloat(field, 64); err != nil {
			return nil
		}
	}
	switch {
	case name == "gaussian" && count == 0 && inner == nil:
		return Gaussian{}
	case name == "t" && count == 1 && inner == nil:
		return StudentT{DF: args[0]}
	case name == "uniform" && count == 0 && inner == nil:
		return Uniform{}
	case name == "exponential" && count == 0 && inner == nil:
		return Exponential{}
	case name == "poisson" && count <= 1 && inner == nil:
		return Poisson{Rate: args[0]}
	case name == "spikes" && (count == 1 || count == 2):
		return Spikes{Rate: args[0], Size: args[1], Noise: inner}
	case name == "ar" && count == 1:
		return AR{Coefficient: args[0], Noise: inner}
	case name == "factor" && count == 1:
		return CommonFactor{Correlation: args[0], Noise: inner}
	case name == "neighbours" && count == 1:
		return Neighbours{Correlation: args[0], Noise: inner}
	case name == "units" && count == 0:
		return MixedUnits{Noise: inner}
	}
	return nil
}
