package noise

import "math"

// quietLoudRows scales down the residuals of a row that is far louder than its
// neighbours, and of a stretch in which the noise of all series has grown.
// Clipping each series cannot stop either from adding up to a dense change. It
// returns the number of rows scaled.
func (s *stage) quietLoudRows() (loud int) {
	series := s.noisySeries()
	if len(series) < 4 || s.n < fewRows {
		return 0
	}
	sums := newPanel(s.n, 3)
	energy, rough, weights := sums.series(0), sums.series(1), sums.series(2)
	s.eachStretch(s.n, func(from, to int) { s.measureRows(energy[from:to], rough[from:to], from, series) })

	spread := math.Sqrt(2 / float64(len(series)))
	lone, lasting := 1+3.5*spread+2*spread*spread, 1+1.5*spread
	for t := range weights {
		variance := 1.0
		if rough[t] > lasting || t+1 < s.n && rough[t+1] > lasting {
			if local := middle(window(rough, t, 5)); local > lasting {
				variance = local
			}
		}
		if energy[t] > lone*variance {
			// Loud neighbours are a change that the pilots missed.
			if local := middle(window(energy, t, 2)); local < lone*variance {
				variance = energy[t]
			} else if energy[t] > lone*local {
				variance *= energy[t] / local
			}
		}
		if weights[t] = 1 / math.Sqrt(variance); variance > 1 {
			loud++
		}
	}
	if loud == 0 {
		return 0
	}
	var rows []int
	for t, weight := range weights {
		if weight < 1 {
			rows = append(rows, t)
		}
	}
	s.editSeries(series, func(_ *scratch, i int) {
		r := s.series(series[i])
		for _, t := range rows {
			r[t] *= weights[t]
		}
	})
	return loud
}

// measureRows finds the mean square of each row of residuals, and half that of
// its difference from the row before, which a faint change does not raise.
func (s *stage) measureRows(energy, rough []float64, from int, series []int) {
	rough = rough[:len(energy)]
	var buffer []float64
	first := max(from-1, 0)
	for _, j := range series {
		all := s.stretch(&buffer, j, first, from+len(energy))
		previous := all[max(0, 1-from)]
		if s.fits[j].count == s.n {
			for t, v := range all[from-first:][:len(energy)] {
				energy[t] += float64(v * v)
				rough[t] += square(v - previous)
				previous = v
			}
			continue
		}
		// A missing value counts as a typical one.
		for t, v := range all[from-first:][:len(energy)] {
			energy[t] += orElse(v*v, 1)
			rough[t] += orElse(square(v-previous), 2)
			previous = v
		}
	}
	for t := range energy {
		energy[t] /= float64(len(series))
		rough[t] /= float64(2 * len(series))
	}
}
