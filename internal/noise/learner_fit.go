package noise

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// leastOwnNoise keeps a series that the factors explain from being blown up. It
// is in deviations of the series' innovations.
const leastOwnNoise = 0.03

// A replay is a fit in progress: it runs fresh tracks over the kept rows.
type replay struct {
	*Learner
	scratch
	rows   [][]float64
	sizes  []float64   // room for a value from each row
	floors []float64   // of each series, in its scaling's unit
	parts  [][]float64 // for each row, what the tracks take
	white  [][]float64 // and what they make of it, with 0 for no evidence
}

// refit starts again from the kept rows, and adds factors until none shows in
// what is left.
func (l *Learner) refit() {
	p, n := len(l.scalings), l.nextFit
	rows := slices.Collect(slices.Chunk(l.kept, p))
	// The newest rows may hold a change that is about to be declared.
	settled := n
	if n > l.firstFit {
		settled -= min(n/4, estimateLag)
	}
	r := replay{Learner: l, rows: rows[:settled], sizes: make([]float64, settled), parts: table(settled, p+mostFactors), white: table(settled, p)}
	r.setScalings()
	r.fitTracks()
	for len(l.common.loadings) < min(mostFactors, p-1, settled/12) && r.addFactor() {
		r.fitTracks()
	}
	r.discountCorrelated()
	for _, row := range rows[settled:] {
		parts := l.parts[:len(l.tracks)]
		l.split(parts, row)
		l.score(r.white[0], parts)
	}
	l.nextFit = min(n+(n+1)/2, keptRows(p))
	if n == keptRows(p) {
		l.nextFit, l.kept = 0, l.kept[:0]
	}
}

func table(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}

// column returns the observed values of one column. They last until the next call.
func (r *replay) column(rows [][]float64, j int) []float64 {
	r.observed = r.observed[:0]
	for _, row := range rows {
		r.observed = appendFinite(r.observed, row[j])
	}
	return r.observed
}

// setScalings also forgets the factors.
func (r *replay) setScalings() {
	p := len(r.scalings)
	r.floors, r.common = make([]float64, p), commonFactors{wide: make([]float64, p), near: make([]float64, p)}
	for j := range p {
		x := r.column(r.rows, j)
		r.scalings[j] = (scaling{math.NaN(), 1, 1})
		if len(x) < trackWarmUp {
			continue
		}
		floor, start := r.coarseness(x), r.robustStart(x)
		unit := max(start.deviation, floor)
		if unit == 0 {
			unit = 1
		}
		r.scalings[j], r.floors[j] = scaling{start.centre, unit, 1}, floor/unit
		r.common.wide[j] = 5 * max(start.spread/unit, 1)
	}
}

// coarseness is a floor for the deviation of a series that often repeats its
// value, so that its usual jump is no outlier. It is 0 for any other series, and
// for one that is flat but for a few spikes or steps.
func (r *replay) coarseness(x []float64) float64 {
	jumps := r.sizes[:0]
	for t, v := range x[1:] {
		if v != x[t] {
			jumps = append(jumps, math.Abs(v-x[t]))
		}
	}
	if ties := len(x) - 1 - len(jumps); ties <= len(x)/8 || len(jumps) < 5 {
		return 0
	}
	return 0.6 * r.median(jumps)
}

// A trackStart is a rough fit that outliers cannot move.
type trackStart struct {
	centre, spread float64 // of the values
	phi, deviation float64 // of the innovations
}

// robustStart takes phi from the scales of the sums and differences of neighbours.
func (r *replay) robustStart(x []float64) trackStart {
	s := trackStart{centre: r.median(x)}
	scale := func(phi float64) float64 {
		sizes := r.sizes[:0]
		for t, v := range x[1:] {
			sizes = append(sizes, math.Abs(v-s.centre-float64(phi*(x[t]-s.centre))))
		}
		return medianToDeviation * r.median(sizes)
	}
	s.spread = scale(0)
	if sums := scale(-1); sums > 0 {
		ratio := min(square(scale(1)/sums), 1e6)
		s.phi = (1 - ratio) / (1 + ratio)
	}
	s.deviation = scale(s.phi)
	return s
}

