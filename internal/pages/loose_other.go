//go:build !unix

package pages

// Loose returns room for n values, which here is left to the collector.
func Loose(n int) (values []float64, release func()) {
	return make([]float64, 0, n), func() {}
}
