//go:build !race

package grid

func reads(...[]float64)  {}
func writes(...[]float64) {}
