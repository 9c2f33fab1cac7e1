package noise

import (
	"math"
	"slices"
)

// allowForCommonJumps estimates the autocorrelations again around the rows in
// which many series jump at once. A dense change can be too small for each
// series' pilot, yet raise an autocorrelation near 1 enough to hide itself. It
// returns a standard score for each row's jump, or nil if there was no need.
func (s *stage) allowForCommonJumps() []float64 {
	series := s.where(func(f *fit) bool { return f.informative() && f.ownPhi > 0.3 })
	if len(series) < 4 || 4*len(series) < s.distinct {
		return nil
	}
	scores := newPanel(s.n, 1).values
	s.eachStretch(s.n, func(from, to int) {
		var buffer []float64
		from = max(from, 1)
		for _, j := range series {
			u := s.stretch(&buffer, j, from-1, to)
			addJumpEnergy(scores[from:to], u)
		}
	})
	w := &s.workers[0]
	for t, energy := range scores {
		scores[t] = math.Cbrt(energy) // which makes a sum of squares nearly Gaussian
	}
	usual, sizes := w.median(scores[1:]), sized(&w.observed, s.n)
	scores[0] = usual
	for t := range scores {
		scores[t] -= usual
		sizes[t] = math.Abs(scores[t])
	}
	spread := max(medianToDeviation*w.median(sizes), 0.25*usual/math.Sqrt(float64(len(series))))
	var rows []int
	for t := range scores {
		if scores[t] /= max(spread, 1e-9); scores[t] > math.Sqrt(2*math.Log(float64(s.n)))+1 {
			rows = append(rows, t)
		}
	}
	if len(rows) == 0 || len(rows) > s.n/16 { // so many are the noise's own bursts
		return scores
	}
	s.eachSeries(series, func(w *scratch, i int) {
		f, x := &s.fits[series[i]], s.series(series[i])
		const shortest = 4
		breaks := slices.Clone(f.breaks)
		for _, place := range rowsToPlaces(rows, x) {
			k, _ := slices.BinarySearch(breaks, place)
			if place-boundary(breaks, k-1, f.count) >= shortest && boundary(breaks, k, f.count)-place >= shortest {
				breaks = slices.Insert(breaks, k, place)
			}
		}
		f.ownPhi = w.newPilot(w.gather(x, f.count), breaks).phi
	})
	return scores
}

// addJumpEnergy adds the square of each jump of u, up to that of a suspect one. A
// jump at a gap counts as a typical one.
func addJumpEnergy(energy, u []float64) {
	previous, most := u[0], square(suspectJump)
	for t, v := range u[1:][:len(energy)] {
		size := orElse(square(v-previous), 2)
		if previous = v; size > most {
			size = most
		}
		energy[t] += size
	}
}

// AddCommonJumps is AddJumps for a change too faint to show its direction. It
// counts only how far the series jumped, all together, into each row.
func (w *Whitened) AddCommonJumps(evidence []float64, first int) {
	if w.jumpScores == nil {
		return
	}
	for i := range evidence {
		// A change's score is as likely to be ordinary as to be spread over 0 to about 6.
		score := min(max(w.jumpScores[first+i], 0), 5)
		evidence[i] += math.Log1p(math.Exp(score*score*(0.5-1.0/32)) / 2)
	}
}
