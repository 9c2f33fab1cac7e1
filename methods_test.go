package hdcd_test

import (
	"errors"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/baseline"
	"github.com/hdcd-go/hdcd/sim"
)

func TestRivalsThroughTheFrontDoor(t *testing.T) {
	changed, _ := sim.Spec{N: 80, P: 10, Changes: sim.Evenly(80, 1, 4, 8), Seed: 1}.Generate()
	quiet, _ := sim.Spec{N: 80, P: 10, Seed: 1}.Generate()
	for _, method := range hdcd.Methods() {
		if _, rival := method.(*baseline.Rival); !rival {
			continue
		}
		for _, opts := range []hdcd.Options{{}, {Noise: hdcd.NoiseGaussian}, {Single: true}} {
			opts.Method, opts.Runs, opts.FalseAlarmRate = method, 150, 0.005
			got, err := hdcd.Detect(t.Context(), changed.Matrix(), opts)
			if err != nil || sim.F1(changed.Indices(), got.Indices(), 1) != 1 {
				t.Errorf("%+v: changes at %v, error %v", opts, got.Indices(), err)
			}
		}
		got, err := hdcd.Detect(t.Context(), quiet.Matrix(), hdcd.Options{Method: method, Noise: hdcd.NoiseGaussian, Single: true, Runs: 50})
		if err != nil || len(got.Changes) != 1 || len(got.Warnings) != 1 {
			t.Errorf("%v on noise: want one doubtful change, got %+v, error %v", method, got, err)
		}
	}
	for _, opts := range []hdcd.Options{{Method: named(t, "pilliat"), Threshold: 2}, {Method: named(t, "l2"), Threshold: -2}} {
		if err := opts.Check(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}

func named(t *testing.T, name string) hdcd.Method {
	method, err := hdcd.MethodNamed(name)
	if err != nil {
		t.Fatal(err)
	}
	return method
}

func TestAnUnknownMethodIsRefused(t *testing.T) {
	if _, err := hdcd.MethodNamed("l3"); !errors.Is(err, engine.ErrOption) {
		t.Errorf("got %v", err)
	}
}

func TestThresholdFactorMovesEveryMethodsThreshold(t *testing.T) {
	data, _ := sim.Spec{N: 80, P: 10, Changes: sim.Evenly(80, 1, 4, 8), Seed: 1}.Generate()
	for _, method := range hdcd.Methods() {
		for _, noise := range []hdcd.Noise{hdcd.NoiseAuto, hdcd.NoiseGaussian} {
			opts := hdcd.Options{Method: method, Noise: noise, Runs: 20}
			plain, err := hdcd.Detect(t.Context(), data.Matrix(), opts)
			opts.ThresholdFactor = 1e4
			raised, errRaised := hdcd.Detect(t.Context(), data.Matrix(), opts)
			if err != nil || errRaised != nil || len(plain.Changes) == 0 || len(raised.Changes) > 0 {
				t.Errorf("%v, %v: %v and then %v; errors %v, %v", method, noise, plain.Indices(), raised.Indices(), err, errRaised)
			}
		}
	}
}
