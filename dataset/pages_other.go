//go:build !linux

package dataset

func preferHugePages([]float64) {}
