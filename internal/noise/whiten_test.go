package noise

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/sim"
)

func TestWhitenLeavesWhiteNoise(t *testing.T) {
	for _, noise := range noises {
		t.Run(noise, func(t *testing.T) { checkWhite(t, whiten(t, generate(t, 2000, 8, noise).Matrix(), 1).Data) })
	}
}

func TestChangesDoNotCorruptTheEstimates(t *testing.T) {
	for _, c := range []struct {
		noise   string
		phi     float64
		factors int
	}{{"gaussian", 0, 0}, {"ar:0.6", 0.6, 0}, {"factor:0.5", 0, 1}} {
		white := whiten(t, generate(t, 600, 20, c.noise, sim.Evenly(600, 5, 20, 25)...).Matrix(), 1)
		scale := new(scratch).median(white.Scaling.Scales)
		if math.Abs(white.Autocorrelation-c.phi) > 0.08 || white.Factors != c.factors || math.Abs(scale-1) > 0.1 || white.Inflation > 1.2 {
			t.Errorf("%s: scale %.2f, and %+v", c.noise, scale, white.Findings)
		}
	}
}

func TestWhitenIsTheSameToTheBit(t *testing.T) {
	data := generate(t, 1100, 40, noises[len(noises)-1], sim.Evenly(1100, 2, 5, 9)...)
	for i := 7; i < len(data.Values); i += 97 {
		data.Values[i] = math.NaN()
	}
	all := func(x engine.Matrix) []float64 {
		values := make([]float64, len(data.Values))
		x.CopySeries(values, 0, data.P)
		return values
	}
	want := all(whiten(t, data.Matrix(), 1).Data)
	for i, v := range all(data.Matrix()) {
		if math.IsNaN(v) != math.IsNaN(want[i]) {
			t.Fatalf("value %d was %v, and is %v", i, v, want[i])
		}
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		if !floats.Same(all(whiten(t, engine.TimeInColumns(all(data.Matrix()), data.N, data.P), 3).Data), want) {
			t.Error("three threads on the transposed data differ from one")
		}
	})
}

// Whatever the values, the result must be fit for a method's sums.
func TestWhitenOnHostileSeries(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sizes := []float64{0, 5e-324, 1e-300, 1, 1, 1, 1e9, 1e300, math.MaxFloat64 / 8}
	pick := func() float64 { return sizes[rng.IntN(len(sizes))] * float64(1-2*rng.IntN(2)) }
	runs := 3000
	if testing.Short() {
		runs = 200
	}
	for run := range runs {
		n, p := 3+rng.IntN(1<<rng.IntN(8)), 1+rng.IntN(9)
		values := make([]float64, n*p)
		for x := range slices.Chunk(values, n) {
			level, noise, events, coarse := pick(), pick(), rng.Float64()*rng.Float64()*0.4, rng.IntN(3) == 0
			for row := range x {
				e := clamp(rng.NormFloat64(), 3)
				if coarse {
					e = math.Round(e / 2)
				}
				if x[row] = level + noise*e; rng.Float64() < events {
					x[row] = []float64{math.NaN(), pick(), x[row]}[rng.IntN(3)]
				} else if rng.Float64() < events/4 {
					level = pick()
				}
			}
		}
		white := whiten(t, engine.TimeInColumns(values, n, p), 1)
		if !(white.Margin >= 1 && finite(white.Margin)) {
			t.Fatalf("run %d: the margin is %v", run, white.Margin)
		}
		for j := range p {
			for row, v := range column(white.Data, j) {
				if white.Scales[j] > 0 && !math.IsNaN(values[j*n+row]) && !(math.Abs(v) < 1e10) || !finite(white.Scaling.Scales[j]) {
					t.Fatalf("run %d, series %d, row %d: %v at scale %v from %v", run, j, row, v, white.Scaling.Scales[j], values[j*n:][:n])
				}
			}
		}
	}
}

