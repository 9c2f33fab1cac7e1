// Package posterior says where one change lies, and how surely, from the squared
// CUSUMs of series with independent unit noise.
//
// Each series has either no step or a Gaussian one. The share that do and the
// size of their steps are fitted to the data, so one rule serves sparse and dense
// changes, and it allows for the direction of the change being unknown.
package posterior

import "math"

// A Prior is the fitted distribution of the steps.
type Prior struct {
	mixture
	// table[i] is the log Bayes factor of a squared CUSUM of i/perUnit, or NaN until
	// it is needed. Few series use few entries.
	table [tableEnd*perUnit + 1]float64
}

// A mixture has a share of series with a Gaussian step, and the rest with none.
type mixture struct {
	share  float64
	signal float64 // the share of a moved series' CUSUM variance that is its step
	// moving is the density of a CUSUM of 0 that moved series give, where noise has 1.
	moving float64
}

func newMixture(share, signal float64) mixture {
	return mixture{share, signal, share * math.Sqrt(1-signal)}
}

const tableEnd, perUnit = 64, 2

// A bin is the squared CUSUMs of about one size.
type bin struct{ count, mean float64 }

// Fit maximises the likelihood of the squared CUSUMs at a first estimate.
func (p *Prior) Fit(squares []float64) {
	var bins [33]bin
	total := 0.0
	for _, c2 := range squares {
		if c2 > 0 {
			// One huge step must not make the moderate ones look like noise.
			b := &bins[int(min(4*math.Sqrt(c2), float64(len(bins)-1)))]
			b.count, b.mean, total = b.count+1, b.mean+min(c2, 1e3), total+1
		}
	}
	occupied := bins[:0]
	for _, b := range bins {
		if b.count > 0 {
			occupied = append(occupied, bin{b.count, b.mean / b.count})
		}
	}
	best, bestLikelihood := newMixture(1, 0.5), math.Inf(-1)
	// A grid of shares, because EM is slow to trade the share against the size.
	for share := 1.0; share*total > 0.4; share /= 3 {
		trial := newMixture(share, 0.9)
		for range 5 {
			trial = trial.improved(occupied)
		}
		likelihood := 0.0
		for _, b := range occupied {
			likelihood += b.count * trial.logFactor(b.mean)
		}
		if likelihood > bestLikelihood {
			best, bestLikelihood = trial, likelihood
		}
	}
	p.set(best)
}

// Broad returns priors for changes that are only just detectable in p series,
// from dense to sparse.
func Broad(p int) []Prior {
	series, priors := float64(p), make([]Prior, 3)
	priors[0].set(newMixture(1, 1-1/(1+6/math.Sqrt(series))))
	priors[1].set(newMixture(1/math.Sqrt(series), 0.85))
	priors[2].set(newMixture(1/series, 0.96))
	return priors
}

func (p *Prior) set(m mixture) {
	p.mixture = m
	for i := range p.table {
		p.table[i] = math.NaN()
	}
}

// improved is one EM step for the signal.
func (m mixture) improved(bins []bin) mixture {
	var moved, variance float64
	for _, b := range bins {
		weight := b.count * m.chance(b.mean)
		moved, variance = moved+weight, variance+weight*b.mean
	}
	return newMixture(m.share, max(1-moved/variance, 0.01))
}

// density is that of a squared CUSUM, over what it would be for a moved series
// but for the constant factor.
func (m mixture) density(c2 float64) float64 {
	if m.share == 1 {
		return m.moving
	}
	return m.moving + (1-m.share)*math.Exp(-m.signal*c2/2)
}

// chance is the probability that a series moved.
func (m mixture) chance(c2 float64) float64 { return m.moving / m.density(c2) }

// logFactor is the log Bayes factor that one series gives for the change.
func (m mixture) logFactor(c2 float64) float64 { return m.signal*c2/2 + math.Log(m.density(c2)) }

// Shrinkage is the expected share of a series' measured step that is real.
func (p *Prior) Shrinkage(c2 float64) float64 { return p.signal * p.chance(c2) }

// Evidence is the log Bayes factor for a change, from the series' squared CUSUMs,
// under a mixture of priors. The first is taken to have been fitted to the data,
// and pays for that.
func Evidence(priors []Prior, squares []float64) (mixed float64) {
	const priceOfFitting = 3
	for i := range priors {
		sum := priors[i].sumLogFactors(squares)
		if i == 0 {
			mixed = sum - priceOfFitting
		} else {
			mixed = max(mixed, sum) + math.Log1p(math.Exp(-math.Abs(mixed-sum)))
		}
	}
	return mixed
}

// sumLogFactors interpolates in the table, and fills it as needed.
func (p *Prior) sumLogFactors(squares []float64) (sum float64) {
	for _, c2 := range squares {
		if !(c2 < tableEnd) {
			sum += p.entry(tableEnd*perUnit) + p.signal/2*(c2-tableEnd)
			continue
		}
		i := int(c2 * perUnit)
		low, high := p.table[i], p.table[i+1]
		if math.IsNaN(high - low) {
			low, high = p.entry(i), p.entry(i+1)
		}
		sum += low + (c2*perUnit-float64(i))*(high-low)
	}
	return sum
}

func (p *Prior) entry(i int) float64 {
	if math.IsNaN(p.table[i]) {
		p.table[i] = p.logFactor(float64(i) / perUnit)
	}
	return p.table[i]
}
