package dataset

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// Repeats says how several values of one series at one time become one.
type Repeats string

// The values of Options.Repeats.
const (
	// NoRepeats refuses values that differ, except in benchmark results, where it takes their median.
	NoRepeats     Repeats = ""
	RepeatsMedian Repeats = "median"
	RepeatsMean   Repeats = "mean"
	RepeatsMin    Repeats = "min"
	RepeatsMax    Repeats = "max"
	RepeatsSum    Repeats = "sum"
)

func (r Repeats) isValid() bool {
	return slices.Contains([]Repeats{NoRepeats, RepeatsMedian, RepeatsMean, RepeatsMin, RepeatsMax, RepeatsSum}, r)
}

var errRepeatsNeedLong = record.Errorf(engine.ErrOption, "--repeats is for long format and for benchmark results; give --long")

// A repeat is a further value for a cell.
type repeat struct {
	cell  int
	value float64
}

// repeatValues is the room that a repeat takes, in a growing slice, in values.
const repeatValues = 4

// reduce combines each cell with its further values.
func (r Repeats) reduce(cells []float64, further []repeat) error {
	slices.SortFunc(further, func(a, b repeat) int { return cmp.Compare(a.cell, b.cell) })
	var values []float64
	for len(further) > 0 {
		cell := further[0].cell
		values = append(values[:0], cells[cell])
		for ; len(further) > 0 && further[0].cell == cell; further = further[1:] {
			values = append(values, further[0].value)
		}
		slices.Sort(values) // so that a sum does not depend on the file's order
		cells[cell] = r.of(values)
		if !(math.Abs(cells[cell]) <= math.MaxFloat64) {
			return record.Errorf(engine.ErrInfinite, "the %s of repeated values is too large for a number", r)
		}
	}
	return nil
}

func (r Repeats) of(sorted []float64) float64 {
	n := len(sorted)
	switch r {
	case RepeatsMin:
		return sorted[0]
	case RepeatsMax:
		return sorted[n-1]
	case RepeatsMedian:
		return sorted[(n-1)/2]/2 + sorted[n/2]/2
	}
	sum := 0.0
	for _, v := range sorted {
		sum += v
	}
	if r == RepeatsMean {
		return sum / float64(n)
	}
	return sum
}
