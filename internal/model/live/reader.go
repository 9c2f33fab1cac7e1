package live

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/model"
)

// repeats are the traits of a series in which a repeated value is no new reading.
const repeats = model.Held | model.Flag | model.Stuck

// A reader turns what one series recorded into what was measured, as package model
// does: a counter into its rate, and a repeated reading into a gap. It then takes
// logarithms and cycles out. A series that needs none of that has no reader.
type reader struct {
	column int
	traits model.Traits
	cycles []cycle // by rising period

	last    float64 // the last new reading, or NaN
	lastRow int64
}

// A cycle is the usual value at each phase of a period.
type cycle struct {
	period  float64
	profile []float64
	seen    float64 // values behind each phase
}

func (c *cycle) phase(row int64) int {
	phases := int64(len(c.profile))
	if float64(phases) == c.period {
		return int(row % phases)
	}
	turns := float64(row) / c.period
	return int(min(int64((turns-math.Floor(turns))*float64(phases)), phases-1))
}

func (r *reader) rewind() { r.last = math.NaN() }

// read returns what is left of the value x in a row, in logarithms if it is Relative.
func (r *reader) read(x float64, row int64) float64 {
	if math.IsNaN(x) || r.traits&repeats != 0 && x == r.last {
		return math.NaN()
	}
	last, rows := r.last, float64(row-r.lastRow)
	r.last, r.lastRow = x, row
	if r.traits&model.Counter != 0 {
		if x < last { // a reset
			return math.NaN()
		}
		x = (x - last) / rows
	}
	if r.isRelative() {
		x = math.Log(max(x, 1/farthest))
	}
	for k := range r.cycles {
		x -= r.cycles[k].profile[r.cycles[k].phase(row)]
	}
	return x
}

// isRelative may be called on nil.
func (r *reader) isRelative() bool { return r != nil && r.traits&model.Relative != 0 }

// restore undoes the logarithm.
func (r *reader) restore(level float64) float64 {
	if r.isRelative() {
		return min(math.Exp(level), farthest)
	}
	return level
}

// learn moves the longest cycle towards a value that was so far from its forecast.
func (r *reader) learn(e float64, row int64) {
	c := &r.cycles[len(r.cycles)-1]
	c.profile[c.phase(row)] += e / (c.seen + 1)
	c.seen = min(c.seen+1/float64(len(c.profile)), oldestCycle)
}

// readsAs reports whether two readers, of which either may be nil, differ only in their profiles.
func (r *reader) readsAs(other *reader) bool {
	if r == nil || other == nil {
		return r == other
	}
	const alike = ^(model.Season | model.Stuck)
	return r.traits&alike == other.traits&alike &&
		slices.EqualFunc(r.cycles, other.cycles, func(a, b cycle) bool { return a.period == b.period })
}

// readAll reads a whole series in place.
func (r *reader) readAll(x []float64, firstRow int64) {
	r.rewind()
	for t, v := range x {
		x[t] = r.read(v, firstRow+int64(t))
	}
}

// fitCycles takes the periods out of x, which has been read, but for those that divide a longer one.
// It returns how many times larger later values' variance is than what is left in x.
func (w *scratch) fitCycles(r *reader, x []float64, firstRow int64, periods []float64) (inflation float64) {
	inflation = 1
	slices.Sort(periods)
	for k, period := range periods {
		if slices.ContainsFunc(periods[k+1:], func(longer float64) bool { return math.Mod(longer, period) == 0 }) {
			continue
		}
		c := w.fitCycle(x, firstRow, period)
		for t := range x {
			x[t] -= c.profile[c.phase(firstRow+int64(t))]
		}
		r.cycles, inflation = append(r.cycles, c), inflation*(c.seen+1)/max(c.seen-1, 0.5)
	}
	return inflation
}

// fitCycle fits a baseline and a profile in turn. Each phase stands by itself, so
// that the profile's errors are like the noise, only smaller.
func (w *scratch) fitCycle(x []float64, firstRow int64, period float64) cycle {
	phases := int(period)
	if period != math.Floor(period) {
		phases = max(phases, min(finestPhases, len(x)/warmUp))
	}
	c, rest, byPhase := cycle{period: period, profile: make([]float64, phases)}, make([]float64, len(x)), make([][]float64, phases)
	for range 2 {
		for t, v := range x {
			rest[t] = v - c.profile[c.phase(firstRow+int64(t))]
		}
		w.removeBaseline(rest, int(math.Round(period)))
		for phase := range byPhase {
			byPhase[phase] = byPhase[phase][:0]
		}
		for t, v := range rest {
			if phase := c.phase(firstRow + int64(t)); !math.IsNaN(v) {
				byPhase[phase] = append(byPhase[phase], v)
			}
		}
		w.refine(&c, byPhase)
	}
	return c
}

// refine adds to each phase the mean of its values, clipped about their median.
// A phase that has none takes the one before it.
func (w *scratch) refine(c *cycle, byPhase [][]float64) {
	var values, squares, phases float64
	for phase, rest := range byPhase {
		if len(rest) > 0 {
			middle := w.median(rest)
			c.profile[phase] += middle
			for i := range rest {
				rest[i] -= middle
				values, squares = values+1, squares+square(rest[i])
			}
			phases++
		}
	}
	limit := outlierAt * math.Sqrt(squares/max(values-phases, 1))
	for i := range 2 * len(byPhase) {
		phase := i % len(byPhase)
		if rest := byPhase[phase]; len(rest) == 0 {
			c.profile[phase] = c.profile[(i+len(byPhase)-1)%len(byPhase)]
		} else if i == phase {
			for _, v := range rest {
				c.profile[phase] += clamp(v, limit) / float64(len(rest))
			}
		}
	}
	c.seen = max(values/max(phases, 1), 1)
}

// removeBaseline subtracts the mean of the period around each row, which spikes do not
// enter. It goes on in a line towards the ends.
func (w *scratch) removeBaseline(x []float64, period int) {
	const spared = 50 // one value in so many may be a spike
	sorted := w.observed(x)
	if len(sorted) == 0 {
		return
	}
	slices.Sort(sorted)
	low, high := sorted[len(sorted)/spared], sorted[len(sorted)-1-len(sorted)/spared]
	low, high = low-(high-low), high+(high-low)
	period = min(period, len(x))
	means := sized(&w.sizes, len(x)-period+1)
	var sum, values float64
	add := func(v, sign float64) {
		if !math.IsNaN(v) {
			sum, values = sum+sign*(max(low, min(v, high))-low), values+sign
		}
	}
	for t, v := range x {
		add(v, 1)
		if first := t + 1 - period; first >= 0 {
			means[first] = low + sum/values
			if values == 0 {
				means[first] = math.NaN()
			}
			add(x[first], -1)
		}
	}
	last := len(means) - 1
	slope := orZero((means[last] - means[0]) / float64(max(last, 1)))
	for t := range x {
		first := t - period/2
		near := max(0, min(first, last))
		x[t] -= means[near] + slope*float64(first-near)
	}
}