// fitTracks replays the rows for the autocorrelations, again for the slow noise
// that those leave, and, if there is any, once more with both.
func (r *replay) fitTracks() {
	p, width := len(r.scalings), len(r.scalings)+len(r.common.loadings)
	r.splitRows(width)
	starts := make([]track, width)
	for j := range starts {
		t, x := &starts[j], r.column(r.parts, j)
		if j < p {
			t.floor = r.floors[j]
		}
		t.inUse.persist = longestRun
		if len(x) < trackWarmUp {
			if j < p {
				*t = r.newTrack()
			}
			continue
		}
		start := r.robustStart(x)
		if width > p && (j >= p || r.common.own[j] < 1) {
			t.floor = max(t.floor, leastOwnNoise)
		}
		t.count, t.weight, t.meanX, t.meanY, t.previous = 1, 1, start.centre, start.centre, middle(x[:3])
		t.inUse.phi, t.freedom, t.squares = start.phi, trackWarmUp-1, (trackWarmUp-1)*square(start.deviation)
	}
	for pass := range 3 {
		r.tracks = append(r.tracks[:0], starts...)
		for i, white := range r.white {
			r.score(white, r.parts[i])
			for j, z := range white {
				white[j] = clamp(orElse(z, 0), trackClip)
			}
		}
		r.estimate()
		r.adoptEstimates()
		if pass == 1 && !slices.ContainsFunc(r.tracks, func(t track) bool { return t.inUse.gamma > 0 }) {
			return
		}
		for j := range starts {
			if t := &r.tracks[j]; starts[j].count > 0 && t.hasNoise() {
				starts[j].inUse = t.inUse
				starts[j].squares = starts[j].freedom * t.variance()
			}
		}
	}
}

// splitRows fills parts. What is near a series' fit is known only after a first try.
func (r *replay) splitRows(width int) {
	splitAll := func() {
		for i, row := range r.rows {
			r.split(r.parts[i][:width], row)
		}
	}
	copy(r.common.near, r.common.wide)
	splitAll()
	if width == len(r.scalings) {
		return
	}
	for j := range r.scalings {
		if x := r.column(r.parts, j); len(x) >= trackWarmUp {
			r.common.near[j] = 4 * max(r.robustStart(x).spread, r.floors[j], leastOwnNoise)
		}
	}
	splitAll()
}

// addFactor looks for a direction in which the whitened rows vary more than
// independent series could.
func (r *replay) addFactor() bool {
	series := 0
	for j := range r.scalings {
		if !r.Silent(j) {
			series++
		}
	}
	// The Marchenko–Pastur edge, with room for chance.
	edge := square(math.Sqrt(float64(series)) + math.Sqrt(float64(len(r.white))) + 1.5)
	rows := slices.Collect(slices.Chunk(slices.Concat(r.white...), len(r.scalings)))
	capRows(rows)
	direction := leadingDirection(rows, edge, rand.New(rand.NewPCG(1, 2)))
	if direction == nil {
		return false
	}
	for j := range direction {
		direction[j] *= math.Sqrt(r.tracks[j].variance())
	}
	return r.common.add(direction)
}

// mostPaired is the most series in which every pair is compared.
const mostPaired = 512

// discountCorrelated lets series that are still clearly correlated, as two sensors on
// one pipe are, count as one. So small a group does not show as a factor.
func (r *replay) discountCorrelated() {
	p, n := len(r.scalings), len(r.white)
	if p > mostPaired {
		return
	}
	columns, norms, redundancy := table(p, n), make([]float64, p), make([]float64, p)
	chance := (4*math.Log(float64(p)) + 8) / float64(n)
	for j, column := range columns {
		copy(column, r.column(r.white, j))
		norms[j] = kernels.Dot(column, column)
		for i, other := range columns[:j] {
			if shared := square(kernels.Dot(column, other)) / (norms[i] * norms[j]); shared > chance {
				// Copies that a factor has taken up already share one series' variance.
				shared *= min(1, 2*norms[i]/float64(n)) * min(1, 2*norms[j]/float64(n))
				redundancy[i], redundancy[j] = redundancy[i]+shared, redundancy[j]+shared
			}
		}
	}
	for j, extra := range redundancy {
		r.scalings[j].weight = 1 / math.Sqrt(1+extra)
	}
}
