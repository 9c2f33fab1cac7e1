package esac_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/sim"
)

// replay is a caller's noise that always gives the same matrix.
type replay []float64

func (r replay) Fill(dst []float64, _ int, _ *rand.Rand) { copy(dst, r) }
func (replay) String() string                            { return "replay" }

func calibration(t *testing.T, n, p int, opts esac.Options, mc sim.MonteCarlo) *engine.Calibration {
	t.Helper()
	c, err := esac.Calibrate(t.Context(), n, p, opts, mc)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// With one matrix for every run, each quantile is that matrix's peak.
func TestCalibrationFollowsAppendixB6(t *testing.T) {
	for seed := range rounds(6) {
		s := gaussian(seed, 150+200*int(seed%2), 30-5*int(seed))
		peaks := s.plain(esac.Options{}).Peaks()
		logN := math.Log(float64(s.n))
		want := slices.Clone(peaks)
		sparsity := func(k int) float64 { return math.Exp2(float64(len(peaks) - 1 - k)) }
		r := func(t float64) float64 { return max(t*math.Log(4*math.E*float64(s.p)*logN/(t*t)), 4*logN) }
		for k := 1; k < len(peaks); k++ {
			for other := 1; other < len(peaks); other++ {
				if (sparsity(k) <= logN) == (sparsity(other) <= logN) {
					want[k] = max(want[k], peaks[other]/r(sparsity(other))*r(sparsity(k)))
				}
			}
		}
		kerneltest.EachSet(t, func(t *testing.T) {
			got := calibration(t, s.n, s.p, esac.Options{}, sim.MonteCarlo{Runs: 10, FalseAlarmRate: 0.3, Noise: replay(s.values)}).Thresholds
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
				t.Errorf("seed %d: %v, want %v", seed, got, want)
			}
		})
	}
}

func TestCalibrationHoldsItsRate(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	const n, p, runs, rate = 60, 12, 2000, 0.15
	for _, kind := range []sim.Noise{sim.Gaussian{}, sim.StudentT{DF: 5}} {
		mc := sim.MonteCarlo{Runs: runs, FalseAlarmRate: rate, Noise: kind, Seed: 3}
		forTest, err := esac.CalibrateTest(t.Context(), n, p, esac.Options{}, mc)
		if err != nil {
			t.Fatal(err)
		}
		forSearch := calibration(t, n, p, esac.Options{}, mc)
		var alarms [2]float64
		for seed := range uint64(runs) {
			m := noise(seed, n, p, kind).matrix()
			if len(detect(t, m, esac.Options{Calibration: forSearch}).Changes) > 0 {
				alarms[0] += 1.0 / runs
			}
			if found, err := esac.Test(t.Context(), m, esac.Options{Calibration: forTest}); err != nil {
				t.Fatal(err)
			} else if found {
				alarms[1] += 1.0 / runs
			}
		}
		// Each of the three segments has a third of the rate, and they overlap.
		if min(alarms[0], alarms[1]) < rate/3-0.02 || max(alarms[0], alarms[1]) > rate+0.02 {
			t.Errorf("%v: the search and the test alarm at rates %v", kind, alarms)
		}
	}
}

func TestCalibratedPenaltyDetectsAndAnalyticOneLocates(t *testing.T) {
	const n, p = 120, 20
	mc := sim.MonteCarlo{Runs: 60, FalseAlarmRate: 0.1}
	c := calibration(t, n, p, esac.Options{Threads: 1}, mc)
	if again := calibration(t, n, p, esac.Options{Threads: 3}, mc); !reflect.DeepEqual(c, again) {
		t.Errorf("three threads gave %v, and one %v", again, c)
	}
	for seed := range rounds(12) {
		gaussian(seed, n, p).scatter(3, 60).agree(t, esac.Options{Calibration: c}, 1e-9)
	}
}

func TestCalibrationForSomethingElseIsRefusedByName(t *testing.T) {
	c := calibration(t, 30, 4, esac.Options{}, sim.MonteCarlo{Runs: 30, FalseAlarmRate: 0.1})
	m := gaussian(1, 30, 4).matrix()
	_, shape := esac.Detect(t.Context(), gaussian(1, 31, 4).matrix(), esac.Options{Calibration: c})
	_, seeding := esac.Detect(t.Context(), m, esac.Options{Calibration: c, Seeding: engine.Seeding{Density: 4}})
	_, purpose := esac.Test(t.Context(), m, esac.Options{Calibration: c})
	for mention, err := range map[string]error{"n = 30": shape, "density=4": seeding, "whole-interval": purpose} {
		if !errors.Is(err, engine.ErrCalibration) || !strings.Contains(err.Error(), mention) {
			t.Errorf("%v does not mention %q", err, mention)
		}
	}
}
