package kinds

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Spread is a change in variance.
type Spread struct {
	Row        int
	Confidence [2]int
	// Series name their columns, and are given their deviations.
	Series []describe.Series
	// Pooled says that the change was found in the mean of all series, and names none yet.
	Pooled bool

	scores []float64 // of each series, if Pooled

	// odds[i] is the log odds that row first+i has the new deviations, in 1/cellUnit.
	first int
	odds  []atomic.Int64
}

// A mention is the part of one series in a change.
type mention struct {
	change *Spread
	series *describe.Series
}

// MeasureSpreads sets the deviation of each series on both sides of each of the sorted changes
// that name it, as far as the next that does. A change in a few series is then placed by their likelihood.
func MeasureSpreads(ctx context.Context, m *model.Model, n, p int, bends []int, changes []Spread) error {
	const few, reach = 8, 40
	mentions := map[int][]mention{}
	for k := range changes {
		c := &changes[k]
		if c.Pooled {
			c.Series, c.scores = make([]describe.Series, p), make([]float64, p)
			for j := range p {
				c.Series[j].Column = j
			}
		}
		for i := range c.Series {
			mentions[c.Series[i].Column] = append(mentions[c.Series[i].Column], mention{c, &c.Series[i]})
		}
		first, end := max(1, c.Confidence[0]-reach), min(n-1, c.Confidence[1]+reach)
		if k > 0 {
			first = max(first, (changes[k-1].Row+c.Row)/2+1)
		}
		if k+1 < len(changes) {
			end = min(end, (c.Row+changes[k+1].Row)/2)
		}
		if len(c.Series) <= few && first < end {
			c.first, c.odds = first, make([]atomic.Int64, end-first)
		}
	}
	source, err := m.Reopen(ctx, "describing changes in variance", store.Need{PerThread: store.Bytes(spreadVectors, n)})
	if err != nil {
		return err
	}
	defer source.Close()
	defer m.Idle()
	workers := make([]worker, source.Workers())
	source.Read(func(worker, j int, x []float64) {
		if w := &workers[worker]; len(mentions[j]) > 0 && w.reread(m, worker, j, x) {
			w.measureSpreads(m, j, x, bends, mentions[j])
		}
	})
	for k := range changes {
		changes[k].place()
		changes[k].keepMoved()
	}
	return source.Err()
}

func (w *worker) measureSpreads(m *model.Model, j int, x []float64, bends []int, own []mention) {
	jumps, rows, gain := w.jumps(x, bends)
	if summary := m.Summary(j); gain == jumpGain && summary.Traits&model.Autocorrelated != 0 {
		gain *= max(1-summary.Memory, leastNoise*leastNoise)
	}
	u, _ := w.pack(x)
	// segment returns the deviation of the jumps before mention k, that of the noise in the data's units,
	// and how many there are.
	segment := func(k int) (ofJumps, ofNoise, values float64) {
		start, end := 0, len(u)
		if k > 0 {
			start = placeOf(rows, own[k-1].change.Row)
		}
		if k < len(own) {
			end = placeOf(rows, own[k].change.Row)
		}
		ofJumps = w.deviation(jumps[start:end])
		level := w.median(end-start, usualSample, func(t int) float64 { return u[start+t] })
		return ofJumps, min(ofJumps/math.Sqrt(gain)*m.Unit(j, level), math.MaxFloat64), float64(end - start)
	}
	jumpsBefore, before, earlier := segment(0)
	for k, at := range own {
		jumpsAfter, after, later := segment(k + 1)
		*at.series = moved(j, before, after, 1, before > 0)
		at.change.addOdds(jumps, rows, jumpsBefore, jumpsAfter)
		if at.change.Pooled && min(jumpsBefore, jumpsAfter) > exact {
			// The logarithm of a deviation from m jumps has a variance of about 1/m.
			at.change.scores[j] = math.Abs(math.Log(jumpsAfter/jumpsBefore)) / math.Sqrt(1/earlier+1/later)
		}
		jumpsBefore, before, earlier = jumpsAfter, after, later
	}
}

// deviation is the root mean square of some jumps, without the few that a step or a spike makes.
func (w *worker) deviation(jumps []float64) float64 {
	const farthest = 5
	usual := w.median(len(jumps), len(jumps), func(t int) float64 { return math.Abs(jumps[t]) }) / quartile
	if usual < exact { // most values tie, and the model's unit is about a tick
		usual = 1
	}
	var sum, values float64
	for _, jump := range jumps {
		if math.Abs(jump) <= farthest*usual {
			sum, values = sum+square(jump), values+1
		}
	}
	return math.Sqrt(sum / max(1, values))
}

// addOdds adds what the jumps of one series say, under Student's law with each of two deviations.
// One that has hardly changed was named with many others, which place the change better.
func (c *Spread) addOdds(jumps []float64, rows []int32, before, after float64) {
	const freedom, clearRatio = 8, 1.5
	if min(before, after) < exact || max(before/after, after/before) < clearRatio {
		return
	}
	logDensity := func(jump, deviation float64) float64 {
		return -math.Log(deviation) - (freedom+1)/2.0*math.Log1p(square(jump/deviation)/(freedom-1))
	}
	for t := placeOf(rows, c.first); t < min(len(jumps), placeOf(rows, c.first+len(c.odds))); t++ {
		row := t
		if rows != nil {
			row = int(rows[t])
		}
		c.odds[row-c.first].Add(int64(cellUnit * (logDensity(jumps[t], after) - logDensity(jumps[t], before))))
	}
}

// place moves a change to the median of its posterior, if its series gave any odds.
func (c *Spread) place() {
	// Neighbouring jumps share a value, so each is worth only part of one. A jump is also as loud
	// as the louder of its values, which can put a change one row late.
	const worth, tail = 0.6, 0.025
	weights, told := make([]float64, len(c.odds)+1), false
	for i := range c.odds {
		odds := c.odds[i].Load()
		weights[i+1], told = weights[i]-worth*float64(odds)/cellUnit, told || odds != 0
	}
	if !told {
		return
	}
	most, total := slices.Max(weights), 0.0
	for i, logWeight := range weights {
		total += math.Exp(logWeight - most)
		weights[i] = total
	}
	quantile := func(share float64) int {
		i, _ := slices.BinarySearch(weights, share*total)
		return c.first + i
	}
	c.Row, c.Confidence = quantile(0.5), [2]int{max(1, quantile(tail)-1), quantile(1 - tail)}
}

// keepMoved names, of all the series of a pooled change, those that moved. It names none unless they
// are many and nearly all went one way: spreads that each keep moving also move their mean.
func (c *Spread) keepMoved() {
	if !c.Pooled {
		return
	}
	const fewestShare, oneWayShare = 0.5, 0.95
	all, rises := c.Series, 0
	c.Series = nil
	for _, j := range describe.Moved(c.scores) {
		c.Series, rises = append(c.Series, all[j]), rises+count(all[j].Shift > 0)
	}
	if oneWay := float64(max(rises, len(c.Series)-rises)); oneWay < max(fewestShare*float64(len(all)), oneWayShare*float64(len(c.Series))) {
		c.Series = nil
	}
}
