package bench

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/sim"
)

// ErrSkipped is a workload that cannot run here, or has nothing to compare with.
var ErrSkipped = errors.New("skipped")

// A Workload is one call on one input.
type Workload struct {
	// Group names the cases that are summarised together, such as esac-hard.
	Group string
	// Case names the input, such as 500x1000/5-changes.
	Case string

	input input
	// call is the whole call, as a user would make it once.
	call func(ctx context.Context, data sim.Data, threads int) (answer []int, err error)
	// reuse, if not nil, builds a detector and returns one use of it.
	reuse func(data sim.Data, threads int) (func(context.Context) error, error)
	// peer is the same call in R. Where that is not installed, plain stands in.
	peer  *rCall
	plain func(ctx context.Context, data sim.Data) (answer []int, err error)
	// ownAnswer says that the call does more than its peer, so their answers may differ.
	ownAnswer bool
}

// Name returns Group/Case.
func (w Workload) Name() string { return w.Group + "/" + w.Case }

// An input makes a workload's data when it is needed, since all of them would
// not fit in memory together.
type input func(ctx context.Context) (sim.Data, error)

// A Shape is n time points of p series.
type Shape struct{ N, P int }

func (s Shape) String() string { return fmt.Sprintf("%dx%d", s.N, s.P) }

// shapes run from small through wide to long.
var shapes = []Shape{{200, 100}, {500, 1000}, {500, 5000}, {2000, 2000}, {10000, 100}, {50000, 10}}

// planted returns noise with evenly spaced changes that are clear but not huge.
// They take turns to move one series, √p of them, and all.
func planted(shape Shape, count int, noise sim.Noise) input {
	spec := sim.Spec{N: shape.N, P: shape.P, Changes: plantedChanges(shape, count), Noise: noise, Seed: 1}
	return func(context.Context) (sim.Data, error) { return spec.Generate() }
}

func plantedChanges(shape Shape, count int) []sim.Change {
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
func withGaps(in input) input {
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
func shapeOnly(shape Shape) input {
	return func(context.Context) (sim.Data, error) { return sim.Data{N: shape.N, P: shape.P}, nil }
}

// public reads a file from the folder that HDCD_DATA names.
func public(name string) input {
	return func(ctx context.Context) (sim.Data, error) {
		folder := os.Getenv("HDCD_DATA")
		if folder == "" {
			return sim.Data{}, fmt.Errorf("%w: set HDCD_DATA to a folder that holds %s", ErrSkipped, name)
		}
		table, err := dataset.ReadFile(ctx, filepath.Join(folder, name), dataset.Options{})
		if err != nil {
			return sim.Data{}, err
		}
		n, p := table.Matrix.Dims()
		data := sim.Data{N: n, P: p, Values: make([]float64, n*p)}
		for i := range data.Values {
			data.Values[i] = table.Matrix.At(i/p, i%p)
		}
		return data, nil
	}
}

// on returns w for one named input.
func (w Workload) on(name string, in input) Workload {
	w.Case, w.input = name, in
	return w
}

// onShapes returns w for each shape, with no change and with five.
func (w Workload) onShapes(shapes ...Shape) []Workload {
	var list []Workload
	for _, shape := range shapes {
		list = append(list,
			w.on(shape.String()+"/no-change", planted(shape, 0, nil)),
			w.on(shape.String()+"/5-changes", planted(shape, 5, nil)))
	}
	return list
}

// onGaps returns w for a wide shape and a long one with values missing, with no
// change and with five. The R package HDCD takes no NA, so it cannot be their peer.
func (w Workload) onGaps() []Workload {
	w.peer = nil
	list := w.onShapes(Shape{500, 1000}, Shape{10000, 100})
	for i := range list {
		list[i].input = withGaps(list[i].input)
	}
	return list
}
