package hdcd

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
)

// tinyKinds make a value from a standard normal one, given whether its row is in the later half.
var tinyKinds = []func(z float64, later bool) float64{
	func(z float64, _ bool) float64 { return z },
	func(z float64, _ bool) float64 { return math.Round(math.Abs(z)) },
	func(z float64, later bool) float64 { return z + jump(later, 1e6) },
	func(_ float64, later bool) float64 { return jump(later, 1) },
	func(z float64, later bool) float64 {
		if z > 0.6 {
			return math.NaN()
		}
		return z + jump(later, 50)
	},
}

func jump(later bool, size float64) float64 {
	if later {
		return size
	}
	return 0
}

func TestTinyInputsGetASoundAnswerOrAShapeError(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	rounds := 12
	if testing.Short() {
		rounds = 2
	}
	for range rounds {
		for _, method := range append(Methods(), inspect.Method{NuclearNorm: true}, inspect.Method{SampleSplit: true}, inspect.Method{Dependence: "local"}, inspect.Method{Dependence: "global"}) {
			n, p, kind := 3+random.IntN(8), []int{1, 1, 2, 3, 12}[random.IntN(5)], random.IntN(len(tinyKinds))
			values := make([]float64, n*p)
			for i := range values {
				values[i] = tinyKinds[kind](random.NormFloat64(), i/p >= n/2)
			}
			searches := append([]engine.Search{""}, Options{Method: method}.traits().Searches...)
			opts := Options{
				Method: method, Noise: []Noise{NoiseAuto, NoiseGaussian}[random.IntN(2)], Search: searches[random.IntN(len(searches))],
				Single: random.IntN(3) == 0, Difference: random.IntN(8) == 0, Runs: 100, Threads: 1,
			}
			if random.IntN(6) == 0 {
				opts.FalseAlarmRate = 0.05
			}
			if kind == 1 && (Options{Method: method}).traits().Poisson {
				opts.Noise = NoisePoisson
			}
			if opts.Check() != nil {
				continue
			}
			result, err := Detect(t.Context(), engine.TimeInRows(values, n, p), opts)
			if err == nil {
				err = checkSound(result)
			}
			if err != nil && !errors.Is(err, engine.ErrShape) {
				t.Errorf("%d × %d of kind %d, %#v, %+v: %v", n, p, kind, method, opts, err)
			}
		}
	}
}

func checkSound(result Result) error {
	for _, c := range result.Changes {
		inside := 0 <= c.Interval[0] && c.Interval[0] < c.Index && c.Index < c.Interval[1] && c.Interval[1] <= result.N
		covered := c.Confidence == [2]int{} || 0 < c.Confidence[0] && c.Confidence[0] <= c.Index && c.Index <= c.Confidence[1] && c.Confidence[1] < result.N
		if !inside || !covered || c.Sparsity < 1 || c.Sparsity > result.P {
			return fmt.Errorf("unsound change %+v", c)
		}
	}
	_, err := json.Marshal(result) // refuses NaN and infinities
	return err
}

func TestSingleEstimateWithNoEvidenceCountsASeries(t *testing.T) {
	x := engine.TimeInRows([]float64{1, 0, 1, 0, 1, 0, 1, 0, 2, 0, 1, 0, 1, 1, 1}, 5, 3)
	subset, _ := MethodNamed("subset")
	result, err := Detect(t.Context(), x, Options{Method: subset, Single: true})
	if err = cmp.Or(err, checkSound(result)); err != nil || len(result.Changes) != 1 {
		t.Errorf("got %+v, %v", result, err)
	}
}
