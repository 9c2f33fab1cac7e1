package noise

import "math"

// measureExcess compares the variance of r between neighbouring blocks of each
// length with that between rows.
func (w *scratch) measureExcess(f *fit, r []float64) {
	// A series with no steps cannot raise an alarm alone, so it needs more proof.
	proof := 3.5
	if len(f.breaks) > 0 {
		proof = 1.5
	}
	blocks, sums := r, sized(&w.first, len(r)/2)
	largest := 1.0
	for length := 1; len(blocks) >= 12; length *= 2 {
		pairs := len(blocks) / 2
		variance := mergePairs(sums[:pairs], blocks) / float64(2*length*pairs)
		blocks = sums[:pairs]
		// The cube root of a mean of squares is nearly Gaussian.
		spread := math.Sqrt(2 / (9 * float64(pairs)))
		atScore := func(score float64) float64 { return square(1+score*spread) * (1 + score*spread) }
		if variance > atScore(proof) {
			largest = max(largest, variance)
		}
		f.uneven = f.uneven || variance > atScore(4) || variance < atScore(-4)
	}
	f.excess = math.Sqrt(largest)
}

// mergePairs writes the sums of neighbouring blocks, which it may overwrite, and
// returns the sum of their squared differences.
func mergePairs(sums, blocks []float64) (squares float64) {
	for i := range sums {
		pair := (*[2]float64)(blocks[2*i:])
		sums[i], squares = pair[0]+pair[1], squares+square(pair[0]-pair[1])
	}
	return squares
}
