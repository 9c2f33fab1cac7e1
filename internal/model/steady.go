package model

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd/along"
)

// pilotFor prepares the pilot of a series, among so many values in all.
func (w *worker) pilotFor(s *series, u []float64, values float64) pilot {
	memory := max(0, min(s.memory, s.mostMemory()))
	loud := w.loudness(u, 0)
	if s.isWide && loud != nil && slices.Max(loud) < volatileAt { // a mode that is commoner, and no louder noise
		loud = nil
	}
	return pilot{
		worker: w, u: u, loud: loud, most: len(u) / 10,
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
	s.steps, s.levels = p.fit(s.firstLevel[:])
	if s.levels == nil {
		s.kind, s.steps = restless, nil
		return
	}
	if p.loud != nil && slices.Max(p.loud) > volatileAt {
		s.traits |= Volatile
	}
	r := sized(&w.spare, len(u))
	total, squares := p.allResiduals(r, s)
	lagged := squares - (along.Gaps(r[1:], r, farthest)+square(r[0])+square(r[len(r)-1]))/2
	n, means := float64(len(u)), float64(len(s.levels))
	squares, lagged = max(squares-total*total/n, tiny), lagged-total*total/n
	s.scale = math.Sqrt(squares / max(1, n-means))
	s.limit, s.isLoud = p.limit, p.loud != nil
	s.ownMemory = lagged / squares
	s.ownMemory += (means*(1+s.ownMemory) + 2*s.ownMemory) / n
	if len(u) < 32*block || s.forgets { // faint steps pass for memory, which the differences did not see
		s.ownMemory = min(s.ownMemory, s.memory+memorySlack/math.Sqrt(min(values, 5*n)))
	}
	s.memoryDoubt = max(leastDoubt, 1-square(s.ownMemory))
	for level := 0; level < mostWidths && 6<<(level+1) <= len(u); level++ {
		r = along.Pairs(r, r)
		s.widths[level] = float32(along.Gaps(r[1:], r, farthest) / (float64((len(r)-1)<<(level+2)) * square(s.scale)))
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

func (p *pilot) allResiduals(dst []float64, s *series) (sum, squares float64) {
	for k, level := range s.levels {
		start, end := bounds(s.steps, k, len(p.u))
		a, b := p.residuals(dst[start:], start, end, level)
		sum, squares = sum+a, squares+b
	}
	return sum, squares
}

// measureMisfit finds by how many standard errors the series' contrasts at some width exceed
// what its memory explains, and fall short of it; and how much of an excess is beyond doubt.
func (s *series) measureMisfit() {
	const ignored = 1.5 // standard errors, which spares most widths a cube root
	memory := clip(s.memory, testedMemory)
	decayed := memory
	s.excess, s.shortfall, s.inflation = 0, 0, 1
	for level := 0; level < mostWidths && s.widths[level] > 0; level++ {
		half, measured := float64(int(2)<<level), float64(s.widths[level])
		decayed = square(decayed) * float64(count(math.Abs(decayed) > tiny))
		expected := (1+memory)/(1-memory) - memory*(1-decayed)*(3-decayed)/(half*square(1-memory))
		// Neighbouring contrasts share a block, which costs a third of their freedom.
		freedom := (float64(s.count)/half - 1) * 2 / 3
		if square(measured/expected-1)*freedom/2 < square(ignored) {
			continue
		}
		s.excess = max(s.excess, ChiDeviate(measured/max(1, expected)/misfitSlack, freedom))
		s.shortfall = max(s.shortfall, -ChiDeviate(measured/expected*misfitSlack, freedom))
		root := 1 + inflateAt*math.Sqrt(2/(9*freedom))
		s.inflation = max(s.inflation, measured/max(1, expected)/(root*root*root))
	}
}

// misfits reports whether a series' contrasts exceed what its memory explains by so many
// standard errors, or its steps fall short of a sharpness, or it keeps bursting.
func (s *series) misfits(wander, sharpness float64) bool {
	steps := float64(len(s.steps))
	if s.forgets || steps > 0 && s.sharpness > surelySharp*steps {
		wander = max(wander, wanderSharp)
	}
	if sharpness <= 0 {
		sharpness -= bluntAt + sharpEach*steps
	} else {
		sharpness += sharpEach * steps
	}
	return s.hasLongMemory() || s.isBursty() || s.excess > wander || steps > 0 && s.sharpness < sharpness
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
func (s *series) isBursty() bool {
	spikes := s.spikes.count()
	return len(s.runs) >= ownBursts+3*spikes*spikes/s.count+spikes/(2*block)
}
