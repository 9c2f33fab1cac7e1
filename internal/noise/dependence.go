package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd/kernels"
)

// dependence is what the filters left in the residuals.
type dependence struct {
	redundancy, inflation float64 // see the methods of sketch
	sampled               int     // series
}

func (s *stage) measureDependence(k sketch) dependence {
	redundancy := k.redundancy()
	return dependence{redundancy, k.inflation(redundancy, len(s.noisySeries()), s.restless), len(k.series)}
}

// margin allows for the factors: taking them out correlates what is left, and
// putting them back undoes that.
func (d dependence) margin(factors int) float64 {
	return marginFor(max(1, d.redundancy*(1-float64(factors)/float64(max(1, d.sampled)))))
}

// marginFor lies between what a dense sum needs, the root of the redundancy, and
// what a sparse one over groups of copies needs, all of it.
func marginFor(redundancy float64) float64 { return math.Pow(redundancy, 0.7) }

// redundancy is tr(R²)/p for the correlation matrix R: the factor by which
// dependence across series inflates the variance of a sum of squared CUSUMs.
func (k sketch) redundancy() float64 {
	rows, q := k.rows(0, shortLengths), float64(len(k.series))
	norms := make([]float64, len(rows))
	for i, row := range rows {
		norms[i] = kernels.Dot(row, row)
	}
	var sum, pairs float64
	for i, row := range rows {
		for other := i + 1; other < min(i+9, len(rows)); other++ {
			if size := norms[i] * norms[other]; size > 0 {
				sum, pairs = sum+min(square(kernels.Dot(row, rows[other]))/size*q, 0.25*q+8), pairs+1
			}
		}
	}
	if pairs == 0 {
		return 1
	}
	return max(1, sum/pairs-math.Sqrt(2/pairs))
}

// inflation is the variance, shared by the series, of contrasts at the worst
// length. Many faint changes raise it at long lengths too, so those count only
// while it has been rising from the short ones.
func (k sketch) inflation(redundancy float64, p int, restless bool) float64 {
	// A contrast of 0 is a gap, or two values clipped alike. Neither shows the
	// variance, and rounding must not decide which of the latter count.
	const tie = 1e-9
	q := float64(len(k.series))
	freedom := max(1, q/redundancy)
	worst, rising := 1.0, false
	spare := make([]float64, len(k.series))
	for level, starts := range k.starts {
		if !rising && !restless && (level > shortLengths || len(starts) < 12) {
			break
		}
		energies := make([]float64, 0, len(starts))
		for _, row := range k.rows(level, level+1) {
			if squares, observed := kernels.SquaresAbove(spare, row, tie*tie); observed > 0 {
				energies = append(energies, squares/float64(observed))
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
