package ocd

import (
	"fmt"
	"math"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/model/live"
)

// memoryNeeded returns the size of a detector in bytes.
func memoryNeeded(p int, o Options) int64 {
	const everyMethod = 16 + recentVectors // the means and scales, and the row in its forms
	vectors := everyMethod + o.method().vectors(p, o)
	if o.Noise == NoiseAuto {
		vectors += float64(live.Vectors(p, o.forModel()))
	}
	return int64(min(8*vectors*(float64(p)+7), 1<<62))
}

// checkMemory refuses a detector that is too large, and says what would fit.
func checkMemory(p int, o Options) error {
	limit, needed := min(o.MaxMemory, math.MaxInt/2), memoryNeeded(p, o)
	if needed <= limit {
		return nil
	}
	var fitting []string
	for _, method := range Methods() {
		other := Options{Method: method, Beta: o.Beta, WideGrid: o.WideGrid, Window: defaultWindow, Noise: o.Noise, Train: o.Train, Season: o.Season}
		if size := memoryNeeded(p, other); size <= limit && method != o.Method {
			fitting = append(fitting, fmt.Sprintf("%v (%v)", method, memory.Size(size)))
		}
	}
	advice := "no other method would fit"
	if len(fitting) > 0 {
		advice = "these methods would fit: " + strings.Join(fitting, ", ")
	}
	plain := o
	plain.Noise = NoiseGaussian
	if memoryNeeded(p, plain) <= limit {
		advice += fmt.Sprintf("; with Gaussian noise assumed, %v needs %v", o.Method, memory.Size(memoryNeeded(p, plain)))
	}
	short := &engine.MemoryError{Work: fmt.Sprintf("%v on %d series", o.Method, p), Need: needed, Have: limit}
	return fmt.Errorf("%w; %s", short, advice)
}
