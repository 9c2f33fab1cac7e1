package sim

// The signals of Hu, Huang, Chen and Chan (2023), section VI.

// Harmonic returns a change of Euclidean norm size in count neighbouring series
// from first. The i-th of them, counted from 1, rises in proportion to 1/√i.
func Harmonic(index, first, count int, size float64) Change {
	return Decaying(index, first, count, 0.5, size)
}

// ThreeHarmonics returns the study of 2000 time points of 200 series, with
// changes of the given sizes at 500, 1000 and 1500. Each moves 40 series, which
// start offset further on than those of the change before.
func ThreeHarmonics(sizes [3]float64, offset int) Spec {
	spec := Spec{N: 2000, P: 200}
	for i, size := range sizes {
		spec.Changes = append(spec.Changes, Harmonic(500*(i+1), offset*i, 40, size))
	}
	return spec
}

// MixtureMeans returns the means of p test statistics (equation 25): the first
// is lead, the others of the first count are 1, and the rest are 0.
func MixtureMeans(p, count int, lead float64) []float64 {
	means := make([]float64, max(p, 0))
	for j := range min(count, p) {
		means[j], lead = lead, 1
	}
	return means
}
