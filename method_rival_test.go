package hdcd_test

import (
	"errors"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func TestRivalsThroughTheFrontDoor(t *testing.T) {
	changed, _ := sim.Spec{N: 80, P: 10, Changes: sim.Evenly(80, 1, 4, 8), Seed: 1}.Generate()
	quiet, _ := sim.Spec{N: 80, P: 10, Seed: 1}.Generate()
	for _, method := range hdcd.Methods() {
		if _, rival := method.(*hdcd.Rival); !rival {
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
	for _, opts := range []hdcd.Options{{Method: hdcd.Rival{}}, {Method: hdcd.Rival{Name: "pilliat"}, Threshold: 2}, {Method: hdcd.Rival{Name: "l2"}, Threshold: -2}} {
		if err := opts.Check(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}
