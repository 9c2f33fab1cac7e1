// Package timing measures calls: their time, allocations and pauses of the collector.
package timing

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/hdcd-go/hdcd/kernels"
)

// A Plan gives each contestant so many turns, each of which repeats its call for at least Turn.
type Plan struct {
	Rounds int
	Turn   time.Duration
}

// A Contestant makes one call and returns the seconds that it took.
type Contestant func(ctx context.Context) (seconds float64, err error)

// Timed makes a contestant of a call that runs on the given kernel set.
func Timed(set kernels.Set, call func(context.Context) error) Contestant {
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

// Race lets the contestants take turns, and returns each one's times.
func (p Plan) Race(ctx context.Context, contestants ...Contestant) ([]Times, error) {
	times := make([]Times, len(contestants))
	for range p.Rounds {
		for i, run := range contestants {
			runtime.GC() // or one contestant would pay for another's garbage
			for start, first := time.Now(), true; first || time.Since(start) < p.Turn; first = false {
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

// Times are the seconds of some calls, in rising order.
type Times []float64

// Median returns the middle time.
func (t Times) Median() float64 { return (t[(len(t)-1)/2] + t[len(t)/2]) / 2 }

// P99 returns the 99th percentile, or 0 if there are fewer than 100 times.
func (t Times) P99() float64 {
	if len(t) < 100 {
		return 0
	}
	return t[(len(t)*99+99)/100-1]
}

// Quickest returns the least seconds that a call took, over batches long enough
// to time. A ceiling is a best case, so kernels are given theirs too.
func (p Plan) Quickest(call func()) float64 {
	const shortestBatch = 200 * time.Microsecond
	best, calls, batches := 0.0, 1, 0
	for begun := time.Now(); batches < p.Rounds || time.Since(begun) < p.Turn/8; {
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
