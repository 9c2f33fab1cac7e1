package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// A sketch is a bounded sample of the residuals: for some of the series, the
// contrasts between neighbouring blocks of 1, 2, 4, … rows. Under independent
// noise these are independent with unit variance, and a change touches only one
// at each length.
type sketch struct {
	series []int
	// contrasts[k][i] has a value for each series, from the i-th pair of blocks
	// of 2^k rows. It is 0 where a block has no observed value.
	contrasts [][][]float64
}

const (
	sketchSeries = 4096
	// shortLengths is how many block lengths show dependence across series.
	shortLengths = 4
)

func (s *stage) sketch() sketch {
	k := sketch{series: thinned(s.noisySeries(), sketchSeries)}
	n, q := s.n, len(k.series)
	if q == 0 {
		return k
	}
	var starts [][]int
	for length := 1; n/(2*length) >= 1; length *= 2 {
		pairs := min(n/(2*length), 32)
		if len(k.contrasts) < shortLengths {
			pairs = min(n/(2*length), max(32, min(256, 2048/q)))
		}
		starts = append(starts, make([]int, pairs))
		for i := range pairs {
			starts[len(k.contrasts)][i] = 2 * length * spaced(i, pairs, n/(2*length))
		}
		k.contrasts = append(k.contrasts, slices.Collect(slices.Chunk(make([]float64, pairs*q), q)))
	}
	s.eachSeries(k.series, func(w *scratch, column int) {
		f, r := &s.fits[k.series[column]], s.series(k.series[column])
		var sums []float64
		if f.count == n {
			sums = prefixSums(&w.first, r)
		}
		for level, rows := range k.contrasts {
			length := 1 << level
			weight := 1 / (f.excess * math.Sqrt(float64(2*length)))
			for i, start := range starts[level] {
				if sums != nil {
					rows[i][column] = weight * (sums[start+2*length] - 2*sums[start+length] + sums[start])
				} else {
					rows[i][column] = blockContrast(r[start:][:length], r[start+length:][:length]) / f.excess
				}
			}
		}
	})
	return k
}

// blockContrast is the CUSUM between two blocks, over their observed values.
func blockContrast(before, after []float64) float64 {
	sumBefore, countBefore := observedSum(before)
	sumAfter, countAfter := observedSum(after)
	if countBefore == 0 || countAfter == 0 {
		return 0
	}
	return (sumAfter/countAfter - sumBefore/countBefore) / math.Sqrt(1/countBefore+1/countAfter)
}

func observedSum(x []float64) (sum, count float64) {
	for _, v := range x {
		if !math.IsNaN(v) {
			sum, count = sum+v, count+1
		}
	}
	return sum, count
}

// short returns the contrasts over the short lengths.
func (k sketch) short() [][]float64 {
	return slices.Concat(k.contrasts[:min(len(k.contrasts), shortLengths)]...)
}

// redundancy is tr(R²)/p for the correlation matrix R: the factor by which
// dependence across series inflates the variance of a sum of squared CUSUMs.
func (k sketch) redundancy() float64 {
	rows, q := k.short(), float64(len(k.series))
	norms := make([]float64, len(rows))
	for i, row := range rows {
		norms[i] = floats.Dot(row, row)
	}
	var sum, pairs float64
	for i, row := range rows {
		for other := i + 1; other < min(i+9, len(rows)); other++ {
			if size := norms[i] * norms[other]; size > 0 {
				sum, pairs = sum+min(square(floats.Dot(row, rows[other]))/size*q, 0.25*q+8), pairs+1
			}
		}
	}
	if pairs == 0 {
		return 1
	}
	return max(1, sum/pairs-math.Sqrt(2/pairs))
}

// marginFor lies between what a dense sum needs, the root of the redundancy, and
// what a sparse one over groups of copies needs, all of it.
func marginFor(redundancy float64) float64 { return math.Pow(redundancy, 0.7) }

// inflation is the variance, shared by the series, of contrasts at the worst
// length. Many faint changes raise it at long lengths too, so those count only
// while it has been rising from the short ones.
func (k sketch) inflation(redundancy float64, p int, restless bool) float64 {
	q := float64(len(k.series))
	freedom := max(1, q/redundancy)
	worst, rising := 1.0, false
	for level, rows := range k.contrasts {
		if !rising && !restless && (level > shortLengths || len(rows) < 12) {
			break
		}
		var energies []float64
		for _, row := range rows {
			if observed := len(row) - floats.Count(func(v float64) bool { return v == 0 }, row); observed > 0 {
				energies = append(energies, floats.Dot(row, row)/float64(observed))
			}
		}
		if len(energies) == 0 {
			continue
		}
		slices.Sort(energies)
		// The longer the blocks, the more of them hold a change, so the lower the quantile.
		share := max(0.35, 0.7-0.15*float64(level))
		expected := math.Pow(1-2/(9*freedom)+distuv.UnitNormal.Quantile(share)*math.Sqrt(2/(9*freedom)), 3)
		variance := energies[int(share*float64(len(energies)))] / expected
		doubt := 1.3 * math.Sqrt(2/(freedom*float64(len(energies))))
		rising = variance > worst*(1+2*doubt)+0.03
		// The method's own slack covers a small error, but shrinks as series are added.
		worst = max(worst, variance*(1-doubt*(2*math.Sqrt(q/float64(p))-1)))
	}
	return worst
}
