// Package indices lists where each method's result puts the changes.
package indices

import (
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sparselik"
)

// ESAC returns the indices of a result of package esac.
func ESAC(r esac.Result) []int { return of(r.Changes, func(c esac.Change) int { return c.Index }) }

// Inspect returns those of package inspect.
func Inspect(r inspect.Result) []int {
	return of(r.Changes, func(c inspect.Change) int { return c.Index })
}

// Likelihood returns those of package sparselik.
func Likelihood(r sparselik.Result) []int {
	return of(r.Changes, func(c sparselik.Change) int { return c.Index })
}

// Rival returns those of package baseline.
func Rival(r rivals.Result) []int {
	return of(r.Changes, func(c rivals.Change) int { return c.Index })
}

func of[Change any](changes []Change, index func(Change) int) (indices []int) {
	for _, c := range changes {
		indices = append(indices, index(c))
	}
	return indices
}
