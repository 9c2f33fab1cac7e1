package noise

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

const (
	mostFactors = 8
	// The arguments of directions, for a filter that fits and for one that does not.
	fittingOverlap, misfitOverlap = 3.2, 6
)

// directions returns the unit vectors, over the sketch's series, along which it
// varies more than independent series could. Each after the first must hold the
// variance of so many contrasts. It spoils the sketch's contrasts.
func (k sketch) directions(contrasts float64) [][]float64 {
	rows, q := k.rows(0, shortLengths), len(k.series)
	if len(rows) < 8 || q < 2 {
		return nil
	}
	capRows(rows)
	var found [][]float64
	rng := rand.New(rand.NewPCG(1, 2))
	m := float64(len(rows))
	for len(found) < min(mostFactors, (q+1)/2, len(rows)/6) {
		total := 0.0
		for _, row := range rows {
			total += kernels.Dot(row, row)
		}
		// The Marchenko–Pastur edge, with room for chance. Variances below 1 are
		// harmless, but become 1 when the series are scaled again.
		rest := float64(q - len(found))
		// Contrasts that overlap in time are correlated if the filter does not fit,
		// as it may not for what a factor leaves.
		overlap := contrasts
		if found == nil {
			overlap = 1.8
		}
		edge := total / (m * rest) * max(square(math.Sqrt(rest)+math.Sqrt(m)+1.5), 2*m, overlap*rest)
		direction := leadingDirection(rows, edge, rng)
		if direction == nil {
			break
		}
		found = append(found, direction)
		for _, row := range rows {
			kernels.AddScaled(row, -floats.Dot(row, direction), direction)
			// What is left may vary more at some lengths than others, which is no factor.
			if size := math.Sqrt(floats.Dot(row, row)); size > 1e-6 {
				floats.Scale(1/size, row)
			}
		}
	}
	return found
}

// capRows standardises the columns, and shortens the longest
// rows, so that one change or one wild row cannot pass for a factor.
func capRows(rows [][]float64) {
	factors := make([]float64, len(rows[0]))
	for _, row := range rows {
		for j, v := range row {
			factors[j] += float64(v * v)
		}
	}
	for j, squares := range factors {
		factors[j] = math.Sqrt(float64(len(rows)) / max(squares, 1))
	}
	norms := make([]float64, len(rows))
	for i, row := range rows {
		floats.Mul(row, factors)
		norms[i] = floats.Dot(row, row)
	}
	sorted := slices.Clone(norms)
	slices.Sort(sorted)
	limit := sorted[len(rows)*7/8]
	for i, row := range rows {
		if norms[i] > limit {
			floats.Scale(math.Sqrt(limit/norms[i]), row)
		}
	}
}

// leadingDirection is the power method. It gives up early, with nil, if the sum
// of squares along the direction stays below edge.
func leadingDirection(rows [][]float64, edge float64, rng *rand.Rand) []float64 {
	direction, next := make([]float64, len(rows[0])), make([]float64, len(rows[0]))
	for _, row := range rows {
		kernels.AddScaled(next, rng.Float64()-0.5, row)
	}
	for round := range 24 {
		size := math.Sqrt(floats.Dot(next, next))
		if size < 1e-9 || round >= 5 && size < 0.75*edge || round >= 12 && size < edge {
			return nil
		}
		floats.ScaleTo(direction, 1/size, next)
		clear(next)
		for _, row := range rows {
			kernels.AddScaled(next, floats.Dot(row, direction), row)
		}
	}
	return direction
}
