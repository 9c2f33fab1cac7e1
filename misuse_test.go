package hdcd_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sparselik"
)

type detector[Result any] interface {
	Detect(context.Context, engine.Matrix) (Result, error)
	Locate(context.Context, engine.Matrix) (Result, error)
	Test(context.Context, engine.Matrix) (bool, error)
	Close()
}

func refusesEveryCall[Result any](t *testing.T, detectors ...detector[Result]) {
	x := engine.TimeInRows([]float64{1, 2, 4, 3}, 4, 1)
	for _, d := range detectors {
		_, detecting := d.Detect(t.Context(), x)
		_, locating := d.Locate(t.Context(), x)
		_, testing := d.Test(t.Context(), x)
		d.Close()
		for _, err := range []error{detecting, locating, testing} {
			if !errors.Is(err, engine.ErrOption) {
				t.Errorf("a %T that was not made gave %v", d, err)
			}
		}
	}
}

func TestDetectorsThatWereNotMadeReturnErrors(t *testing.T) {
	refusesEveryCall[esac.Result](t, new(esac.Detector), (*esac.Detector)(nil))
	refusesEveryCall[inspect.Result](t, new(inspect.Detector), (*inspect.Detector)(nil))
	refusesEveryCall[sparselik.Result](t, new(sparselik.Detector), (*sparselik.Detector)(nil))
}

type onlyGaps struct{}

func (onlyGaps) String() string { return "only gaps" }

func (onlyGaps) Fill(dst []float64, _ int, _ *rand.Rand) {
	for i := range dst {
		dst[i] = math.NaN()
	}
}

func TestNoMethodCalibratesOnNoiseWithoutValues(t *testing.T) {
	for _, m := range hdcd.Methods() {
		_, err := hdcd.Calibrate(t.Context(), 20, 3, hdcd.Options{Method: m, Runs: 5, Threads: 2}, onlyGaps{})
		if !errors.Is(err, engine.ErrOption) || !strings.Contains(err.Error(), "NaN") {
			t.Errorf("%v gave %v", m, err)
		}
	}
}
