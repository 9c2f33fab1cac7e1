package bench

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

// sparseLikelihoodWorkloads have no R package for a peer. The counts are to be
// read beside the normal data of the same shape with no change.
func sparseLikelihoodWorkloads() []Workload {
	search := likelihoodWorkload("sparse-likelihood", false, (*sparselik.Detector).Detect)
	search.plain = plainLikelihood((*plain.SparseLikelihood).Detect)
	single := likelihoodWorkload("sparse-likelihood-single", false, (*sparselik.Detector).Locate)
	single.plain = plainLikelihood(func(l *plain.SparseLikelihood) []plain.Change { return []plain.Change{l.Locate(0, l.T)} })
	counts := likelihoodWorkload("sparse-likelihood-poisson", true, (*sparselik.Detector).Detect)

	list := []Workload{
		search.on("2000x200/table-2", generated(threeChanges([3]float64{0.6, 1.2, 1.8}, 20))),
		search.on("2000x200/99-changes", planted(Shape{2000, 200}, 99, nil)),
		single.on("500x500/table-1", generated(sim.Spec{N: 500, P: 500, Changes: []sim.Change{sim.Decaying(200, 22, 0.8, 0.5)}})),
		single.on("2000x200/single", planted(Shape{2000, 200}, 1, nil)),
	}
	for _, shape := range []Shape{{200, 100}, {500, 1000}, {2000, 200}, {20000, 10}} {
		list = append(list,
			search.on(shape.String()+"/no-change", planted(shape, 0, nil)),
			search.on(shape.String()+"/5-changes", planted(shape, 5, nil)))
		for _, rate := range []float64{0.01, 1, 100, 1e6} {
			list = append(list, counts.on(fmt.Sprintf("%v/rate-%.7g", shape, rate), planted(shape, 0, sim.Poisson{Rate: rate})))
		}
	}
	return list
}

func generated(spec sim.Spec) input {
	return func(context.Context) (sim.Data, error) { return spec.Generate() }
}

func likelihoodWorkload(group string, poisson bool, use func(*sparselik.Detector, context.Context, engine.Matrix) (sparselik.Result, error)) Workload {
	var last sparselik.Result
	w := Workload{Group: group}
	w.reuse = func(data sim.Data, threads int) (func(context.Context) error, error) {
		d, err := sparselik.NewDetector(data.N, data.P, sparselik.Options{Poisson: poisson, Threads: threads})
		return func(ctx context.Context) (err error) {
			last, err = use(d, ctx, data.Matrix())
			return err
		}, err
	}
	w.call = func(ctx context.Context, data sim.Data, threads int) (indices []int, _ error) {
		run, err := w.reuse(data, threads)
		if err != nil {
			return nil, err
		}
		err = run(ctx)
		for _, c := range last.Changes {
			indices = append(indices, c.Index)
		}
		return indices, err
	}
	return w
}

func plainLikelihood(use func(*plain.SparseLikelihood) []plain.Change) func(context.Context, sim.Data) ([]int, error) {
	return func(_ context.Context, data sim.Data) (indices []int, _ error) {
		for _, c := range use(plain.NewSparseLikelihood(data.Values, data.N, data.P, nil)) {
			indices = append(indices, c.Index)
		}
		return indices, nil
	}
}
