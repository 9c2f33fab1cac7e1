package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The loops here have no branch on a value, since gaps fall where no branch
// predictor can guess.

// gather returns the observed values of x, which is x itself if all its count
// values are. Treating them as consecutive is what keeps a gap from making a change.
func (w *scratch) gather(x []float64, count int) []float64 {
	if count == len(x) {
		return x
	}
	return packObserved(sized(&w.observed, len(x)), x)
}

// packObserved writes the observed values of x to dst, which is as long and may be x.
func packObserved(dst, x []float64) []float64 {
	count := 0
	for _, v := range x {
		dst[count] = v
		count += oneIf(!math.IsNaN(v))
	}
	return dst[:count]
}

// scatter puts back what gather returned. x must hold no infinity.
func scatter(x, observed []float64) {
	if len(observed) == len(x) {
		return
	}
	observed = observed[:len(observed)+1] // for the gaps at the end to read
	next := 0
	for t, v := range x {
		x[t] = observed[next] + (v - v) // a NaN stays one
		next += oneIf(!math.IsNaN(v))
	}
}

func orElse(v, ifMissing float64) float64 {
	bits, other := math.Float64bits(v), math.Float64bits(ifMissing)
	if math.IsNaN(v) {
		bits = other
	}
	return math.Float64frombits(bits)
}

func observedSum(x []float64) (sum, count float64) {
	seen := 0
	for _, v := range x {
		sum, seen = sum+orElse(v, 0), seen+oneIf(!math.IsNaN(v))
	}
	return sum, float64(seen)
}

// splitGaps returns x with 0 for each gap, and the len(x)+1 counts of its leading observed values.
func splitGaps(valueBuffer, countBuffer *[]float64, x []float64) (values, counts []float64) {
	values, counts = sized(valueBuffer, len(x)), sized(countBuffer, len(x)+1)
	counts[0] = 0
	seen, after := 0, counts[1:][:len(x)]
	for t, v := range x {
		seen += oneIf(!math.IsNaN(v))
		values[t], after[t] = orElse(v, 0), float64(seen)
	}
	return values, counts
}

// placesToRows turns sorted places among the observed values of x into rows.
func placesToRows(places []int, x []float64) {
	end, seen := 0, 0
	for k, place := range places {
		for ; seen <= place; end++ {
			seen += oneIf(!math.IsNaN(x[end]))
		}
		places[k] = end - 1
	}
}

// rowsToPlaces returns where sorted rows lie among the observed values of x.
func rowsToPlaces(rows []int, x []float64) []int {
	places := make([]int, len(rows))
	t, seen := 0, 0
	for k, row := range rows {
		for ; t < row; t++ {
			seen += oneIf(!math.IsNaN(x[t]))
		}
		places[k] = seen
	}
	return places
}

// meanProduct is over the rows in which both series were observed.
func meanProduct(a, b []float64) float64 {
	if sum := floats.Dot(a, b); !math.IsNaN(sum) {
		return sum / float64(len(a))
	}
	sum, count := 0.0, 1.0
	for t, v := range a {
		if product := float64(v * b[t]); !math.IsNaN(product) {
			sum, count = sum+product, count+1
		}
	}
	return sum / count
}
