//go:build !unix

package dataset

// loosePages returns room for n values, which here is left to the collector.
func loosePages(n int) (values []float64, release func()) {
	return make([]float64, 0, n), func() {}
}
