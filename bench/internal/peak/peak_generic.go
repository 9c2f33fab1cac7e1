//go:build purego || !(amd64 || arm64)

package peak

import "github.com/hdcd-go/hdcd/kernels"

func arithmeticVector(kernels.Set, int) (lanes int) { return 0 }
func readVector(kernels.Set, []float64) bool        { return false }
