package ocd

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/hdcd-go/hdcd/internal/noise"
)

// ErrMemory is a detector that would need more than Options.MaxMemory.
var ErrMemory = errors.New("not enough memory")

// expectedTails returns a count of distinct tails that a stream with no change
// is very unlikely to pass. Tails start about p/t to a row at length t, up to
// about 1/b² rows for the smallest scale b; there cannot be more than one to a
// row, or one to a pair.
func expectedTails(p int, scales []float64) float64 {
	series, longest := float64(p), 2/(scales[0]*scales[0])
	typical := series*math.Log1p(longest/series) + math.Min(series, longest)
	return math.Min(math.Ceil(typical+6*math.Sqrt(typical))+16, 2*series*float64(len(scales))+1)
}

// memoryNeeded returns the size of a detector in bytes, as a float64 because it
// may not fit an int.
func memoryNeeded(p int, o Options) float64 {
	const everyMethod = 14 // the baseline, the row in its forms, and Mei's walks
	vectors := float64(everyMethod)
	switch {
	case o.Method.hasTails():
		grid := scales(p, o)
		vectors += float64(screenDepth(p)) + 3*float64(len(grid)) + expectedTails(p, grid)*float64(tailVectors(o.Method))
	case o.Method.hasWindow():
		vectors += float64(o.Window)
	}
	if o.learnsNoise() {
		vectors += float64(noise.LearnerVectors(p))
	}
	return 8 * vectors * (float64(p) + 7)
}

func checkMemory(p int, o Options) error {
	limit := float64(min(o.MaxMemory, math.MaxInt/2))
	needed := memoryNeeded(p, o)
	if needed <= limit {
		return nil
	}
	var fitting []string
	for method := range Method(len(methodNames)) {
		other := Options{Method: method, Beta: o.Beta, WideGrid: o.WideGrid, Window: defaultWindow, Gaussian: !o.learnsNoise()}
		if size := memoryNeeded(p, other); size <= limit && method != o.Method {
			fitting = append(fitting, fmt.Sprintf("%v (%s)", method, formatBytes(size)))
		}
	}
	advice := "no other method would fit"
	if len(fitting) > 0 {
		advice = "these methods would fit: " + strings.Join(fitting, ", ")
	}
	plain := o
	if plain.Gaussian = true; memoryNeeded(p, plain) <= limit {
		advice += fmt.Sprintf("; with Gaussian noise assumed, %v needs %s", o.Method, formatBytes(memoryNeeded(p, plain)))
	}
	return fmt.Errorf("%w: %v needs %s for %d series, and the limit is %s; %s",
		ErrMemory, o.Method, formatBytes(needed), p, formatBytes(limit), advice)
}

func formatBytes(size float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"}
	for size >= 1024 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return fmt.Sprintf("%.1f %s", size, units[0])
}
