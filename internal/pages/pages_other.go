//go:build !linux

package pages

func preferHuge([]float64) {}

// Release leaves s to the collector.
func Release([]float64) {}
