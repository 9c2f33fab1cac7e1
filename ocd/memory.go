package ocd

import (
	"fmt"
	"math"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// expectedTails returns a count of distinct tails that a stream with no change
// is very unlikely to pass. Tails start about p/t to a row at length t, up to
// about 1/b² rows for the smallest scale b; there cannot be more than one to a
// row, or one to a pair.
func expectedTails(p int, scales []float64) float64 {
	series, longest := float64(p), 2/(scales[0]*scales[0])
	typical := series*math.Log1p(longest/series) + math.Min(series, longest)
	return math.Min(math.Ceil(typical+6*math.Sqrt(typical))+16, 2*series*float64(len(scales))+1)
}

// memoryNeeded returns the size of a detector in bytes.
func memoryNeeded(p int, o Options) int64 {
	const everyMethod = 14 // the baseline, the row in its forms, and Mei's walks
	vectors := float64(everyMethod)
	switch {
	case o.Method.hasTails():
		grid := scales(p, o)
		vectors += float64(screenDepth(p)) + 3*float64(len(grid)) + expectedTails(p, grid)*float64(tailVectors(o.Method))
	case o.Method.hasWindow():
		vectors += float64(o.Window)
	}
	if o.Noise == NoiseAuto {
		vectors += float64(noise.LearnerVectors(p))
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
	for method := range Method(len(methodNames)) {
		other := Options{Method: method, Beta: o.Beta, WideGrid: o.WideGrid, Window: defaultWindow, Noise: o.Noise}
		if size := memoryNeeded(p, other); size <= limit && method != o.Method {
			fitting = append(fitting, fmt.Sprintf("%v (%v)", method, memory.Size(size)))
		}
	}
	advice := "no other method would fit"
	if len(fitting) > 0 {
		advice = "these methods would fit: " + strings.Join(fitting, ", ")
	}
	plain := o
	if plain.Noise = NoiseGaussian; memoryNeeded(p, plain) <= limit {
		advice += fmt.Sprintf("; with Gaussian noise assumed, %v needs %v", o.Method, memory.Size(memoryNeeded(p, plain)))
	}
	short := &engine.MemoryError{Work: fmt.Sprintf("%v on %d series", o.Method, p), Need: needed, Have: limit}
	return fmt.Errorf("%w; %s", short, advice)
}
