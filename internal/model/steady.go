package model

import (
	"math"
	"slices"
)

// pilotFor prepares the pilot of a series, among so many values in all.
func (w *worker) pilotFor(s *series, u []float64, values float64) pilot {
	memory := max(0, min(s.memory, s.mostMemory()))
	return pilot{
		worker: w, u: u, loud: w.loudness(u, 0), most: len(u) / 10,
		limit: clipAt * math.Sqrt(max(1, s.variance/2)/(1-memory)), variance: s.variance / (1 - memory), longRun: longRun(memory),
		price: 2*math.Log(values) + pilotPrice,
	}
}

// isPlainlyRestless spares a long series the fitting of all its steps, if two stretches of it have many blunt ones.
func (w *worker) isPlainlyRestless(s *series, u []float64, values float64) bool {
	if s.hasLongMemory() || len(u) < 4*glance {
		return s.hasLongMemory()
	}
	for _, start := range [2]int{len(u) / 4, len(u)*3/4 - glance} {
		part := *s
		part.count = glance
		w.examine(&part, u[start:][:glance], nil, values)
		if part.kind != restless && (len(part.steps) < 2 || part.sharpness > 0) {
			return false
		}
	}
	return true
}

// examine fits steps and short-memory noise to a series, and measures how badly that fits.
func (w *worker) examine(s *series, u []float64, rows places, values float64) {
	p := w.pilotFor(s, u, values)
	p.most = max(p.most, 3)
	if s.steps, s.levels = p.fit(); s.levels == nil {
		s.kind, s.steps = restless, nil
		return
	}
	if p.loud != nil && slices.Max(p.loud) > volatileAt {
		s.traits |= Volatile
	}
	r := sized(&w.spare, len(u))
	p.allResiduals(r, s)
	sums := sized(&w.sums, len(u)+1)
	var total, squares, lagged, previous float64
	sums[0] = 0
	for t, v := range r {
		total, squares, lagged, previous = total+v, squares+square(v), lagged+float64(v*previous), v
		sums[t+1] = total
	}
	n, means := float64(len(u)), float64(len(s.levels))
	squares, lagged = max(squares-total*total/n, tiny), lagged-total*total/n
	s.scale = math.Sqrt(squares / max(1, n-means))
	s.limit, s.isLoud = p.limit, p.loud != nil
	s.ownMemory = lagged / squares
	s.ownMemory += (means*(1+s.ownMemory) + 2*s.ownMemory) / n
	if len(u) < 32*block || s.forgets { // faint steps pass for memory, which the differences did not see
		s.ownMemory = min(s.ownMemory, s.memory+memorySlack/math.Sqrt(min(values, 5*n)))
	}
	s.memoryDoubt = max(0.3, 1-square(s.ownMemory))
	for level := range s.widths {
		half := 2 << level
		if s.widths[level] = 0; 6*half > len(u) {
			continue
		}
		squares, windows := 0.0, 0.0
		for t := half; t+half <= len(u); t += max(2, half/2) {
			squares, windows = squares+square(sums[t+half]-2*sums[t]+sums[t-half]), windows+1
		}
		s.widths[level] = float32(squares / (windows * float64(2*half) * square(s.scale)))
	}
	w.findRuns(s, u, rows)
	if len(s.steps) > 0 {
		s.sharpness = p.sharpness(s)
		p.placeByJumps(s, rows)
		for _, at := range s.steps {
			s.stepRows = append(s.stepRows, rows.row(at))
		}
	}
}

func (p *pilot) allResiduals(dst []float64, s *series) {
	for k, level := range s.levels {
		start, end := bounds(s.steps, k, len(p.u))
		p.residuals(dst[start:], start, end, level)
	}
}

// contrastVariance is the variance of the contrast between two stretches of half
// rows each, in autoregressive noise of unit variance.
func contrastVariance(memory float64, half int) float64 {
	decayed := math.Pow(memory, float64(half))
	return (1+memory)/(1-memory) - memory*(1-decayed)*(3-decayed)/(float64(half)*square(1-memory))
}

// misfit returns by how many standard errors the series' contrasts at some width
// exceed what its memory explains, and fall short of it.
func (s *series) misfit() (excess, shortfall, inflation float64) {
	inflation = 1
	memory := max(-0.9, min(s.memory, 0.9))
	for level, measured := range s.widths {
		if measured == 0 {
			break
		}
		half := 2 << level
		freedom := 0.8 * (float64(s.count)/float64(half) - 1)
		deviate := func(expected float64) float64 { return chiDeviate(float64(measured)/expected, freedom) }
		expected := contrastVariance(memory, half)
		excess, shortfall = max(excess, deviate(max(1, expected)*misfitSlack)), max(shortfall, -deviate(expected/misfitSlack))
		inflation = max(inflation, float64(measured)/max(1, expected)/math.Pow(1+inflateAt*math.Sqrt(2/(9*freedom)), 3))
	}
	return excess, shortfall, inflation
}

// misfits reports whether a series' contrasts exceed what its memory explains by so many
// standard errors, or its steps fall short of a sharpness, or it keeps bursting.
func (s *series) misfits(wander, sharpness float64) bool {
	excess, _, _ := s.misfit()
	steps := float64(len(s.steps))
	if s.forgets || steps > 0 && s.sharpness > surelySharp*steps {
		wander = max(wander, wanderSharp)
	}
	if sharpness <= 0 {
		sharpness -= bluntAt + sharpEach*steps
	} else {
		sharpness += sharpEach * steps
	}
	return s.hasLongMemory() || s.isBursty() || excess > wander || steps > 0 && s.sharpness < sharpness
}

// hasLongMemory is false for a series too short to have a scale at any width, which is filtered instead.
func (s *series) hasLongMemory() bool {
	return s.memory > s.mostMemory() && s.count >= 2*block && !s.forgets
}

// mostMemory is the largest coefficient that a series is long enough to tell from wander.
func (s *series) mostMemory() float64 {
	return max(memoryOfShort, min(1-forgettings/float64(s.count), memoryOfLong))
}

// isBursty reports whether a series has many runs, and more than its spikes would make.
func (s *series) isBursty() bool { return len(s.runs) >= ownBursts+s.spikes.count()/4 }
