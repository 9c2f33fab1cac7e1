//go:build purego || !(amd64 || arm64)

package matvec

import "github.com/hdcd-go/hdcd/kernels"

// Only the Go set is ever active here.
func multiplyVector(kernels.Set, *Row, *float64, *Row, int) {}
