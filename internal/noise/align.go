package noise

import "slices"

// alignBreaks moves a pilot's break to a nearby row at which many others have
// theirs, unless its own series speaks clearly against that. Common noise makes
// pilots err together, and clipping around their errors would make a second change.
func (s *stage) alignBreaks() {
	const reach = 6 // rows
	complete := s.where(func(f *fit) bool { return f.informative() && f.count == s.n && len(f.breaks) > 0 })
	votes := map[int]int{}
	for _, j := range complete {
		for _, row := range s.fits[j].breaks {
			votes[row]++
		}
	}
	favourite := func(row int) int {
		best, most := row, max(votes[row], 2, s.distinct/8)
		for near := row - reach; near <= row+reach; near++ {
			if votes[near] > most {
				best, most = near, votes[near]
			}
		}
		return best
	}
	strays := slices.DeleteFunc(complete, func(j int) bool {
		return !slices.ContainsFunc(s.fits[j].breaks, func(row int) bool { return favourite(row) != row })
	})
	s.eachSeries(strays, func(w *scratch, i int) {
		f := &s.fits[strays[i]]
		again := w.newPilot(s.series(strays[i]), f.breaks)
		for k, row := range f.breaks {
			start, to, end := again.boundary(k-1), favourite(row), again.boundary(k+1)
			if min(to-start, end-to) > f.burst &&
				again.gain(start, row, end, again.phi)-again.gain(start, to, end, again.phi) < 2*f.threshold*again.variance {
				f.breaks[k] = to
			}
		}
	})
}
