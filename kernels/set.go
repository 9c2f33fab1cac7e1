// Package kernels holds the inner loops of hdcd, in hand-written assembly for
// AVX2 with FMA, AVX-512 and NEON, and in portable Go.
//
// The package picks the widest set that the CPU supports. The environment
// variable HDCD_KERNELS (go, avx2, avx512 or neon) forces one, and the purego
// build tag leaves the assembly out.
//
// Each kernel's comment gives the Go loop that it equals. A slice that is too
// short is a bug in the caller, and panics. Long inputs are fed to the assembly
// in pieces, because the garbage collector cannot interrupt assembly.
package kernels

import (
	"fmt"
	"os"
	"slices"
	"sync/atomic"
)

// A Set is one implementation of all the kernels.
type Set int32

// The kernel sets.
const (
	Go Set = iota
	AVX2
	AVX512
	NEON
)

var setNames = [...]string{Go: "go", AVX2: "avx2", AVX512: "avx512", NEON: "neon"}

// String returns the set's name as HDCD_KERNELS spells it.
func (s Set) String() string {
	if s < 0 || int(s) >= len(setNames) {
		return fmt.Sprintf("Set(%d)", int(s))
	}
	return setNames[s]
}

var (
	available = append([]Set{Go}, vectorSets()...)
	active    atomic.Int32
	forcedErr = choose(os.Getenv("HDCD_KERNELS"))
)

// choose activates the named set, or the best one if the name is empty or bad.
func choose(name string) error {
	active.Store(int32(available[len(available)-1]))
	if name == "" {
		return nil
	}
	i := slices.Index(setNames[:], name)
	if i < 0 {
		return fmt.Errorf("HDCD_KERNELS=%q: not a kernel set; this machine has %v", name, available)
	}
	if err := Use(Set(i)); err != nil {
		return fmt.Errorf("HDCD_KERNELS=%s: %w", name, err)
	}
	return nil
}

// Available returns the sets that this CPU and build can run, slowest first.
func Available() []Set { return slices.Clone(available) }

// Active returns the set in use.
func Active() Set { return Set(active.Load()) }

// Use switches the whole process to s. It is for tests and benchmarks.
func Use(s Set) error {
	if !slices.Contains(available, s) {
		return fmt.Errorf("this CPU or build has no %v kernels; it has %v", s, available)
	}
	active.Store(int32(s))
	return nil
}

// Err reports an HDCD_KERNELS that could not be honoured. Every detector
// returns it rather than run on a set that was not asked for.
func Err() error { return forcedErr }

// maxCall is about the most elements that one assembly call may handle: well
// under a millisecond even when they come from main memory.
const maxCall = 1 << 16
