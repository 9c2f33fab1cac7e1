package live

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/simd/forecast"
)

// coefficients are what a track takes from its own sums and those of its neighbours.
type coefficients struct {
	phi, beta, follow, gain float32
	rules
}

// An estimate is a value with its sampling variance.
type estimate struct{ value, variance float64 }

func (e estimate) deviate() float64 { return e.value / math.Sqrt(e.variance) }

func (t track) informative() bool {
	i := t.i
	return t.hasNoise() && t.Squares[i] > 0 && t.XX[i] > 0 && t.slowSquares() > 0
}

// lagOne corrects the coefficient of the previous value alone for its bias in a short series.
func (t track) lagOne() estimate {
	n, phi := t.count(), clamp(t.XY[t.i]/t.XX[t.i], 1)
	phi = clamp(phi+(1+3*phi)/n, 1)
	return estimate{phi, (1 - phi*phi + 12*square(max(phi, 0))/n + 1/n) / n}
}

// slowSquares is what the previous value leaves of the slow average's sum of squares.
func (t track) slowSquares() float64 { return t.SS[t.i] - t.XS[t.i]*(t.XS[t.i]/t.XX[t.i]) }

// slowEffect is the coefficient of the slow average, beside the previous value.
func (t track) slowEffect() estimate {
	i, squares := t.i, t.slowSquares()
	return estimate{(t.SY[i]-t.XS[i]*(t.XY[i]/t.XX[i]))/squares + slowBias/t.count()*(1-square(t.XY[i]/t.XX[i])), t.variance() / squares}
}

// clustering is how far the squared error follows the local variance.
func (t track) clustering() estimate {
	swings := max(t.Swings[t.i], t.variance())
	return estimate{t.Clusters[t.i] / swings, t.variance() / swings}
}

// scoreVariance is 1, unless the variance follows a local one, whose own noise then adds to it.
func (t track) scoreVariance() float64 {
	if t.Follow[t.i] == 0 {
		return 1
	}
	return max(1, (t.ScoreSquares[t.i]+warmUp)/(t.count()+1))
}

func (t track) quickWander() estimate { return t.wander(t.RecentSquares[t.i], forecast.RecentRate) }
func (t track) slowWander() estimate  { return t.wander(t.MemorySquares[t.i], forecast.MemoryRate) }

// wander is how much more a running mean of the scores has varied than independent ones' would.
func (t track) wander(squares, rate float64) estimate {
	values := max(t.count()-warmUp, 1/rate)
	return estimate{squares/(values*t.scoreVariance())*(2-rate)/rate - 1, 2 / (values * rate)}
}

// A consensus is what the tracks that agree with the typical one say together.
type consensus struct {
	typical, count float64
	mean, between  float64 // of the true values
	deviate        float64 // of all the tracks together, from 0
}

func (c consensus) agrees(e estimate) bool {
	return square(e.value-c.typical) < square(agreement)*e.variance
}

// A pool is some neighbouring tracks, which lend each other strength.
type pool struct {
	scratch
	members   []track
	estimates []estimate
}

func newPool() pool {
	const most = 2 * poolSize
	room := func() []float64 { return make([]float64, most) }
	return pool{scratch{values: room(), ranked: room(), spare: room()}, make([]track, most), make([]estimate, most)}
}

