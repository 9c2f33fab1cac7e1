package workload

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/sim"
)

// An Input makes a workload's data when it is needed, since all of them would
// not fit in memory together.
type Input func(ctx context.Context) (sim.Data, error)

// A Shape is n time points of p series.
type Shape struct{ N, P int }

func (s Shape) String() string { return fmt.Sprintf("%dx%d", s.N, s.P) }

// Shapes run from small through wide to long.
var Shapes = []Shape{{200, 100}, {500, 1000}, {500, 5000}, {2000, 2000}, {10000, 100}, {50000, 10}}

func generated(spec sim.Spec) Input {
	return func(context.Context) (sim.Data, error) { return spec.Generate() }
}

// Planted returns noise with evenly spaced changes that are clear but not huge.
// They take turns to move one series, √p of them, and all.
func Planted(shape Shape, count int, noise sim.Noise) Input {
	return generated(sim.Spec{N: shape.N, P: shape.P, Changes: PlantedChanges(shape, count), Noise: noise, Seed: 1})
}

// PlantedChanges returns the changes of [Planted].
func PlantedChanges(shape Shape, count int) []sim.Change {
	p, logN := float64(shape.P), math.Log(float64(shape.N))
	changes := sim.Evenly(shape.N, count, 0, 0)
	for i := range changes {
		k := []float64{1, math.Ceil(math.Sqrt(p)), p}[i%3]
		// The least energy that any method needs, up to a constant: Moen, Glad
		// and Tveten's r(k).
		rate := math.Sqrt(p * logN)
		if k < rate {
			rate = max(k*math.Log(math.E*p*logN/(k*k)), logN)
		}
		spacing := float64(shape.N / (count + 1))
		changes[i].Sparsity, changes[i].Size = int(k), 6*math.Sqrt(rate/spacing)
	}
	return changes
}

// withGaps leaves out a twentieth of an input's values, at random.
func withGaps(in Input) Input {
	return func(ctx context.Context) (sim.Data, error) {
		data, err := in(ctx)
		rng := rand.New(rand.NewPCG(1, 2))
		for i := range data.Values {
			if rng.IntN(20) == 0 {
				data.Values[i] = math.NaN()
			}
		}
		return data, err
	}
}

// shapeOnly is for a call that makes its own data.
func shapeOnly(shape Shape) Input {
	return func(context.Context) (sim.Data, error) { return sim.Data{N: shape.N, P: shape.P}, nil }
}

// public reads a file from the folder that HDCD_DATA names.
func public(name string) Input {
	return func(ctx context.Context) (sim.Data, error) {
		folder := os.Getenv("HDCD_DATA")
		if folder == "" {
			return sim.Data{}, fmt.Errorf("%w: set HDCD_DATA to a folder that holds %s", ErrSkipped, name)
		}
		table, err := dataset.ReadFile(ctx, filepath.Join(folder, name), dataset.Options{})
		if err != nil {
			return sim.Data{}, err
		}
		defer table.Close()
		n, p := table.Matrix.Dims()
		data := sim.Data{N: n, P: p, Values: make([]float64, n*p)}
		for i := range data.Values {
			data.Values[i] = table.Matrix.At(i/p, i%p)
		}
		return data, nil
	}
}
