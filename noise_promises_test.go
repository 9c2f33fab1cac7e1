package hdcd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

var factorAR = sim.CommonFactor{Correlation: 0.5, Noise: sim.AR{Coefficient: 0.6}}

// seeds is fewer with -short.
func seeds(count uint64) uint64 {
	if testing.Short() {
		return 1
	}
	return count
}

func TestAHugeShiftStaysInItsSeries(t *testing.T) {
	noises := []sim.Noise{sim.CommonFactor{Correlation: 0.6}, factorAR, sim.CommonFactor{Correlation: 0.5, Noise: sim.AR{Coefficient: 0.99}}}
	for _, shape := range [][2]int{{300, 6}, {400, 24}} {
		n, p := shape[0], shape[1]
		for _, noise := range noises {
			for seed := range seeds(8) {
				for _, c := range []struct{ size, gaps float64 }{{1e2, 0}, {1e6, 0}, {1e4, 0.1}} {
					data := generate(t, sim.Spec{N: n, P: p, Noise: noise, Changes: []sim.Change{step(n/2, 1, c.size)}, Seed: seed})
					rng := rand.New(rand.NewPCG(seed, 5))
					for i := range data.Values {
						if rng.Float64() < c.gaps && i != n/2*p+1 && i != (n/2-1)*p+1 {
							data.Values[i] = math.NaN()
						}
					}
					what, result := fmt.Sprint(shape, noise, seed, c), detect(t, data, Options{})
					if wantIndices(t, what, result, n/2); len(result.Changes) == 1 {
						if named := result.Changes[0].Series; len(named) != 1 || named[0].Column != 1 {
							t.Errorf("%s: named %v", what, named)
						}
					}
				}
			}
		}
	}
}

// eachSetting runs a check for every method, on a few shapes and seeds.
func eachSetting(t *testing.T, check func(t *testing.T, spec sim.Spec, opts Options)) {
	for _, method := range []Method{esac.Method{}, inspect.Method{}, sparselik.Method{}} {
		shapes, count := [][2]int{{100, 5}, {200, 23}, {80, 100}}, seeds(9)
		if method == (inspect.Method{}) { // it simulates a threshold in every call
			shapes, count = shapes[:1], seeds(3)
		}
		for _, shape := range shapes {
			for seed := range count {
				t.Run(fmt.Sprint(method, shape, seed), func(t *testing.T) {
					check(t, sim.Spec{N: shape[0], P: shape[1], Seed: seed}, Options{Method: method})
				})
			}
		}
	}
}

func TestASpikeNeitherMakesNorMovesAChange(t *testing.T) {
	eachSetting(t, func(t *testing.T, spec sim.Spec, opts Options) {
		n, rng := spec.N, rand.New(rand.NewPCG(spec.Seed, 1))
		spec.Noise = []sim.Noise{sim.Gaussian{}, sim.CommonFactor{Correlation: 0.5}, factorAR}[spec.Seed%3]
		spec.Changes = []sim.Change{step(n/2, 0, 16)}
		for _, row := range []int{0, 1, n / 4, n/2 - 3, n/2 - 2, n/2 + 1, n/2 + 2, n - 2, n - 1} {
			data := generate(t, spec)
			size := []float64{8, -8, 50, -50, 1e6, -1e6}[rng.IntN(6)]
			j := rng.IntN(2)
			data.Values[row*data.P+j] += size
			wantIndices(t, fmt.Sprint("a spike of ", size, " in row ", row, " of series ", j, spec.Noise), detect(t, data, opts), n/2)
		}
	})
}

func TestACopyMovesNoChange(t *testing.T) {
	eachSetting(t, func(t *testing.T, spec sim.Spec, opts Options) {
		spec.Noise = []sim.Noise{sim.Gaussian{}, sim.CommonFactor{Correlation: 0.5}, factorAR}[spec.Seed%3]
		spec.Changes = sim.Evenly(spec.N, 2, 2, 2)
		data := generate(t, spec)
		want := detect(t, data, opts).Indices()
		for _, j := range []int{data.Changes[0].Series[0], data.P - 1} {
			copied := sim.Data{N: data.N, P: data.P + 1}
			for row := range slices.Chunk(data.Values, data.P) {
				copied.Values = append(append(copied.Values, row...), row[j])
			}
			wantIndices(t, fmt.Sprint("with a copy of ", j), detect(t, copied, opts), want...)
		}
	})
}

func TestNoiselessStepsAreExact(t *testing.T) {
	eachSetting(t, func(t *testing.T, spec sim.Spec, opts Options) {
		rng := rand.New(rand.NewPCG(spec.Seed, 2))
		first := 2 + rng.IntN(spec.N/2-4)
		second := spec.N/2 + rng.IntN(spec.N/2-1)
		for _, noisy := range []bool{false, true} {
			data := generate(t, spec)
			if !noisy {
				clear(data.Values)
			}
			size := math.Pow(10, float64(rng.IntN(19)-9))
			edit(data, 0, func(row int, _ float64) float64 { return size * float64(min(row/first, 1)) })
			edit(data, 1, func(row int, _ float64) float64 { return 7 - float64(min(row/second, 1)) })
			wantIndices(t, fmt.Sprint("beside noisy series: ", noisy), detect(t, data, opts), first, second)
		}
	})
}

func TestALargeChangeAlongAFactorIsFound(t *testing.T) {
	eachSetting(t, func(t *testing.T, spec sim.Spec, opts Options) {
		spec.Noise = []sim.Noise{sim.CommonFactor{Correlation: 0.5}, sim.CommonFactor{Correlation: 0.9}, factorAR}[spec.Seed%3]
		for _, size := range []float64{5, 20, 1e5} {
			data, index := generate(t, spec), spec.N*3/5
			for j := range data.P {
				edit(data, j, func(row int, v float64) float64 { return v + size*float64(row/index) })
			}
			if found := detect(t, data, opts).Indices(); sim.F1([]int{index}, found, int(10/size)) != 1 {
				t.Errorf("%v: a step of %v at %d gave %v", spec.Noise, size, index, found)
			}
		}
	})
}

func TestFarLouderNoiseIsSeldomAChange(t *testing.T) {
	for _, gain := range []float64{10, 100, 1e5} {
		found := 0
		for seed := range seeds(10) {
			data := generate(t, sim.Spec{N: 1000, P: 8, Seed: seed})
			edit(data, 1, func(row int, v float64) float64 { return v * math.Pow(gain, float64(min(row/701, 1))) })
			found += len(detect(t, data, Options{}).Changes)
		}
		if found > 2 {
			t.Errorf("noise that grew %v times made %d changes in ten runs", gain, found)
		}
	}
}

// A quick factor over slow noise suits no one filter, and its misfit looks like more factors.
func TestAQuickFactorOverSlowNoise(t *testing.T) {
	noise := sim.CommonFactor{Correlation: 0.5, Noise: sim.AR{Coefficient: 0.9}}
	for _, seed := range []uint64{12, 39, 44, 67}[:seeds(4)] {
		result := detect(t, generate(t, sim.Spec{N: 100, P: 1000, Noise: noise, Seed: seed}), Options{})
		if len(result.Changes) > 0 || result.NoiseReport.Factors != 1 {
			t.Errorf("seed %d: found %v, and %v", seed, result.Indices(), result.NoiseReport)
		}
	}
}
