package hdcd

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

func TestSparseLikelihoodOnCounts(t *testing.T) {
	data, err := sim.Spec{N: 60, P: 6, Noise: sim.Poisson{Rate: 4}, Changes: []sim.Change{{Index: 25, Series: []int{2}, Shifts: []float64{20}}}}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	data.Values[40] = math.NaN()
	for _, single := range []bool{false, true} {
		// This is how hdcd calibrate asks for counts.
		opts := Options{Method: sparselik.Method{}, Noise: NoiseGaussian, Single: single, Runs: 100}
		saved, err := Calibrate(t.Context(), data.N, data.P, opts, sim.Poisson{})
		if err != nil {
			t.Fatal(err)
		}
		opts.Noise = NoisePoisson
		byRate, byCalibration := opts, opts
		byRate.FalseAlarmRate, byCalibration.Calibration = 0.01, saved
		for _, opts := range []Options{byRate, byCalibration} {
			got, err := Detect(t.Context(), data.Matrix(), opts)
			if err != nil || !slices.Equal(got.Indices(), []int{25}) {
				t.Fatalf("%+v gave %v, %v", opts, got.Changes, err)
			}
			if top := got.Changes[0].Series[0]; top.Column != 2 || math.Abs(top.Shift-20) > 2 {
				t.Errorf("the main series is %+v, want a shift of 20 in series 2", top)
			}
		}
		opts.Threshold = 1e6
		if got, err := Detect(t.Context(), data.Matrix(), opts); err != nil || len(got.Changes) > 0 {
			t.Errorf("a huge threshold gave %v, %v", got.Changes, err)
		}
	}
	data.Values[7] = 0.5
	if _, err := Detect(t.Context(), data.Matrix(), Options{Method: sparselik.Method{}, Noise: NoisePoisson}); !errors.Is(err, engine.ErrCount) {
		t.Errorf("half a count gave %v", err)
	}
}

// The paper's critical value alarms on about one of these data sets in ten.
func TestSparseLikelihoodHoldsItsRateOnWhitenedData(t *testing.T) {
	const runs = 200
	var alarms [2]int
	for seed := range uint64(runs) {
		data, err := sim.Spec{N: 120, P: 16, Seed: seed}.Generate()
		if err != nil {
			t.Fatal(err)
		}
		for i, rate := range []float64{0, 0.2} {
			got, err := Detect(t.Context(), data.Matrix(), Options{Method: sparselik.Method{}, Noise: NoiseAuto, FalseAlarmRate: rate})
			if err != nil {
				t.Fatal(err)
			}
			alarms[i] += min(1, len(got.Changes))
		}
	}
	if alarms[0] > 5 || alarms[1] > runs/5 || alarms[1] <= alarms[0] {
		t.Errorf("%d false alarms in %d runs at the default rate, and %d at 0.2", alarms[0], runs, alarms[1])
	}
}
