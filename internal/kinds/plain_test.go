package kinds

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// These tests transcribe each formula apart from the fast code.

func plainShape(s shape, origin, row int) float64 {
	switch s.form {
	case hinge:
		return float64(max(0, row-s.from+1))
	case ramp:
		return float64(max(0, min(row-s.from+1, s.to-s.from)))
	}
	return math.Pow(float64(row-origin), 2)
}

// plainFit regresses the weighted cosine coefficients of the block means on those of a line and a shape.
func plainFit(t *testing.T, x []float64, g grid, s shape, noise int) (slope, size, left float64) {
	transformed := func(value func(row int) float64) (coefficients []float64) {
		for k := 1; k < g.blocks; k++ {
			sum := 0.0
			for i := range g.blocks {
				for row := g.edge(i); row < g.edge(i+1); row++ {
					sum += value(row) / float64(g.edge(i+1)-g.edge(i)) * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(g.blocks))
				}
			}
			coefficients = append(coefficients, sum*math.Sqrt(2/float64(g.blocks)*g.weights[k][noise]))
		}
		return coefficients
	}
	design, y := mat.NewDense(g.blocks-1, 2, nil), mat.NewVecDense(g.blocks-1, transformed(func(row int) float64 { return x[row] }))
	design.SetCol(0, transformed(func(row int) float64 { return float64(row) }))
	design.SetCol(1, transformed(func(row int) float64 { return plainShape(s, g.start, row) }))
	var solution, rest mat.VecDense
	if err := solution.SolveVec(design, y); err != nil {
		t.Fatal(err)
	}
	rest.MulVec(design, &solution)
	rest.SubVec(y, &rest)
	return solution.AtVec(0), solution.AtVec(1), mat.Dot(&rest, &rest)
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-8*(1+math.Abs(want)) }

func TestAFitIsGeneralisedLeastSquares(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		rng, w := rand.New(rand.NewPCG(1, 2)), new(worker)
		for _, n := range []int{19, 33, 50, 211} {
			x := make([]float64, n)
			for row := range x {
				x[row] = 100 + 0.3*float64(row) + 0.2*float64(max(0, row-n/2)) + rng.NormFloat64()
			}
			var f frame
			if !w.read(&f, &series{end: n, spacing: 1, noise: exact}, x, 2, n/2, n-1) {
				t.Fatalf("%d rows are too few", n)
			}
			for _, s := range []shape{bendAt(n / 2), stepAt(n / 3), {ramp, n / 3, n/2 + 2}, {form: parabola}} {
				for noise := range noises {
					f.first, f.last = noise, noise
					got := w.fit(&f, s)
					slope, size, left := plainFit(t, x, f.grid, s, noise)
					if deviance := float64(f.blocks-2) * math.Log(left*f.tolls[noise]); !near(got.slope, slope) || !near(got.size, size) || !near(got.deviance, deviance) {
						t.Errorf("%d rows, %+v, noise %d: got %+v, want %v, %v and %v", n, s, noise, got, slope, size, deviance)
					}
				}
			}
		}
	})
}

func TestTheTapsAreAHingeLessItsLine(t *testing.T) {
	// Σ max(0, u − k) x_u has, once a line is removed, half the taps.
	rng := rand.New(rand.NewPCG(1, 2))
	blocks := make([]float64, 30)
	for i := range blocks {
		blocks[i] = rng.NormFloat64()
	}
	var hinged [span]float64
	var mean, slope, spread float64
	for i := range hinged {
		u := float64(i) - (span-1)/2.0
		hinged[i] = max(0, u)
		mean, slope, spread = mean+hinged[i]/span, slope+u*hinged[i], spread+u*u
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		got := make([]float64, len(blocks)-span+1)
		contrasts(got, blocks)
		for first := range got {
			var product, energy float64
			for i, h := range hinged {
				h -= mean + slope/spread*(float64(i)-(span-1)/2.0)
				product, energy = product+h*blocks[first+i], energy+h*h
			}
			if want := product / math.Sqrt(energy); !near(got[first]/math.Sqrt(tapEnergy), want) {
				t.Errorf("window %d: got %v, want %v", first, got[first]/math.Sqrt(tapEnergy), want)
			}
		}
	})
}

func TestRanksAreNearlyThoseOfASortAndBreakTies(t *testing.T) {
	const n = 2000
	rng := rand.New(rand.NewPCG(1, 2))
	jumps := make([]float64, n)
	for i := range jumps {
		jumps[i] = rng.NormFloat64() / rng.Float64() * float64(i%2)
	}
	sizes, got := make([]float64, n), slices.Clone(jumps)
	for i, jump := range jumps {
		sizes[i] = math.Abs(jump)
	}
	slices.Sort(sizes)
	toRanks(got)
	for i, jump := range jumps {
		smaller, _ := slices.BinarySearch(sizes, math.Abs(jump))
		if want := float64(smaller)/n - 0.5; jump != 0 && math.Abs(got[i]-want) > 0.01 || jump == 0 && got[i] > 0 {
			t.Fatalf("%v has the rank %v, not %v", jump, got[i], want)
		}
	}
	if distinct := len(slices.Compact(slices.Sorted(slices.Values(got)))); distinct != n {
		t.Errorf("%d of %d ranks are distinct", distinct, n)
	}
}
