package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// A layer is a noise that reworks the rows of another.
type layer interface {
	inner() Noise
	// start begins a draw of n rows, and returns the step that reworks each in turn.
	start(n, p int, rng *rand.Rand) func(row []float64)
}

// rowsOf returns a function that writes successive rows of one draw.
func rowsOf(noise Noise, n, p int, rng *rand.Rand) func(row []float64) {
	l, ok := noise.(layer)
	if !ok {
		noise = orGaussian(noise)
		return func(row []float64) { noise.Fill(row, p, rng) }
	}
	sources := sourcesOf(l, p)
	draw, rework := rowsOf(l.inner(), n, sources, rng), l.start(n, p, rng)
	return func(row []float64) {
		draw(row[:min(sources, len(row))])
		rework(row)
	}
}

func fillByRow(noise Noise, dst []float64, p int, rng *rand.Rand) {
	next := rowsOf(noise, len(dst)/max(p, 1), p, rng)
	for row := range slices.Chunk(dst, max(p, 1)) {
		next(row)
	}
}

// Spikes adds rare outliers of either sign to a noise.
type Spikes struct {
	Rate  float64 // the chance that a value is hit
	Size  float64 // zero means 10
	Noise Noise   // nil means Gaussian
}

// Fill implements [Noise].
func (s Spikes) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(s, dst, p, rng) }

func (s Spikes) String() string { return fmt.Sprintf("%v+spikes:%v:%v", s.inner(), s.Rate, s.size()) }
func (s Spikes) inner() Noise   { return orGaussian(s.Noise) }
func (s Spikes) size() float64  { return cmp.Or(s.Size, 10) }

func (s Spikes) check() error {
	return cmp.Or(
		require(s.Rate >= 0 && s.Rate <= 1, "the rate of spikes must be from 0 to 1, not %v", s.Rate),
		require(isFinite(s.Size), "the size of spikes must be finite, not %v", s.Size))
}

func (s Spikes) start(_, _ int, rng *rand.Rand) func([]float64) {
	return func(row []float64) {
		for j := range row {
			if rng.Float64() < s.Rate {
				row[j] += randomSign(rng, s.size())
			}
		}
	}
}

// AR makes each series of a noise a stationary first-order autoregression of
// the same variance: x[t] = c·x[t−1] + √(1 − c²)·noise[t].
type AR struct {
	Coefficient float64 // c, strictly between −1 and 1
	Noise       Noise   // nil means Gaussian
}

// Fill implements [Noise].
func (a AR) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(a, dst, p, rng) }

func (a AR) String() string { return fmt.Sprintf("%v+ar:%v", a.inner(), a.Coefficient) }
func (a AR) inner() Noise   { return orGaussian(a.Noise) }

func (a AR) check() error {
	return require(math.Abs(a.Coefficient) < 1, "the AR coefficient must be between -1 and 1, not %v", a.Coefficient)
}

func (a AR) start(int, int, *rand.Rand) func([]float64) {
	c := a.Coefficient
	innovation := math.Sqrt(1 - float64(c*c))
	var previous []float64
	return func(row []float64) {
		for j, x := range previous {
			row[j] = float64(c*x) + float64(innovation*row[j])
		}
		previous = append(previous[:0], row...)
	}
}

// CommonFactor mixes one Gaussian factor into every series of a noise, so that
// any two series of unit variance have the given correlation.
type CommonFactor struct {
	Correlation float64 // from 0 to 1
	Noise       Noise   // nil means Gaussian
}

// Fill implements [Noise].
func (f CommonFactor) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(f, dst, p, rng) }

func (f CommonFactor) String() string { return fmt.Sprintf("%v+factor:%v", f.inner(), f.Correlation) }
func (f CommonFactor) inner() Noise   { return orGaussian(f.Noise) }

func (f CommonFactor) check() error {
	return require(f.Correlation >= 0 && f.Correlation <= 1, "the common factor's correlation must be from 0 to 1, not %v", f.Correlation)
}

func (f CommonFactor) start(_, _ int, rng *rand.Rand) func([]float64) {
	common, own := math.Sqrt(f.Correlation), math.Sqrt(1-f.Correlation)
	return func(row []float64) {
		factor := float64(common * rng.NormFloat64())
		for j, x := range row {
			row[j] = factor + float64(own*x)
		}
	}
}

// Neighbours correlates the series of a noise with those beside them: series i and
// j of unit variance have the correlation ρ^|i−j|.
type Neighbours struct {
	Correlation float64 // ρ, strictly between −1 and 1
	Noise       Noise   // nil means Gaussian
}

// Fill implements [Noise].
func (b Neighbours) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(b, dst, p, rng) }

func (b Neighbours) String() string { return fmt.Sprintf("%v+neighbours:%v", b.inner(), b.Correlation) }
func (b Neighbours) inner() Noise   { return orGaussian(b.Noise) }

func (b Neighbours) check() error {
	return require(math.Abs(b.Correlation) < 1, "the correlation of neighbours must be between -1 and 1, not %v", b.Correlation)
}

func (b Neighbours) start(int, int, *rand.Rand) func([]float64) {
	own := math.Sqrt(1 - float64(b.Correlation*b.Correlation))
	return func(row []float64) {
		for j := 1; j < len(row); j++ {
			row[j] = float64(b.Correlation*row[j-1]) + float64(own*row[j])
		}
	}
}

// MixedUnits multiplies the series of a noise by 1, 10, 100, 1000, 0.001, 0.01
// and 0.1 in turn. A [Spec] multiplies its shifts likewise.
type MixedUnits struct {
	Noise Noise // nil means Gaussian
}

var units = [...]float64{1, 10, 100, 1000, 0.001, 0.01, 0.1}

// Fill implements [Noise].
func (m MixedUnits) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(m, dst, p, rng) }

func (m MixedUnits) String() string { return m.inner().String() + "+units" }
func (m MixedUnits) inner() Noise   { return orGaussian(m.Noise) }

func (MixedUnits) start(int, int, *rand.Rand) func([]float64) {
	return func(row []float64) {
		for j := range row {
			row[j] *= units[j%len(units)]
		}
	}
}

// unitOf returns what every MixedUnits in noise multiplies a series by.
func unitOf(noise Noise, series int) float64 {
	unit := 1.0
	for l, ok := noise.(layer); ok; l, ok = l.inner().(layer) {
		if _, mixed := l.(MixedUnits); mixed {
			unit *= units[series%len(units)]
		}
	}
	return unit
}

func randomSign(rng *rand.Rand, x float64) float64 {
	if rng.Uint64()&1 == 0 {
		return x
	}
	return -x
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
