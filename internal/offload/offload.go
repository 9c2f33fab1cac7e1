// Package offload lets hdcd-cluster take over the steps of hdcd.Detect that read
// every value, so that the rest of a detection is the same code on any number of
// machines. The steps travel in the context, which keeps them out of the public API.
package offload

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
)

// Steps must give, to the last bit, what the steps that they replace would. A method
// whose search can be shared too looks for a further method of its own on them.
type Steps interface {
	// Tallies returns p tallies for each of the segments that the sorted indices
	// cut x into, or nil to leave that to the caller.
	Tallies(ctx context.Context, x engine.Matrix, scales []float64, indices []int) ([]Tally, error)
}

// A Tally is the observed values of one series in a segment. The sum, in time
// order, is of (value − the series' first value) × (1/scale). A series whose scale
// is 0 counts as unobserved.
type Tally struct{ Count, Sum float64 }

type key struct{}

// With returns a context that carries the steps.
func With(ctx context.Context, steps Steps) context.Context {
	return context.WithValue(ctx, key{}, steps)
}

// From returns the steps that ctx carries, or nil.
func From(ctx context.Context) Steps {
	steps, _ := ctx.Value(key{}).(Steps)
	return steps
}
