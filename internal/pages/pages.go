// Package pages allocates the slices that are as large as a matrix.
package pages

// Slice asks for huge pages. Faulting a fresh slice in 4 KiB at a time can
// cost a third of a detection, and its strided rows then miss the TLB.
func Slice(length int) []float64 {
	s := make([]float64, length)
	preferHuge(s)
	return s
}
