package sparselik

import (
	"errors"
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func TestFalseAlarmRateHolds(t *testing.T) {
	const n, p, rate = 40, 16, 0.2
	runs := scaled(600)
	for _, c := range []struct {
		name            string
		opts            Options
		single          bool
		simulated, real sim.Noise
		atMost          bool
	}{
		{name: "normal"},
		{name: "single", single: true},
		{name: "heavy tails", simulated: sim.StudentT{DF: 4}, real: sim.StudentT{DF: 4}},
		{name: "known rate", opts: Options{Poisson: true}, simulated: sim.Poisson{Rate: 50}, real: sim.Poisson{Rate: 50}},
		{name: "rare counts", opts: Options{Poisson: true}, real: sim.Poisson{Rate: 0.05}, atMost: true},
		{name: "common counts", opts: Options{Poisson: true}, real: sim.Poisson{Rate: 1000}, atMost: true},
	} {
		calibrate := Calibrate
		if c.single {
			calibrate = CalibrateTest
		}
		var err error
		c.opts.Calibration, err = calibrate(t.Context(), n, p, c.opts, sim.MonteCarlo{Runs: runs, FalseAlarmRate: rate, Noise: c.simulated})
		if err != nil {
			t.Fatal(err)
		}
		alarms := 0
		for run := range uint64(runs) {
			data := generate(t, sim.Spec{N: n, P: p, Noise: c.real, Seed: run})
			c.opts.Seed = run
			if alarm, _ := Test(t.Context(), data.Matrix(), c.opts); alarm || !c.single && len(detect(t, data, c.opts).Changes) > 0 {
				alarms++
			}
		}
		errors := (float64(alarms)/float64(runs) - rate) / math.Sqrt(2*rate*(1-rate)/float64(runs))
		if errors > 3 || errors < -3 && !c.atMost || alarms == 0 {
			t.Errorf("%s: %d false alarms in %d runs, want a share of %v", c.name, alarms, runs, rate)
		}
	}
}

func TestCalibrationsServeOnlyTheirSettings(t *testing.T) {
	mc := sim.MonteCarlo{Runs: 20, Seed: 3}
	c, err := Calibrate(t.Context(), 30, 5, Options{Threads: 1}, mc)
	if err != nil {
		t.Fatal(err)
	}
	if again, err := Calibrate(t.Context(), 30, 5, Options{Threads: 3}, mc); err != nil || again.Thresholds[0] != c.Thresholds[0] {
		t.Errorf("three threads gave %v, %v, and one %v", again, err, c)
	}
	m := generate(t, sim.Spec{N: 30, P: 5}).Matrix()
	for _, opts := range []Options{{Poisson: true}, {Lambda2: 1}, {Scales: make([]float64, 5)}} {
		opts.Calibration = c
		if _, err := Detect(t.Context(), m, opts); !errors.Is(err, engine.ErrCalibration) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
	if _, err := Test(t.Context(), m, Options{Calibration: c}); !errors.Is(err, engine.ErrCalibration) {
		t.Errorf("Test gave %v", err)
	}
}
