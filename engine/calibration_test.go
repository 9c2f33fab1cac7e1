package engine_test

import (
	"errors"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

func TestStoredCalibration(t *testing.T) {
	stored, err := os.ReadFile("testdata/calibration-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	want := &engine.Calibration{
		Method: "esac", N: 30, P: 2, Settings: "growth=1.5 density=5 flush-end=false midpoint-test=false known-scales=false",
		Noise: "gaussian", FalseAlarmRate: 0.01, Runs: 1000, Seed: 1<<64 - 1, Thresholds: []float64{0.1 + 1e-16, 23.5, 21},
	}
	if got, err := engine.LoadCalibration(strings.NewReader(string(stored))); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("version 1 loads as %+v, %v", got, err)
	}
	var saved strings.Builder
	if err := want.Save(&saved); err != nil || saved.String() != string(stored) {
		t.Errorf("saving gave %s, %v; a new layout needs a new version", &saved, err)
	}
	if err := (*engine.Calibration)(nil).Save(&saved); !errors.Is(err, engine.ErrCalibration) {
		t.Errorf("saving nil gave %v", err)
	}

	for mention, text := range map[string]string{
		"not the JSON": string(stored[:len(stored)/2]),
		"format":       `{"changepoints": []}`,
		"version 2":    strings.Replace(string(stored), `"version": 1`, `"version": 2`, 1),
		"lacks":        `{"format": "hdcd calibration", "version": 1}`,
	} {
		if _, err := engine.LoadCalibration(strings.NewReader(text)); !errors.Is(err, engine.ErrCalibration) || !strings.Contains(err.Error(), mention) {
			t.Errorf("%v does not mention %q", err, mention)
		}
	}
}
