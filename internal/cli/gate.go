package cli

import (
	"fmt"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/report"
)

func betterDirections(units []dataset.Unit) []hdcd.Direction {
	better := make([]hdcd.Direction, len(units))
	for j, unit := range units {
		switch {
		case unit.Better > 0:
			better[j] = hdcd.DirectionUp
		case unit.Better < 0:
			better[j] = hdcd.DirectionDown
		}
	}
	return better
}

// A gateError is an answer that should fail a build.
type gateError struct{ rows int }

func (g gateError) Error() string {
	if g.rows == 1 {
		return "failed, because of a change in the last row"
	}
	return fmt.Sprintf("failed, because of a change in the last %d rows", g.rows)
}

// gate returns a gateError, after listing its causes, if anything started in the last rows.
func (e *Env) gate(result hdcd.Result, rows int) error {
	recent := result.Within(rows)
	if len(recent.Changes)+len(recent.Bursts) == 0 {
		return nil
	}
	report.Worst(e.Stderr, recent)
	return gateError{rows}
}
