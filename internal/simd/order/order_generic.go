//go:build purego || !(amd64 || arm64)

package order

import "github.com/hdcd-go/hdcd/kernels"

// Only the Go set is ever active here.

func keysVector(set kernels.Set, dst *Row, rows int, src *float64, stride int, s *Steps) {}
func foldVector(set kernels.Set, keys *Row, rows int, centre *Row)                       {}
func bisectVector(set kernels.Set, keys *Row, rows int, b *Bracket, first, last int)     {}
func markVector(set kernels.Set, dst *byte, keys *Row, rows int, b *Bracket)             {}
