//go:build !linux

package pages

// Slice is make, where there is no way to ask for huge pages.
func Slice(length int) []float64 { return make([]float64, length) }
