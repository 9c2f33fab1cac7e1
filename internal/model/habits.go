package model

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// What package live asks of the rows that a stream has had so far.

// foreseen is how often a cycle that no calendar explains must have come round before
// it is expected to go on. A resonance, as of a control loop, keeps its phase for a few turns.
const foreseen = 6

// Periods returns those of the cycles in x, other than a known season.
func Periods(x engine.Matrix, season int) []float64 {
	const rate = 0.01 // of events, which are not used
	m, err := Fit(context.Background(), x, Options{Season: season, Rate: rate, Threads: 1})
	if err != nil { // with no budget, x is too short
		return nil
	}
	defer m.Close()
	return slices.DeleteFunc(slices.Clone(m.periods), func(period float64) bool {
		usual := slices.Contains(calendar, period) || slices.Contains(m.periods, period/7)
		return !usual && float64(m.n) < foreseen*period
	})
}

// Habits say how one series is to be read.
type Habits struct {
	Traits  Traits    // of Counter, Held, Flag, Stuck, Relative and Season
	Periods []float64 // of its cycles
	Brief   bool      // too much so for the cycles that it may have
}

// An Examiner finds the Habits of one series after another.
type Examiner struct {
	model  Model
	worker worker
}

// NewExaminer returns one that tries the periods, beside a known season or 0.
func NewExaminer(periods []float64, season int) *Examiner {
	return &Examiner{model: Model{opts: Options{Season: season}, periods: periods}}
}

// Habits overwrites x.
func (e *Examiner) Habits(x []float64) Habits {
	var s series
	e.model.prepare(&e.worker, &s, x, e.model.periods, cycleAt)
	return Habits{s.traits, s.periods, s.brief}
}
