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
	share  float64 // of the series that moved
	signal float64 // the share of a moved series' CUSUM variance that is its step

	// table[i] is the log Bayes factor of a squared CUSUM of i/perUnit.
	table [tableEnd*perUnit + 2]float64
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
	p.share, p.signal = 1, 0.5
	best := math.Inf(-1)
	// A grid of shares, because EM is slow to trade the share against the size.
	for share := 1.0; share*total > 0.4; share /= 3 {
		trial := Prior{share: share, signal: 0.9}
		for range 5 {
			trial.fitSignal(occupied)
		}
		likelihood := 0.0
		for _, b := range occupied {
			likelihood += b.count * trial.logFactor(b.mean)
		}
		if likelihood > best {
			best, p.share, p.signal = likelihood, trial.share, trial.signal
		}
	}
	p.tabulate()
}

// Broad returns priors for changes that are only just detectable in p series,
// from dense to sparse.
func Broad(p int) []Prior {
	series := float64(p)
	priors := []Prior{
		{share: 1, signal: 1 - 1/(1+6/math.Sqrt(series))},
		{share: 1 / math.Sqrt(series), signal: 0.85},
		{share: 1 / series, signal: 0.96},
	}
	for i := range priors {
		priors[i].tabulate()
	}
	return priors
}

func (p *Prior) tabulate() {
	for i := range p.table {
		p.table[i] = p.logFactor(float64(i) / perUnit)
	}
}

// fitSignal is one EM step.
func (p *Prior) fitSignal(bins []bin) {
	var moved, variance float64
	for _, b := range bins {
		weight := b.count * p.chance(b.mean)
		moved, variance = moved+weight, variance+weight*b.mean
	}
	p.signal = max(1-moved/variance, 0.01)
}

// chance is the probability that a series moved.
func (p *Prior) chance(c2 float64) float64 {
	if p.share == 1 {
		return 1
	}
	return 1 / (1 + (1-p.share)/p.share*math.Exp(-p.signal*c2/2)/math.Sqrt(1-p.signal))
}

func (p *Prior) logFactor(c2 float64) float64 {
	return p.signal*c2/2 + math.Log(p.share*math.Sqrt(1-p.signal)/p.chance(c2))
}

// Shrinkage is the expected share of a series' measured step that is real.
func (p *Prior) Shrinkage(c2 float64) float64 { return p.signal * p.chance(c2) }

// Evidence is the log Bayes factor for a change, from the series' squared CUSUMs,
// under a mixture of priors. The first is taken to have been fitted to the data,
// and pays for that.
func Evidence(priors []Prior, squares []float64) (mixed float64) {
	const priceOfFitting = 3
	for i := range priors {
		prior, sum := &priors[i], 0.0
		for _, c2 := range squares {
			sum += prior.lookUp(c2)
		}
		if i == 0 {
			mixed = sum - priceOfFitting
		} else {
			mixed = max(mixed, sum) + math.Log1p(math.Exp(-math.Abs(mixed-sum)))
		}
	}
	return mixed
}

// lookUp is logFactor, by interpolation.
func (p *Prior) lookUp(c2 float64) float64 {
	if !(c2 < tableEnd) {
		return p.table[tableEnd*perUnit] + p.signal/2*(c2-tableEnd)
	}
	i := int(c2 * perUnit)
	return p.table[i] + (c2*perUnit-float64(i))*(p.table[i+1]-p.table[i])
}
