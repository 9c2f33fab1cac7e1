package sparselik

import (
	"flag"
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

var full = flag.Bool("full", false, "rerun the paper's studies at full size, which takes minutes")

// runsOf returns how many runs a study gets.
func runsOf(t *testing.T, quick, whole int) int {
	if testing.Short() {
		t.Skip("simulates large matrices")
	}
	if *full {
		return whole
	}
	return quick
}

func TestTableI(t *testing.T) {
	runs := runsOf(t, 100, 2000)
	for i, row := range []struct {
		v         int
		published [2]float64 // within 3, and within 10
	}{{3, [2]float64{0.511, 0.801}}, {500, [2]float64{0.177, 0.339}}, {5, [2]float64{0.466, 0.740}},
		{10, [2]float64{0.393, 0.645}}, {22, [2]float64{0.319, 0.553}}, {50, [2]float64{0.244, 0.462}}} {
		if i == 2 && !*full {
			break
		}
		var within [2]float64
		d, _ := NewDetector(500, 500, Options{Threads: 1})
		for run := range runs {
			spec := sim.Spec{N: 500, P: 500, Changes: []sim.Change{sim.Decaying(200, row.v, 0.8, 0.5)}, Seed: uint64(i*runs + run)}
			got, err := d.Locate(t.Context(), generate(t, spec).Matrix())
			if err != nil {
				t.Fatal(err)
			}
			for k, distance := range []int{3, 10} {
				within[k] += sim.F1([]int{200}, indices(got), distance) / float64(runs)
			}
		}
		t.Logf("V = %d: %.3f, published %.3f", row.v, within, row.published)
		for k, want := range row.published {
			if math.Abs(within[k]-want) > 3*math.Sqrt(want*(1-want)*(1/float64(runs)+0.001)) {
				t.Errorf("V = %d: %.3f is over three standard errors from %v", row.v, within[k], want)
			}
		}
	}
}

// tableIISpec has changes in 40 series, which start offset further on each time.
func tableIISpec(sizes [3]float64, offset int) sim.Spec {
	spec := sim.Spec{N: 2000, P: 200}
	for i, size := range sizes {
		spec.Changes = append(spec.Changes, sim.Decaying(500*(i+1), 40, size, 0.5))
		for j := range 40 {
			spec.Changes[i].Series[j] += i * offset
		}
	}
	return spec
}

// threeChanges returns how often 0 to 5 or more changes were found, and the mean
// and deviation of the adjusted Rand index.
func threeChanges(t *testing.T, spec sim.Spec, runs int) (counts [6]int, mean, deviation float64) {
	for range runs {
		spec.Seed++
		data := generate(t, spec)
		found := indices(detect(t, data, Options{Threads: 1}))
		counts[min(len(found), 5)]++
		index := sim.AdjustedRand(data.Indices(), found, data.N)
		mean, deviation = mean+index/float64(runs), deviation+index*index/float64(runs)
	}
	return counts, mean, math.Sqrt(deviation - mean*mean)
}

func TestTableII(t *testing.T) {
	runs := runsOf(t, 15, 400)
	for i, row := range []struct {
		r         float64
		k         int
		published float64
	}{{0.6, 0, 0.91}, {0.4, 0, 0.74}, {0.6, 20, 0.91}, {0.4, 20, 0.74}, {0.6, 40, 0.91}, {0.4, 40, 0.75}} {
		if i == 2 && !*full {
			break
		}
		rising := tableIISpec([3]float64{row.r, 2 * row.r, 3 * row.r}, row.k)
		rising.Seed = uint64(i * runs)
		counts, mean, deviation := threeChanges(t, rising, runs)
		t.Logf("r = %v, k = %d, sizes r, 2r, 3r: counts %v, ARI %.3f, published %v", row.r, row.k, counts, mean, row.published)
		if math.Abs(mean-row.published) > 3*deviation*math.Sqrt(1/float64(runs)+0.01) {
			t.Errorf("r = %v, k = %d: ARI %.3f is over three standard errors from %v", row.r, row.k, mean, row.published)
		}
		if *full {
			counts, mean, _ = threeChanges(t, tableIISpec([3]float64{row.r, row.r, row.r}, row.k), runs/4)
			t.Logf("r = %v, k = %d, sizes r, r, r: counts %v, ARI %.3f", row.r, row.k, counts, mean)
		}
	}
}

// The paper's critical value is not tied to a false-alarm rate. This measures one.
func TestFalseAlarmsAtFive(t *testing.T) {
	if !*full {
		t.Skip("needs -full")
	}
	const runs = 300
	for _, shape := range [][2]int{{50, 20}, {200, 100}, {2000, 200}} {
		for _, noise := range []sim.Noise{sim.Gaussian{}, sim.Poisson{Rate: 0.05}, sim.Poisson{Rate: 100}} {
			alarms := 0
			for run := range uint64(runs) {
				data := generate(t, sim.Spec{N: shape[0], P: shape[1], Noise: noise, Seed: run})
				alarms += min(1, len(detect(t, data, Options{Poisson: noise != sim.Gaussian{}, Seed: run, Threads: 1}).Changes))
			}
			t.Logf("%v, %v: %.2f", shape, noise, float64(alarms)/runs)
			if alarms > runs*3/4 {
				t.Errorf("%v, %v: %d false alarms in %d runs", shape, noise, alarms, runs)
			}
		}
	}
}
