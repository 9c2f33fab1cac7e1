package bench

import (
	"cmp"
	"context"
	"math/rand/v2"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/hdcd-go/hdcd/internal/peak"
	"github.com/hdcd-go/hdcd/kernels"
)

// A CacheLevel is a size of data that stays in one level of the memory system.
type CacheLevel struct {
	Name  string `json:"name"`
	Bytes int    `json:"bytes"`
}

// CacheLevels returns sizes for L1, L2, L3 and main memory. Where the CPU does
// not say how large its caches are, they are taken to be small.
func CacheLevels() []CacheLevel {
	cache := cpuid.CPU.Cache
	size := func(reported, usual int) int { return cmp.Or(max(reported, 0), usual) }
	l3 := size(cache.L3, 8<<20)
	return []CacheLevel{
		{"L1", size(cache.L1D, 32<<10) / 2},
		{"L2", size(cache.L2, 256<<10) / 4},
		{"L3", min(l3/4, 8<<20)}, // other cores share it
		{"memory", min(max(4*l3, 128<<20), 512<<20)},
	}
}

// A Roofline holds one kernel set's timings at one cache level, with the two
// ceilings that were measured beside them. Operations count float32 lanes, and a
// fused multiply-add once. A vector holds half as many float64.
type Roofline struct {
	Kernels             string         `json:"kernels"`
	Level               CacheLevel     `json:"level"`
	OperationsPerSecond float64        `json:"peak_operations_per_second"`
	BytesPerSecond      float64        `json:"peak_bytes_per_second"`
	Timings             []KernelTiming `json:"timings"`
}

// A KernelTiming is one kernel against the lower of the two ceilings.
type KernelTiming struct {
	Kernel            string  `json:"kernel"`
	SecondsPerElement float64 `json:"seconds_per_element"`
	// Bound is the ceiling that allows the least speed: arithmetic or memory.
	Bound string `json:"bound"`
	// Share is the kernel's speed over that ceiling's. The memory ceiling is for
	// reading alone, and stores that go alongside can take a kernel past it.
	Share float64 `json:"share"`
	// PauseSeconds is the longest that stopping the world took while the kernel
	// ran. It is measured on the largest data only, and needs two threads.
	PauseSeconds float64 `json:"pause_seconds,omitempty"`
}

// MeasureRoofline times the kernels whose names match, or all if only is nil.
func MeasureRoofline(ctx context.Context, set kernels.Set, level CacheLevel, only *regexp.Regexp, s Settings) (Roofline, error) {
	s = s.withDefaults()
	defer kernels.Use(kernels.Active())
	if err := kernels.Use(set); err != nil {
		return Roofline{}, err
	}
	data, rng := make([]float64, level.Bytes/8), rand.New(rand.NewPCG(1, 1))
	sample := make([]float64, 1<<16) // long enough that no branch predictor learns it
	for i := range sample {
		sample[i] = rng.NormFloat64()
	}
	refill := func() {
		for i := 0; i < len(data); i += copy(data[i:], sample) {
		}
	}
	refill()

	const rounds = 2000
	r := Roofline{Kernels: set.String(), Level: level}
	r.OperationsPerSecond = float64(peak.Arithmetic(rounds)) / quickest(s, func() { peak.Arithmetic(rounds) })
	r.BytesPerSecond = float64(level.Bytes) / quickest(s, func() { peak.Read(data) })
	for _, k := range kernelCases {
		if err := ctx.Err(); err != nil {
			return Roofline{}, err
		}
		if only != nil && !only.MatchString(k.name) {
			continue
		}
		refill()
		call, elements := k.prepare(data)
		t := KernelTiming{Kernel: k.name, SecondsPerElement: quickest(s, call) / float64(elements), Bound: "arithmetic"}
		floor := k.operations / r.OperationsPerSecond
		if set != kernels.Go {
			floor *= float64(k.bits / 32)
		}
		if moving := k.bytes / r.BytesPerSecond; moving > floor {
			floor, t.Bound = moving, "memory"
		}
		t.Share = floor / t.SecondsPerElement
		if level.Name == "memory" && runtime.GOMAXPROCS(0) > 1 {
			t.PauseSeconds = longestPause(call)
		}
		r.Timings = append(r.Timings, t)
	}
	return r, nil
}

// quickest returns the least seconds that a call took, over batches long enough
// to time. A ceiling is a best case, so kernels are given theirs too.
func quickest(s Settings, call func()) float64 {
	const shortestBatch = 200 * time.Microsecond
	best, calls, batches := 0.0, 1, 0
	for begun := time.Now(); batches < s.Rounds || time.Since(begun) < s.Turn/8; {
		start := time.Now()
		for range calls {
			call()
		}
		took := time.Since(start)
		if took < shortestBatch {
			calls *= 2
			continue
		}
		if each := took.Seconds() / float64(calls); batches == 0 || each < best {
			best = each
		}
		batches++
	}
	return best
}

// longestPause stops the world several times, as the collector does, while
// another goroutine repeats the call.
func longestPause(call func()) float64 {
	var done atomic.Bool
	var running sync.WaitGroup
	running.Go(func() {
		for !done.Load() {
			call()
		}
	})
	var longest time.Duration
	var stats runtime.MemStats
	for range 10 {
		time.Sleep(time.Millisecond)
		start := time.Now()
		runtime.ReadMemStats(&stats)
		longest = max(longest, time.Since(start))
	}
	done.Store(true)
	running.Wait()
	return longest.Seconds()
}
