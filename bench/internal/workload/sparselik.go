package workload

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/bench/internal/tables"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

// sparseLikelihoodWorkloads have no R package for a peer. The counts are to be
// read beside the normal data of the same shape with no change.
func sparseLikelihoodWorkloads() []Workload {
	search := likelihoodWorkload("sparse-likelihood", false, (*sparselik.Detector).Detect)
	search.Plain = transcribed(func(data sim.Data) []plain.Change { return plainLikelihood(data).Detect() })
	single := likelihoodWorkload("sparse-likelihood-single", false, (*sparselik.Detector).Locate)
	single.Plain = transcribed(func(data sim.Data) []plain.Change { return []plain.Change{plainLikelihood(data).Locate(0, data.N)} })
	counts := likelihoodWorkload("sparse-likelihood-poisson", true, (*sparselik.Detector).Detect)

	list := []Workload{
		search.on("2000x200/table-2", generated(tables.ThreeChanges([3]float64{0.6, 1.2, 1.8}, 20))),
		search.on("2000x200/99-changes", Planted(Shape{2000, 200}, 99, nil)),
		single.on("500x500/table-1", generated(sim.Spec{N: 500, P: 500, Changes: []sim.Change{sim.Decaying(200, 22, 0.8, 0.5)}})),
		single.on("2000x200/single", Planted(Shape{2000, 200}, 1, nil)),
	}
	for _, shape := range []Shape{{200, 100}, {500, 1000}, {2000, 200}, {20000, 10}} {
		list = append(list,
			search.on(shape.String()+"/no-change", Planted(shape, 0, nil)),
			search.on(shape.String()+"/5-changes", Planted(shape, 5, nil)))
		for _, rate := range []float64{0.01, 1, 100, 1e6} {
			list = append(list, counts.on(fmt.Sprintf("%v/rate-%.7g", shape, rate), Planted(shape, 0, sim.Poisson{Rate: rate})))
		}
	}
	return list
}

func likelihoodWorkload(group string, poisson bool, use func(*sparselik.Detector, context.Context, engine.Matrix) (sparselik.Result, error)) Workload {
	build := func(n, p, threads int) (*sparselik.Detector, error) {
		return sparselik.NewDetector(n, p, sparselik.Options{Poisson: poisson, Threads: threads})
	}
	return onDetector(group, build, use, indices.Likelihood)
}

func plainLikelihood(data sim.Data) *plain.SparseLikelihood {
	return plain.NewSparseLikelihood(data.Values, data.N, data.P, nil)
}
