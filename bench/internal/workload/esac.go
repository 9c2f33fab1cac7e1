package workload

import (
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func esacWorkloads() []Workload {
	search, hard, single := esacSearch("esac"), esacSearch("esac-hard"), esacSingle("esac-hard")
	return append(append(search.onShapes(Shapes...), esacSearch("esac-gaps").onGaps()...),
		// The screen helps least on these.
		hard.on("2000x200/99-changes", Planted(Shape{2000, 200}, 99, nil)),
		hard.on("500x1000/t3-noise", Planted(Shape{500, 1000}, 0, sim.StudentT{DF: 3})),
		hard.on("10000x100/t3-noise", Planted(Shape{10000, 100}, 0, sim.StudentT{DF: 3})),
		hard.on("acgh", public("acgh.csv")),
		single.on("500x1000/single", Planted(Shape{500, 1000}, 1, nil)),
		single.on("2000x200/single", Planted(Shape{2000, 200}, 1, nil)),
		esacCalibration().on(fmt.Sprintf("1800x20/%d-runs", calibrationRuns), shapeOnly(Shape{1800, 20})),
	)
}

func esacSearch(group string) Workload {
	w := esacDetector(group, (*esac.Detector).Detect)
	w.R = &RCall{Package: "HDCD", Code: "ESAC(X)", Answer: "result$changepoints"}
	w.Plain = transcribed(func(data sim.Data) []plain.Change { return plainESAC(data).Detect() })
	return w
}

func esacSingle(group string) Workload {
	w := esacDetector(group, (*esac.Detector).Locate)
	w.R = &RCall{Package: "HDCD", Code: "single_ESAC(X, rescale_variance = TRUE)", Answer: "result$pos"}
	w.Plain = func(_ context.Context, data sim.Data) ([]int, error) {
		return []int{plainESAC(data).Locate().Index}, nil
	}
	return w
}

func esacDetector(group string, use func(*esac.Detector, context.Context, engine.Matrix) (esac.Result, error)) Workload {
	build := func(n, p, threads int) (*esac.Detector, error) {
		return esac.NewDetector(n, p, esac.Options{Threads: threads})
	}
	return onDetector(group, build, use, indices.ESAC)
}

const calibrationRuns = 100

func esacCalibration() Workload {
	return Workload{
		Group: "esac-calibration",
		Call: func(ctx context.Context, shape sim.Data, threads int) ([]int, error) {
			_, err := esac.Calibrate(ctx, shape.N, shape.P, esac.Options{Threads: threads}, sim.MonteCarlo{Runs: calibrationRuns})
			return nil, err
		},
		R: &RCall{Package: "HDCD", Code: fmt.Sprintf("ESAC_calibrate(n, p, N = %d, tol = 0.01)", calibrationRuns)},
		Plain: func(ctx context.Context, data sim.Data) ([]int, error) {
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
