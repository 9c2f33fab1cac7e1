//go:build purego || !amd64

package along

func vectorised() bool { return false }

func clipVector(dst, x *float64, n int, centre, factor, limit float64, s *[2]sums) {}
func gapsVector(a, b *float64, n int, limit float64, s *sums)                      {}
func outsideVector(x *float64, n int, centre, reach float64) int                   { return 0 }
func pairsVector(dst, x *float64, n int)                                           {}
func addProductsVector(dst, a, b *float64, n int, rounder float64)                 {}
