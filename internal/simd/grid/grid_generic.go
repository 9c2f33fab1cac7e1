//go:build purego || !(amd64 || arm64)

package grid

import "github.com/hdcd-go/hdcd/kernels"

// Only the portable set is ever active here.

func fillVector(_ kernels.Set, values, observed, row *float64, n int) (count, largest float64) {
	panic("no vector kernels")
}

func addVector(_ kernels.Set, dst, a, b *float64, n int) {
	panic("no vector kernels")
}

func squaresVector(_ kernels.Set, dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	panic("no vector kernels")
}

func totalVector(_ kernels.Set, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	panic("no vector kernels")
}

func narrowVector(_ kernels.Set, dst, a *float64, n int, cut float64) (all, above, largest float64, kept int) {
	panic("no vector kernels")
}

func gappedVector(_ kernels.Set, dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64) {
	panic("no vector kernels")
}
