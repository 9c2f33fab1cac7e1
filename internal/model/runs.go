package model

import (
	"math"
	"math/bits"
	"slices"
)

// A run is neighbouring values of a steady series that lie far from its level, on one side.
type run struct {
	start, end int        // rows
	sizes      [3]float32 // of the largest surprises in it, in deviations
}

// findRuns counts the lone spikes of a series, and lists its longer runs and one at its end.
func (w *worker) findRuns(s *series, u []float64, rows places) {
	deviation := max(s.scale, s.limit/clipAt)
	bar := outlierAt * deviation
	for k, level := range s.levels {
		start, end := bounds(s.steps, k, len(u))
		next := start
		for i := range outside(u[start:end], level, bar) {
			t := start + i
			if t < next {
				continue
			}
			first, sign := t, math.Copysign(1, u[t]-level)
			for t+1 < end && sign*(u[t+1]-level) > bar {
				t++
			}
			next = t + 1
			// Values on the way from one level to the next belong to the step.
			onRamp := first == start && k > 0 && sign*(s.levels[k-1]-u[first]) > -bar ||
				t+1 == end && k+1 < len(s.levels) && sign*(s.levels[k+1]-u[t]) > -bar
			s.swings += count(t+1 < end && sign*(u[t+1]-level) < -bar)
			switch {
			case onRamp:
			case t == first && t+1 < len(u):
				s.spikes.add(math.Abs(u[t]-level)/deviation, 1)
			default:
				r := measureRun(s, u[start:end], first-start, t+1-start, level, deviation)
				r.start, r.end = rows.row(first), rows.row(t)+1
				if r.sizes[1] > outlierAt/2 || t+1 == len(u) {
					s.runs = append(s.runs, r)
				} else { // a shock, and its echo
					s.spikes.add(float64(r.sizes[0]), 1)
				}
			}
		}
	}
}

// measureRun sizes a run against the values around it, which may be loud too. What
// the series' memory carries over from the row before is no surprise.
func measureRun(s *series, u []float64, start, end int, level, deviation float64) (r run) {
	const around = 6
	var sum, rows float64
	for t := max(0, start-around); t < min(len(u), end+around); t++ {
		if t < start || t >= end {
			sum, rows = sum+min(math.Abs(u[t]-level), 2*outlierAt*deviation), rows+1
		}
	}
	deviation = max(deviation, runLoud*sum/max(rows, 1))
	carried, previous := 0.0, 0.0
	if memory := max(s.memory, s.ownMemory); memory > echoFrom {
		carried = min(memory+echoExtra, echoMost)
	}
	for _, v := range u[start:end] {
		size := min(math.Abs(v-level)/deviation, 1e30)
		if surprise := float32(size - carried*previous); surprise > r.sizes[2] {
			r.sizes[2] = surprise
			slices.SortFunc(r.sizes[:], func(a, b float32) int { return count(a < b) - count(a > b) })
		}
		previous = size
	}
	return r
}

// A tail counts spikes by the octave of their size, from 4 deviations down.
type tail [12]float32

func (t *tail) add(size float64, spikes float32) {
	t[min(bits.Len(uint(min(size, 1<<30)/4)), len(t)-1)] += spikes
}

func (t *tail) count() (spikes int) {
	for _, inOctave := range t {
		spikes += int(inOctave)
	}
	return spikes
}

// reaching is how many of the spikes might have had a size. Beyond each, the tail falls as a power.
func (t *tail) reaching(size float64) (spikes float64) {
	for octave, inOctave := range t {
		if inOctave > 0 {
			spikes += float64(inOctave) * math.Pow(min(float64(int(4)<<octave), max(size, 4))/size, tailPower)
		}
	}
	return spikes
}

// beyondGaussian leaves out as many spikes as Gaussian noise might give in so many values,
// with a scale that was estimated from so many rows. Those have no heavy tail behind them.
func (t tail) beyondGaussian(values, rows float64) tail {
	const standardErrors = 3
	for octave, size := range []float64{outlierAt, 4} {
		usual := 2 * values * normalTail(size*(1-1/math.Sqrt(rows)))
		t[octave] = max(0, t[octave]-float32(math.Ceil(usual+float64(standardErrors*math.Sqrt(usual)))))
	}
	return t
}

// judgeRuns returns as events the runs that spikes, as often as they occur in
// that series or in all, would not make by falling side by side.
func (m *Model) judgeRuns() (events []Event) {
	group := m.ofKind(steady)
	var pooled tail
	var values, swings float64
	for _, j := range group {
		s := &m.series[j]
		values, swings = values+float64(s.count), swings+float64(s.swings)
		for octave, spikes := range s.spikes {
			pooled[octave] += spikes
		}
	}
	// Where spikes come in spells, one follows another on the same side as often as on the other.
	follows := max(0, swings-1) / float64(max(1, pooled.count()))
	for _, j := range group {
		s := &m.series[j]
		for _, r := range s.runs {
			chance, all, own := 2*values/ownShare, pooled, s.spikes
			if r.end == m.n {
				chance = 2 * float64(len(group)) / ownShare
			}
			if r.end == m.n && values >= tailShowsIn { // the newest value must often speak alone
				all, own = all.beyondGaussian(values, float64(s.count)), own.beyondGaussian(float64(s.count), float64(s.count))
			}
			for i, surprise := range r.sizes {
				if size := float64(surprise); size > outlierAt/2 {
					unseen := min(1, math.Pow(outlierAt/size, tailPower))
					chance *= max((all.reaching(size)+unseen)/values, 2*own.reaching(size)/float64(s.count), 2*normalTail(size), 2*follows*float64(min(i, 1))) / 2
				}
			}
			if chance < m.opts.Rate && (r.end-r.start > 1 || r.end == m.n) {
				s.reported = append(s.reported, [2]int{r.start, r.end})
				events = append(events, runEvents(Event{Start: r.start, End: r.end, Series: j, Chance: chance}, m.n)...)
			}
		}
	}
	return events
}

// runEvents makes jumps of a burst that has lasted long enough to be a segment.
func runEvents(e Event, n int) []Event {
	rise, fall := e, e
	rise.End, fall.Start, rise.rises = e.Start, e.End, true
	switch {
	case e.End == n && e.End-e.Start >= block:
		return []Event{rise}
	case e.End-e.Start > longestBurst:
		return []Event{rise, fall}
	}
	return []Event{e}
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }
