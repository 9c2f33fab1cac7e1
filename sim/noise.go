package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"

	"github.com/hdcd-go/hdcd/engine"
)

// Noise is a source of data with no change. Give this package's noises by value.
//
// A caller's own Noise must be safe for concurrent use. Nested in one of this
// package's noises, or streamed, it is asked for one row at a time.
type Noise interface {
	// Fill overwrites dst with one draw: whole rows of p values, time in rows.
	Fill(dst []float64, p int, rng *rand.Rand)
	// String names the noise in saved calibrations.
	String() string
}

// Gaussian is independent standard normal noise.
type Gaussian struct{}

// Fill implements [Noise].
func (Gaussian) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := range dst {
		dst[i] = rng.NormFloat64()
	}
}

func (Gaussian) String() string { return "gaussian" }

// Uniform is independent uniform noise of mean 0 and variance 1.
type Uniform struct{}

// Fill implements [Noise].
func (Uniform) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := range dst {
		dst[i] = math.Sqrt(12) * (rng.Float64() - 0.5)
	}
}

func (Uniform) String() string { return "uniform" }

// Exponential is independent exponential noise, centred, of variance 1.
type Exponential struct{}

// Fill implements [Noise].
func (Exponential) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := range dst {
		dst[i] = rng.ExpFloat64() - 1
	}
}

func (Exponential) String() string { return "exponential" }

// StudentT is independent Student t noise with DF > 0 degrees of freedom. It is
// not rescaled: its variance is DF/(DF − 2).
type StudentT struct{ DF float64 }

// Fill implements [Noise], by Bailey's polar method.
func (t StudentT) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := 0; i < len(dst); {
		u, v := 2*rng.Float64()-1, 2*rng.Float64()-1
		if w := float64(u*u) + float64(v*v); w > 0 && w < 1 {
			dst[i] = u * math.Sqrt(t.DF*math.Expm1(-2/t.DF*math.Log(w))/w)
			i++
		}
	}
}

func (t StudentT) String() string { return fmt.Sprintf("t:%v", t.DF) }

func (t StudentT) check() error {
	return require(t.DF > 0 && !math.IsInf(t.DF, 0), "Student t noise needs degrees of freedom above 0, not %v", t.DF)
}

// CheckNoise reports a parameter out of range in noise or in what it nests, or a
// pointer that cannot serve. The error wraps [engine.ErrOption].
func CheckNoise(noise Noise) error {
	switch noise.(type) {
	case *Poisson, *MixedUnits: // a Spec knows these by their types
		return require(false, "give the noise by value, not as a %T", noise)
	}
	if v := reflect.ValueOf(noise); v.Kind() == reflect.Pointer && v.IsNil() {
		return require(false, "the noise is a nil %T", noise)
	}
	if c, ok := noise.(interface{ check() error }); ok {
		if err := c.check(); err != nil {
			return err
		}
	}
	if l, ok := noise.(layer); ok {
		return CheckNoise(l.inner())
	}
	return nil
}

func require(ok bool, format string, args ...any) error {
	if ok {
		return nil
	}
	return fmt.Errorf("%w: %s", engine.ErrOption, fmt.Sprintf(format, args...))
}

func orGaussian(noise Noise) Noise {
	if noise == nil {
		return Gaussian{}
	}
	return noise
}