func (p *pool) consensus(own func(track) estimate) (c consensus) {
	values, estimates := p.values[:0], p.estimates[:0]
	for _, t := range p.members {
		e := own(t)
		if t.copied || math.IsNaN(e.deviate()) {
			continue
		}
		values, estimates = append(values, e.value), append(estimates, e)
		c.deviate += clamp(e.deviate(), ownSure)
	}
	c.deviate /= math.Sqrt(float64(max(1, len(values))))
	if len(values) < 3 {
		return c
	}
	c.typical = p.median(values)
	var variances, sum, squares float64
	for _, e := range estimates {
		if c.agrees(e) {
			c.count, variances, sum, squares = c.count+1, variances+e.variance, sum+e.value, squares+square(e.value)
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

// shows reports whether a track has a trait, by its own evidence or by the pool's.
func (c consensus) shows(own estimate) bool { return c.deviate > poolSure || own.deviate() > ownSure }

// estimate works out the next coefficients of tracks first to end − 1. Outliers should
// pass for a change less than once in horizon values.
func (p *pool) estimate(ts *tracks, first, end int, horizon float64) {
	var seen outliers
	p.members = p.members[:0]
	for j := first; j < end; j++ {
		if t := ts.at(j); t.informative() {
			t.forget()
			p.members = append(p.members, t)
			if !t.copied {
				seen.add(t)
			}
		}
	}
	lags, slows := p.consensus(track.lagOne), p.consensus(track.slowEffect)
	clusters, quick, slow := p.consensus(track.clustering), p.consensus(track.quickWander), p.consensus(track.slowWander)
	for j := first; j < end; j++ {
		t := ts.at(j)
		t.next = coefficients{gain: 1, rules: seen.rulesFor(t, horizon)}
	}
	for _, t := range p.members {
		phi, beta := t.regression(lags, slows)
		t.next.phi, t.next.beta = float32(phi), float32(beta)
		if own := t.clustering(); clusters.shows(own) {
			t.next.follow = float32(max(0, min(clusters.shrink(own).value, 1)))
		}
		// Whatever dependence the regression has missed, a series is judged by its own wander.
		excess := max(quick.excess(t.quickWander()), slow.excess(t.slowWander()))
		if phi+beta < walkFrom { // then a faint change can be found, and must not pass for wander first
			excess = max(0, excess-wanderSlack)
		}
		variance := t.scoreVariance() * (1 + clusterSafety*float64(t.next.follow)) * (1 + wanderSafety*excess)
		t.next.gain = float32(1 / math.Sqrt(variance))
	}
}

// excess is the wander that a track is sure to have.
func (c consensus) excess(own estimate) float64 {
	if own.value <= 0 || c.deviate <= poolSure && model.ChiDeviate(1+own.value, 2/own.variance) <= ownSure {
		return 0
	}
	return max(0, c.shrink(own).value)
}

// regression settles doubt on the side of more dependence, which costs delay and not false alarms.
func (t track) regression(lags, slows consensus) (phi, beta float64) {
	const leastCaution, slowCaution, lowest, highest = 0.15, 0.5, -0.9, 1.5
	if t.brief {
		return 1, 0
	}
	if lag := lags.shrink(t.lagOne()); lag.value > 0 || lag.deviate() < -2 {
		caution := leastCaution + (1-leastCaution)*square(max(lag.value, 0))
		phi = max(lowest, min(lag.value+caution*math.Sqrt(lag.variance), 1))
	}
	own := t.slowEffect()
	if !slows.shows(own) && own.deviate() > -ownSure {
		return phi, 0
	}
	// The two coefficients add up to the share of a lasting shift that the forecast follows.
	slow, overlap := slows.shrink(own), clamp(t.XS[t.i]/t.XX[t.i], 1)
	beta = slow.value + slowCaution*math.Sqrt(slow.variance)
	effect := beta * (1 - overlap)
	left, added := max(0, 1-phi-effect)/(1+shortBias/t.count()), 0.0
	if slow.deviate() > poolSure {
		added = min(left, (slowSafety-1)*effect)
	}
	// What is added for safety goes to the previous value, as the slow average would lag and add wander of its own.
	phi = max(lowest, min(phi-beta*overlap+added, highest))
	return phi, 1 - left + added - phi
}

// outliers are those that a pool has seen.
type outliers struct{ values, up, down, carriers, shocks, bursts, longestBurst float64 }

func (o *outliers) add(t track) {
	o.values, o.up, o.down = o.values+t.count(), o.up+float64(t.up), o.down+float64(t.down)
	o.bursts, o.longestBurst = o.bursts+float64(t.bursts), max(o.longestBurst, float64(t.longestBurst))
	if t.Phi[t.i] > carryFrom {
		o.carriers, o.shocks = o.carriers+t.count(), o.shocks+float64(t.shocks)
	}
}

// rulesFor takes the worse of a track's own rates and the pool's. One outlier says little about the first.
func (o *outliers) rulesFor(t track, horizon float64) rules {
	values := max(t.count(), 1)
	rate := max(max(o.up, o.down)/max(o.values, 1), (float64(max(t.up, t.down))-1)/values, gaussianTail)
	rate = min(rate*(1+(clusterRate-1)*t.Follow[t.i]), 0.25)
	shocks := max((o.shocks-1)/max(o.carriers, 1)-gaussianRare, (float64(t.shocks)-0.5)/values-gaussianRare)
	// A clipped value counts for as much as it is rare, so that sums of them have Gaussian tails.
	r := rules{limit: float32(math.Sqrt(-2 * math.Log(rate))), jumpAt: shockAt, burst: 1, persist: 3}
	if shocks > 0 {
		r.jumpAt = float32(max(shockAt, spikeAt*math.Pow(shockSafety*horizon*shocks, 1.0/shockPower)))
	}
	for runs := runSafety * horizon * rate * rate * rate; runs > 1 && r.persist < longestRun; r.persist++ {
		runs *= rate
	}
	if o.bursts >= fewBursts {
		r.burst = float32(o.longestBurst) + 1
		r.persist = max(r.persist, r.burst+2)
	}
	return r
}

// forget scales the sums down to so many values, so that they follow a slow change of habit.
func (t track) forget() {
	if t.count() <= longestSums {
		return
	}
	kept := longestSums / t.count()
	for _, sum := range [...]*[forecast.Lanes]float64{&t.XX, &t.XS, &t.SS, &t.XY, &t.SY, &t.Clusters, &t.Swings, &t.RecentSquares, &t.MemorySquares, &t.ScoreSquares} {
		sum[t.i] *= kept
	}
	for _, count := range [...]*float32{&t.up, &t.down, &t.shocks, &t.bursts} {
		*count *= float32(kept)
	}
	freedom := min(t.Freedom[t.i], longestSums)
	t.Squares[t.i] *= freedom / t.Freedom[t.i]
	t.Freedom[t.i], t.forgotten = freedom, float32(longestSums-freedom)
}

// adopt puts the estimated coefficients to use.
func (t track) adopt() {
	i, k := t.i, t.next
	t.Phi[i], t.Beta[i], t.Follow[i], t.Gain[i], t.rules = float64(k.phi), float64(k.beta), float64(k.follow), float64(k.gain), k.rules
	if t.tick > 0 && t.Floor[i] > 0 {
		t.Floor[i] = coarseFloor(t.tick, t.Squares[i]/t.Freedom[i])
		if t.Phi[i]+t.Beta[i] > carryFrom { // ticks that last are not each as rare as the first
			t.Floor[i] = square(lastingTick * t.tick)
		}
	}
	t.setGate()
}
