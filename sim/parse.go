package sim

import (
	"strconv"
	"strings"
)

// ParseNoise reads any noise of this package as its String method writes it:
// gaussian, t:DF, uniform, exponential or poisson[:RATE], then any of
// +spikes:RATE[:SIZE], +ar:COEFFICIENT, +factor:CORRELATION, +neighbours:CORRELATION
// and +units, applied from left to right. A leading gaussian may be left out. The
// error wraps [engine.ErrOption].
//
// Further terms, which have no types of their own, make what real series do:
// +trend, +curve, +walk, +wander, +cycle, +schedule, +skew, +modes, +volatility,
// +bursts and +flag. Others, which go last, say how a series was recorded: +relative,
// +counts, +zeros, +binary, +counter, +round, +held, +stuck, +gaps, +late, +early,
// +copies and +totals. All but the last two may end in @SHARE, to affect only that
// share of the series. docs/commands.md defines them. For example:
//
//	ar:0.5+cycle:288:4+counts:2000@0.5+held:5@0.2+late@0.1
func ParseNoise(text string) (Noise, error) {
	var noise Noise
	for _, term := range splitTerms(text) {
		noise = parseTerm(strings.TrimSpace(term), noise)
		if noise == nil {
			return nil, require(false, "%q is not a noise: %s", text, adviceOn(strings.TrimSpace(term)))
		}
	}
	if err := CheckNoise(noise); err != nil {
		return nil, err
	}
	return noise, nil
}

// splitTerms cuts the text at each plus sign that is not an exponent's.
func splitTerms(text string) (terms []string) {
	start := 0
	for i := range len(text) {
		inExponent := i >= 2 && text[i-1] == 'e' && strings.IndexByte("0123456789.", text[i-2]) >= 0
		if text[i] == '+' && !inExponent {
			terms, start = append(terms, text[start:i]), i+1
		}
	}
	return append(terms, text[start:])
}

// adviceOn says what to write instead of a malformed term.
func adviceOn(term string) string {
	name, _, _ := strings.Cut(strings.ReplaceAll(term, "@", ":"), ":")
	if k := kindNamed(name); k != nil {
		return "write " + k.syntax() + ", and then @SHARE for only some of the series"
	}
	advice := "start with gaussian, t:DF, uniform, exponential or poisson[:RATE], and add any of " +
		"+spikes:RATE[:SIZE], +ar:COEFFICIENT, +factor:CORRELATION, +neighbours:CORRELATION, +units, "
	for _, k := range kinds {
		advice += k.syntax() + ", "
	}
	return advice + "+copies:SHARE and +totals:SHARE"
}

func kindNamed(name string) *kind {
	for i := range kinds {
		if kinds[i].name == name {
			return &kinds[i]
		}
	}
	return nil
}

// parseTerm returns inner with the term applied, or nil if it is malformed.
func parseTerm(term string, inner Noise) Noise {
	term, shareText, hasShare := strings.Cut(term, "@")
	share, err := 1.0, error(nil)
	if hasShare {
		share, err = strconv.ParseFloat(shareText, 64)
	}
	fields := strings.Split(term, ":")
	name, count := fields[0], len(fields)-1
	var args arguments
	if err != nil || count > len(args) {
		return nil
	}
	for i, field := range fields[1:] {
		args[i], err = strconv.ParseFloat(field, 64)
		if err != nil {
			return nil
		}
	}
	if k := kindNamed(name); k != nil && count == len(k.params) {
		return shaped{kind: k, args: args, share: share, noise: inner}
	}
	switch {
	case hasShare:
		return nil
	case (name == "copies" || name == "totals") && count == 1:
		return derived{totals: name == "totals", share: args[0], noise: inner}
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
