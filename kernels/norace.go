//go:build !race

package kernels

const raceEnabled = false

func reads[T float32 | float64]([]T)  {}
func writes[T float32 | float64]([]T) {}
