// Package simd holds inner loops in hand-written assembly, each with the same loop in
// portable Go. It is package kernels for those that need not be kept for good, and
// follows that package's choice of instruction set and the purego tag.
//
// Those of this folder serve the sweep. Quantize, Accumulate and Exceed are the narrow screen,
// with CountTies and Reaches; Centre and AccumulateGapped are the same with gaps; TallyTails
// is for very many series; PrefixSums loads the sums, and HingeSums and SumLevels score splits.
//
// A slice that is too short is a bug in the caller, and panics. Long inputs are fed to
// the assembly in pieces, because the garbage collector cannot interrupt assembly.
package simd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// maxCall is about the most vectors that one assembly call may handle.
const maxCall = 1 << 16

func require(fits bool) {
	if !fits {
		panic("simd: an argument does not fit its slice")
	}
}

// readsRows checks that src holds so many values of each listed row, and tells the race detector.
func readsRows(src []float64, stride int, rows []int32, series int) {
	var last uint32
	for _, row := range rows {
		last = max(last, uint32(row))
	}
	require(last <= math.MaxInt32 && uint(stride) <= math.MaxInt32 && int64(last)*int64(stride)+int64(series) <= int64(len(src)))
	for i := 0; race.Enabled && i < len(rows); i++ {
		race.Reads(src[int(rows[i])*stride:][:series])
	}
}
