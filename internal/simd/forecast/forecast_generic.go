//go:build purego || !(amd64 || arm64)

package forecast

import "github.com/hdcd-go/hdcd/kernels"

// Only the portable set is ever active here.
func stepVector(kernels.Set, *float64, *float64, *Block, int) { panic("no vector kernels") }
