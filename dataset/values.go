package dataset

import (
	"math"
	"slices"
)

func valuesOf(rows []*sampled, j int) []float64 {
	var values []float64
	for _, row := range rows {
		if row.kind(j) == numeric {
			values = append(values, anyNumber(row.Record, j))
		}
	}
	return values
}

func distinctValues(values []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
}

func isInteger(v float64) bool { return v == math.Trunc(v) }

func allIntegers(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !isInteger(v) })
}

// step returns the constant difference between values, or 0 if there is none.
func step(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	d := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for i, v := range values {
		if !(math.Abs(v-values[0]-float64(i)*d) <= 0.01*math.Abs(d)) {
			return 0
		}
	}
	return d
}
