package bench

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/hdcd-go/hdcd/kernels"
)

// Settings say how to time. The zero value is the recommended setting.
type Settings struct {
	// Rounds is how many turns each contestant gets. Zero means 3.
	Rounds int
	// Turn is the least time for which a turn repeats its call. Zero means 200 ms.
	Turn time.Duration
	// Threads is for our own calls. Zero means 1.
	Threads int
}

func (s Settings) withDefaults() Settings {
	return Settings{Rounds: cmp.Or(max(s.Rounds, 0), 3), Turn: cmp.Or(s.Turn, 200*time.Millisecond), Threads: cmp.Or(s.Threads, 1)}
}

// Machine says where a measurement was made.
type Machine struct {
	CPU     string   `json:"cpu"`
	Threads int      `json:"threads"`
	Go      string   `json:"go"`
	System  string   `json:"system"`
	Kernels []string `json:"kernels"`
}

// ThisMachine describes the machine that the process runs on.
func ThisMachine() Machine {
	m := Machine{CPU: cmp.Or(cpuid.CPU.BrandName, "unknown CPU"), Threads: runtime.GOMAXPROCS(0), Go: runtime.Version(), System: runtime.GOOS + "/" + runtime.GOARCH}
	for _, set := range kernels.Available() {
		m.Kernels = append(m.Kernels, set.String())
	}
	return m
}

// A contestant makes one call and returns the seconds that it took.
type contestant func(ctx context.Context) (seconds float64, err error)

// timed makes a contestant of a call that runs on the given kernel set.
func timed(set kernels.Set, call func(context.Context) error) contestant {
	return func(ctx context.Context) (float64, error) {
		defer kernels.Use(kernels.Active())
		if err := kernels.Use(set); err != nil {
			return 0, err
		}
		start := time.Now()
		err := call(ctx)
		// A coarse clock may not have ticked, and ratios divide by this.
		return max(time.Since(start), time.Nanosecond).Seconds(), err
	}
}

// race lets the contestants take turns, and returns each one's times, sorted.
func race(ctx context.Context, s Settings, contestants ...contestant) ([][]float64, error) {
	times := make([][]float64, len(contestants))
	for range s.Rounds {
		for i, run := range contestants {
			runtime.GC() // or one contestant would pay for another's garbage
			for start, first := time.Now(), true; first || time.Since(start) < s.Turn; first = false {
				seconds, err := run(ctx)
				if err := cmp.Or(ctx.Err(), err); err != nil {
					return nil, err
				}
				times[i] = append(times[i], seconds)
			}
		}
	}
	for _, t := range times {
		slices.Sort(t)
	}
	return times, nil
}

func median(sorted []float64) float64 {
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
