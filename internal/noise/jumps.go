package noise

import "math"

// AddJumps adds to evidence[i] the log-likelihood ratio for a change at row
// first+i that the original data's jump into that row gives. steps are the
// expected steps of the whitened series.
//
// Under strong autocorrelation most of what is known about the place of a step
// lies in that one jump, which whitening clips.
func (w *Whitened) AddJumps(evidence []float64, first int, steps []float64) {
	const context = 32 // rows on each side, from which to learn the usual jump
	n, p := w.original.Dims()
	var series []int
	var weights, limits []float64
	var expected, power, persistence float64
	for j, step := range steps {
		f := &w.fits[j]
		if step == 0 || f.kind != noisy {
			continue
		}
		power, persistence = power+step*step, persistence+step*step*f.phi
		if jump := step * w.gains[j] / (1 - f.phi) * f.scale; f.phi > 0.2 {
			series, weights = append(series, j), append(weights, f.phi*jump)
			limits = append(limits, 2*math.Abs(jump)+5)
			expected += f.phi * jump * jump
		}
	}
	if persistence <= 0.2*power || expected == 0 {
		return
	}
	from, to := max(1, first-context), min(n, first+len(evidence)+context)
	jumps, sizes := make([]float64, to-from), make([]float64, to-from)
	row, previous := make([]float64, p), make([]float64, p)
	w.original.CopyRows(previous, from-1, 1)
	for t := range jumps {
		w.original.CopyRows(row, from+t, 1)
		for i, j := range series {
			jumps[t] += weights[i] * orElse(clamp((row[j]-previous[j])/w.fits[j].unit, limits[i]), 0)
			previous[j] = orElse(row[j], previous[j])
		}
		sizes[t] = math.Abs(jumps[t])
	}
	usual := medianToDeviation * new(scratch).median(sizes)
	if usual == 0 {
		return
	}
	// Both densities are Student's, so that a spike's jump cannot overrule the rest.
	logDensity := func(v, scale float64) float64 { return -math.Log(scale) - 3*math.Log1p(square(v/scale)/5) }
	changed := math.Hypot(usual, 0.3*expected)
	for i := range evidence {
		jump := jumps[first+i-from]
		evidence[i] += persistence / power * (logDensity(jump-expected, changed) - logDensity(jump, usual))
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
