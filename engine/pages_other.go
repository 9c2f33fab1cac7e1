//go:build !linux

package engine

func largeSlice(length int) []float64 { return make([]float64, length) }
