package hdcd_test

import (
	"errors"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
)

func TestRivalsRefuseThresholdsThatDoNotFit(t *testing.T) {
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
