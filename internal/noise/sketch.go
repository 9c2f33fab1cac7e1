package noise

import "math"

// A sketch is a bounded sample of the residuals: for some of the series, the
// contrasts between neighbouring blocks of 1, 2, 4, … rows. Under independent
// noise these are independent with unit variance, and a change touches only one
// at each length.
type sketch struct {
	series []int
	// starts[k] has the first row of each sampled pair of blocks of 2^k rows.
	starts [][]int
	// contrasts has a row for each of those in turn, with a value for each series.
	// It is 0 where a block has no observed value.
	contrasts []float64
	stride    int
}

const (
	sketchSeries = 4096
	// shortLengths is how many block lengths show dependence across series.
	shortLengths = 4
)

// sketch samples the residuals as they are now. It overwrites the last sketch.
func (s *stage) sketch() sketch {
	k := sketch{series: thinned(s.noisySeries(), sketchSeries)}
	q, rows := len(k.series), 0
	if q == 0 {
		return k
	}
	for length := 1; 2*length <= s.n; length *= 2 {
		most, pairs := 32, s.n/(2*length)
		if len(k.starts) < shortLengths {
			most = max(32, min(256, 2048/q))
		}
		starts := make([]int, min(pairs, most))
		for i := range starts {
			starts[i] = 2 * length * spaced(i, len(starts), pairs)
		}
		k.starts, rows = append(k.starts, starts), rows+len(starts)
	}
	// Columns are written one at a time, and a round stride would crowd a few cache sets.
	k.stride = q + 8*oneIf(q%128 == 0)
	k.contrasts = sized(&s.contrasts, rows*k.stride)
	s.eachSeries(k.series, func(w *scratch, column int) {
		if f, r := &s.fits[k.series[column]], s.series(k.series[column]); f.count == s.n {
			k.fill(column, prefixSums(&w.first, r), f.excess)
		} else {
			values, counts := splitGaps(&w.first, &w.second, r)
			k.fillGapped(column, values, counts, f.excess)
		}
	})
	return k
}

// fill writes a column from the prefix sums of a series without gaps.
func (k sketch) fill(column int, sums []float64, excess float64) {
	at := column
	for level, starts := range k.starts {
		length := 1 << level
		weight := 1 / (excess * math.Sqrt(float64(2*length)))
		for _, start := range starts {
			k.contrasts[at] = weight * (sums[start+2*length] - 2*sums[start+length] + sums[start])
			at += k.stride
		}
	}
}

// fillGapped writes a column from what splitGaps returned.
func (k sketch) fillGapped(column int, values, counts []float64, excess float64) {
	at := column
	for level, starts := range k.starts {
		length := 1 << level
		for _, start := range starts {
			split, contrast := start+length, 0.0
			if left, right := counts[split]-counts[start], counts[split+length]-counts[split]; left*right > 0 {
				var before, after float64
				later := values[split:][:length]
				for t, v := range values[start:][:length] {
					before, after = before+v, after+later[t]
				}
				contrast = (after/right - before/left) / math.Sqrt(1/left+1/right) / excess
			}
			k.contrasts[at] = contrast
			at += k.stride
		}
	}
}

// rows returns the contrasts over the block lengths from 2^first to below 2^end.
func (k sketch) rows(first, end int) [][]float64 {
	var from, count int
	for level, starts := range k.starts[:min(end, len(k.starts))] {
		if level < first {
			from += len(starts)
		} else {
			count += len(starts)
		}
	}
	rows, q := make([][]float64, count), len(k.series)
	for i := range rows {
		rows[i] = k.contrasts[(from+i)*k.stride:][:q]
	}
	return rows
}
