package hdcd_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/reference"
)

func TestInspectThroughTheFrontDoor(t *testing.T) {
	for _, c := range []struct {
		file    string
		opts    hdcd.Options
		want    []int // nil is not checked
		warning string
	}{
		{"mixed.csv", hdcd.Options{Threshold: 10}, []int{38, 109, 182, 257}, ""},
		{"mixed.csv", hdcd.Options{Search: "narrowest"}, []int{109, 257}, ""},
		{"one_sparse.csv", hdcd.Options{Search: "wild", Method: inspect.Method{Draws: 20}, FalseAlarmRate: 0.02, Runs: 50}, []int{30}, ""},
		{"one_dense.csv", hdcd.Options{Single: true, Method: inspect.Method{SampleSplit: true}}, []int{72}, ""},
		{"gaps.csv", hdcd.Options{Single: true}, []int{70}, ""},
		{"wide.csv", hdcd.Options{}, []int{20, 41}, ""},
		{"wide.csv", hdcd.Options{Search: "narrowest"}, nil, "noise alone"},
		{"no_change.csv", hdcd.Options{Single: true}, []int{91}, "too weak"},
		{"no_change.csv", hdcd.Options{Single: true, Threshold: 6}, []int{}, ""},
	} {
		if c.opts.Noise = hdcd.NoiseGaussian; c.opts.Method == nil {
			c.opts.Method = inspect.Method{}
		}
		result, err := hdcd.Detect(t.Context(), engine.TimeInRows(reference.Rows(t, reference.Path("offline", c.file))), c.opts)
		if err != nil || c.want != nil && !slices.Equal(result.Indices(), c.want) || !strings.Contains(strings.Join(result.Warnings, " "), c.warning) {
			t.Errorf("%s, %+v: found %v, with %q and %v", c.file, c.opts, result.Indices(), result.Warnings, err)
		}
		for _, change := range result.Changes {
			if len(change.Direction) != result.P {
				t.Errorf("%s: the change at %d has the direction %v", c.file, change.Index, change.Direction)
			}
		}
	}
}

func TestInspectRefusesSettingsThatDoNotFit(t *testing.T) {
	for _, method := range []inspect.Method{{SampleSplit: true}, {Dependence: "near"}, {Draws: 5}, {Lambda: -1}} {
		if err := (hdcd.Options{Method: method}).Check(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%#v gave %v", method, err)
		}
	}
}
