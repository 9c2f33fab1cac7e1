//go:build !race

// Package race tells the race detector what assembly touches, which it cannot see.
package race

// Enabled says that the race detector is on.
const Enabled = false

// Reads notes that a slice is read.
func Reads[T any]([]T) {}

// Writes notes that a slice is written.
func Writes[T any]([]T) {}
