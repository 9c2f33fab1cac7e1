package tables

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/rivals"
)

// A search returns where one method puts the changes.
type search func(ctx context.Context, x engine.Matrix) ([]int, error)

// A finder is a search that serves one thread, until it is closed.
type finder struct {
	find  search
	close func()
}

// stateless makes a finder of a search that has nothing to close.
func stateless(find search) finder { return finder{find, func() {}} }

// findWith makes a finder of a detector's method, given how to list a result's indices.
func findWith[R any](d interface{ Close() }, use func(context.Context, engine.Matrix) (R, error), indices func(R) []int) finder {
	return finder{close: d.Close, find: func(ctx context.Context, x engine.Matrix) ([]int, error) {
		result, err := use(ctx, x)
		return indices(result), err
	}}
}

// refitted applies the step of Kaul and others to first estimates, so many times.
func refitted(first finder, passes int) finder {
	return finder{close: first.close, find: func(ctx context.Context, x engine.Matrix) ([]int, error) {
		estimates, err := first.find(ctx, x)
		if err != nil {
			return nil, err
		}
		return rivals.Refit(ctx, x, estimates, passes)
	}}
}
