package bench

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func esacWorkloads() []Workload {
	search, hard, single := esacSearch("esac"), esacSearch("esac-hard"), esacSingle("esac-hard")
	return append(append(search.onShapes(shapes...), esacSearch("esac-gaps").onGaps()...),
		// The screen helps least on these.
		hard.on("2000x200/99-changes", planted(Shape{2000, 200}, 99, nil)),
		hard.on("500x1000/t3-noise", planted(Shape{500, 1000}, 0, sim.StudentT{DF: 3})),
		hard.on("10000x100/t3-noise", planted(Shape{10000, 100}, 0, sim.StudentT{DF: 3})),
		hard.on("acgh", public("acgh.csv")),
		single.on("500x1000/single", planted(Shape{500, 1000}, 1, nil)),
		single.on("2000x200/single", planted(Shape{2000, 200}, 1, nil)),
		esacCalibration().on(fmt.Sprintf("1800x20/%d-runs", calibrationRuns), shapeOnly(Shape{1800, 20})),
	)
}

func esacSearch(group string) Workload {
	w := esacDetector(group, (*esac.Detector).Detect)
	w.peer = &rCall{pkg: "HDCD", call: "ESAC(X)", answer: "result$changepoints"}
	w.plain = func(_ context.Context, data sim.Data) (indices []int, _ error) {
		for _, c := range plainESAC(data).Detect() {
			indices = append(indices, c.Index)
		}
		return indices, nil
	}
	return w
}

func esacSingle(group string) Workload {
	w := esacDetector(group, (*esac.Detector).Locate)
	w.peer = &rCall{pkg: "HDCD", call: "single_ESAC(X, rescale_variance = TRUE)", answer: "result$pos"}
	w.plain = func(_ context.Context, data sim.Data) ([]int, error) {
		return []int{plainESAC(data).Locate().Index}, nil
	}
	return w
}

// esacDetector's whole call builds a detector and uses it once, as esac.Detect does.
func esacDetector(group string, use func(*esac.Detector, context.Context, engine.Matrix) (esac.Result, error)) Workload {
	return Workload{
		Group: group,
		call: func(ctx context.Context, data sim.Data, threads int) (indices []int, _ error) {
			d, err := esac.NewDetector(data.N, data.P, esac.Options{Threads: threads})
			if err != nil {
				return nil, err
			}
			defer d.Close()
			result, err := use(d, ctx, data.Matrix())
			for _, c := range result.Changes {
				indices = append(indices, c.Index)
			}
			return indices, err
		},
		reuse: func(data sim.Data, threads int) (func(context.Context) error, error) {
			d, err := esac.NewDetector(data.N, data.P, esac.Options{Threads: threads})
			return func(ctx context.Context) error {
				_, err := use(d, ctx, data.Matrix())
				return err
			}, err
		},
	}
}

const calibrationRuns = 100

func esacCalibration() Workload {
	return Workload{
		Group: "esac-calibration",
		call: func(ctx context.Context, shape sim.Data, threads int) ([]int, error) {
			_, err := esac.Calibrate(ctx, shape.N, shape.P, esac.Options{Threads: threads}, sim.MonteCarlo{Runs: calibrationRuns})
			return nil, err
		},
		peer: &rCall{pkg: "HDCD", call: fmt.Sprintf("ESAC_calibrate(n, p, N = %d, tol = 0.01)", calibrationRuns)},
		plain: func(ctx context.Context, data sim.Data) ([]int, error) {
			data.Values = make([]float64, data.N*data.P)
			rng := rand.New(rand.NewPCG(0, 0))
			for run := 0; run < calibrationRuns && ctx.Err() == nil; run++ {
				sim.Gaussian{}.Fill(data.Values, data.P, rng)
				plainESAC(data).Peaks()
			}
			return nil, ctx.Err()
		},
	}
}

func plainESAC(data sim.Data) *plain.ESAC {
	return plain.NewESAC(data.Values, data.N, data.P, plain.ESACOptions{Growth: 1.5, Density: 5})
}
