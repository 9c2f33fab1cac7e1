package inspect

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// falseAlarms counts the matrices of noise in which Detect, or Test under sample
// splitting, finds something.
func falseAlarms(t *testing.T, n, p, runs int, missing float64, opts Options) (alarms int) {
	d, rng := newDetector(t, n, p, opts), rand.New(rand.NewPCG(7, 7))
	for run := range runs {
		data := planted(t, uint64(run), n, p, 0, 0, 0)
		if missing > 0 {
			punch(data, missing, rng)
		}
		if opts.splits() {
			if alarm, err := d.Test(t.Context(), data.Matrix()); err != nil {
				t.Fatal(err)
			} else if alarm {
				alarms++
			}
		} else if len(must(t)(d.Detect(t.Context(), data.Matrix())).Changes) > 0 {
			alarms++
		}
	}
	return alarms
}

func TestCalibrationGivesItsRate(t *testing.T) {
	const n, p, rate = 30, 6, 0.2
	runs := cases(600)
	for _, opts := range []Options{{}, {Search: engine.Wild, Draws: 30}, {Search: engine.Narrowest, Scales: ones(p)}, {Dependence: Global}} {
		calibrate := Calibrate
		if opts.splits() {
			calibrate = CalibrateTest
		}
		var err error
		opts.Calibration, err = calibrate(t.Context(), n, p, opts, sim.MonteCarlo{Runs: runs, FalseAlarmRate: rate})
		if err != nil {
			t.Fatal(err)
		}
		got := float64(falseAlarms(t, n, p, runs, 0, opts)) / float64(runs)
		if standardError := math.Sqrt(2 * rate * (1 - rate) / float64(runs)); math.Abs(got-rate) > 3*standardError {
			t.Errorf("%s: the rate is %v", opts.Calibration.Settings, got)
		}
		opts.Lambda = 1
		if _, err := NewDetector(n, p, opts); !errors.Is(err, engine.ErrCalibration) {
			t.Errorf("another λ gave %v", err)
		}
	}
}

func TestShortSimulationHoldsItsRate(t *testing.T) {
	runs := cases(600)
	for _, c := range []struct {
		n, p    int
		missing float64
	}{{12, 5, 0}, {140, 160, 0}, {300, 10, 0.2}}[:cases(3)] {
		if alarms := falseAlarms(t, c.n, c.p, runs, c.missing, Options{}); float64(alarms) > float64(runs)*quickRate+2*math.Sqrt(float64(runs)*quickRate) {
			t.Errorf("%+v: %d false alarms in %d", c, alarms, runs)
		}
	}
}

func TestThresholdFactorMultiplies(t *testing.T) {
	m := planted(t, 1, 20, 3, 1, 3, 9).Matrix()
	usual, raised := must(t)(Detect(t.Context(), m, Options{})), must(t)(Detect(t.Context(), m, Options{ThresholdFactor: 64}))
	if raised.Threshold != 64*usual.Threshold || len(usual.Changes) != 1 || len(raised.Changes) != 0 {
		t.Errorf("%v above %v, and %v above %v", indices(usual), usual.Threshold, indices(raised), raised.Threshold)
	}
}

var study = flag.Bool("study", false, "measure the false-alarm rates in docs/inspect.md")

func TestFalseAlarmStudy(t *testing.T) {
	if !*study {
		t.Skip("takes minutes; run with -study -v")
	}
	percent := func(n, p, runs int, missing float64, opts Options) float64 {
		alarms := falseAlarms(t, n, p, runs, missing, opts)
		// The narrowest search's published threshold is known to fail once it is below √p.
		warned := opts.Search == engine.Narrowest && 4*math.Sqrt(math.Log(float64(n*p))) < math.Sqrt(float64(p))
		if !warned && alarms > ratetest.Bound(quickRate, runs) {
			t.Errorf("%d × %d with %v missing, %+v: %d false alarms in %d", n, p, missing, opts, alarms, runs)
		}
		return 100 * float64(alarms) / float64(runs)
	}
	for _, s := range [][2]int{{20, 5}, {60, 400}, {200, 100}, {1000, 1}, {20000, 5}, {2000, 200}, {500, 1000}} {
		n, p := s[0], s[1]
		t.Logf("%d × %d: binary %.1f%%, with gaps %.1f%%", n, p, percent(n, p, 1000, 0, Options{}), percent(n, p, 500, 0.2, Options{}))
		if n*p <= 24000 {
			t.Logf("\twild %.1f%%, narrowest %.1f%%", percent(n, p, 300, 0, Options{Search: engine.Wild}), percent(n, p, 300, 0, Options{Search: engine.Narrowest}))
		}
	}
}

func TestTestTellsAChangeFromNoise(t *testing.T) {
	for _, changes := range []int{0, 1} {
		if alarm, err := Test(t.Context(), planted(t, 1, 100, 20, changes, 3, 4).Matrix(), Options{}); err != nil || alarm != (changes > 0) {
			t.Errorf("with %d changes the test gave %t, %v", changes, alarm, err)
		}
	}
}