func TestWhitenErrors(t *testing.T) {
	data := generate(t, 50, 4, "gaussian")
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := Whiten(stopped, data.Matrix(), 1); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
	data.Values[30*4], data.Values[9*4+2] = math.Inf(1), math.Inf(-1)
	_, err := Whiten(t.Context(), data.Matrix(), 1)
	if bad, ok := errors.AsType[*engine.DataError](err); !ok || bad.Row != 9 || bad.Series != 2 || !errors.Is(err, engine.ErrInfinite) {
		t.Errorf("infinities gave %v", err)
	}
}

// The pilot's closed form must equal a least-squares fit of the filtered step.
func TestPilotGainIsLeastSquares(t *testing.T) {
	u := generate(t, 60, 1, "ar:0.7", sim.Change{Index: 25, Sparsity: 1, Size: 3}).Values
	s := new(scratch).newPilot(u, nil)
	const start, split, end, phi = 4, 25, 55, 0.7
	var filtered, regressor []float64
	for row := start + 1; row < end; row++ {
		step := func(row int) float64 { return float64(min(max(row-split+1, 0), 1)) }
		filtered, regressor = append(filtered, u[row]-phi*u[row-1]), append(regressor, step(row)-phi*step(row-1))
	}
	floats.AddConst(-total(regressor)/float64(len(regressor)), regressor)
	want := square(floats.Dot(filtered, regressor)) / floats.Dot(regressor, regressor)
	if got := s.gain(start, split, end, phi); math.Abs(got-want) > 1e-9*want {
		t.Errorf("the gain is %v, not %v", got, want)
	}
}

func TestWhitenWhereDifferencesOverflow(t *testing.T) {
	data := generate(t, 400, 1, "gaussian", sim.Change{Index: 200, Sparsity: 1, Size: 2})
	want := column(whiten(t, data.Matrix(), 1).Data, 0)
	floats.Scale(0x1p1019, data.Values)
	if got := column(whiten(t, data.Matrix(), 1).Data, 0); !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("it begins %v, not %v", got[:3], want[:3])
	}
}

func TestReleasedMemoryLeavesNoTrace(t *testing.T) {
	x := generate(t, 300, 12, noises[len(noises)-1]).Matrix()
	want := whiten(t, x, 1)
	for range 3 { // a pool may drop what it is given
		other := whiten(t, generate(t, 350, 14, "factor:0.5").Matrix(), 1)
		for _, buffer := range [][]float64{other.stage.values, other.stage.contrasts, other.stage.workers[0].first, other.stage.workers[0].second} {
			floats.AddConst(math.NaN(), buffer[:cap(buffer)])
		}
		other.Close()
		if got := whiten(t, x, 1); got.Margin != want.Margin || !slices.Equal(got.stage.values, want.stage.values) {
			t.Fatal("the whitened data differs")
		}
	}
}

// Series that differ only in where their gaps lie have one checksum.
func TestCopiesAmongSeriesThatLookAlike(t *testing.T) {
	values, gap := generate(t, 99, 1, "gaussian").Values, []float64{math.NaN()}
	x := engine.TimeInColumns(slices.Concat(gap, values, values, gap, values, gap), 100, 3)
	if copies := whiten(t, x, 1).Copies; !slices.Equal(copies, []Copy{{Series: 2, Original: 1}}) {
		t.Errorf("found %v", copies)
	}
}

func TestInflationDoesNotDependOnTheUnits(t *testing.T) {
	inflated := 0
	for p := 20; p < 40; p++ {
		data := generate(t, 200, p, "ar:-0.4")
		floats.Scale(3, data.Values[110*p:]) // so that many values are clipped
		want := whiten(t, data.Matrix(), 1).Inflation
		floats.Scale(3, data.Values)
		if got := whiten(t, data.Matrix(), 1).Inflation; math.Abs(got-want) > 1e-9 {
			t.Errorf("%d series: it is %v, and %v in other units", p, want, got)
		}
		inflated += oneIf(want > 1)
	}
	if inflated == 0 {
		t.Error("no data set had any inflation")
	}
}
