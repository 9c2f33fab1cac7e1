// Package roofline times each kernel against the ceilings that the machine sets:
// the speed of its arithmetic, and of reading its memory.
package roofline

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/klauspost/cpuid/v2"

	"github.com/hdcd-go/hdcd/bench/internal/peak"
	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/kernels"
)

// A Level is a size of data that stays in one level of the memory system.
type Level struct {
	Name  string
	Bytes int
}

// Memory names the last of the levels.
const Memory = "memory"

// Levels returns sizes for L1, L2, L3 and main memory. Where the CPU does not
// say how large its caches are, they are taken to be small.
func Levels() []Level {
	cache := cpuid.CPU.Cache
	size := func(reported, usual int) int { return cmp.Or(max(reported, 0), usual) }
	l3 := size(cache.L3, 8<<20)
	return []Level{
		{"L1", size(cache.L1D, 32<<10) / 2},
		{"L2", size(cache.L2, 256<<10) / 4},
		{"L3", min(l3/4, 8<<20)}, // other cores share it
		{Memory, min(max(4*l3, 128<<20), 512<<20)},
	}
}

// Names lists the kernels.
func Names() (names []string) {
	for _, k := range kernelCases {
		names = append(names, k.name)
	}
	return names
}

// A Roof is the two ceilings of the active kernel set at one level, with the data
// on which they were measured.
type Roof struct {
	OperationsPerSecond, BytesPerSecond float64

	plan         timing.Plan
	data, sample []float64
}

// Measure finds the ceilings.
func Measure(level Level, plan timing.Plan) *Roof {
	const sampleSize = 1 << 16 // long enough that no branch predictor learns it
	r := &Roof{plan: plan, data: make([]float64, level.Bytes/8), sample: make([]float64, sampleSize)}
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range r.sample {
		r.sample[i] = rng.NormFloat64()
	}
	r.refill()
	const rounds = 2000
	r.OperationsPerSecond = float64(peak.Arithmetic(rounds)) / plan.Quickest(func() { peak.Arithmetic(rounds) })
	r.BytesPerSecond = float64(level.Bytes) / plan.Quickest(func() { peak.Read(r.data) })
	return r
}

func (r *Roof) refill() {
	for i := 0; i < len(r.data); i += copy(r.data[i:], r.sample) {
	}
}

// A Timing is the seconds that a kernel takes for an element, and the least that
// the lower ceiling allows.
type Timing struct {
	Seconds, Floor float64
	// Bound names that ceiling: arithmetic or memory.
	Bound string
	// Call runs the kernel again.
	Call func()
}

// Time times the kernel that has one of the Names.
func (r *Roof) Time(name string) Timing {
	k := kernelCases[slices.Index(Names(), name)]
	r.refill()
	call, elements := k.prepare(r.data)
	t := Timing{Seconds: r.plan.Quickest(call) / float64(elements), Floor: k.operations / r.OperationsPerSecond, Bound: "arithmetic", Call: call}
	if kernels.Active() != kernels.Go {
		t.Floor *= float64(k.bits / 32)
	}
	if moving := k.bytes / r.BytesPerSecond; moving > t.Floor {
		t.Floor, t.Bound = moving, "memory"
	}
	return t
}
