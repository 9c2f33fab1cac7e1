package hdcd_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sim"
)

// A calibration is matched by the words of its settings, and read in the method's
// own order, so both are part of the format. These files must never be made again.
func TestStoredCalibrationsStillDetect(t *testing.T) {
	changed, _ := sim.Spec{N: 40, P: 6, Changes: sim.Evenly(40, 1, 3, 9), Seed: 1}.Generate()
	quiet, _ := sim.Spec{N: 40, P: 6, Seed: 1}.Generate()
	for name, opts := range map[string]hdcd.Options{
		"esac":                     {},
		"esac-single":              {Single: true},
		"inspect":                  {},
		"inspect-wild":             {Search: engine.Wild, Method: inspect.Method{Draws: 10}},
		"inspect-narrowest":        {Search: engine.Narrowest},
		"inspect-single":           {Single: true, Method: inspect.Method{Dependence: inspect.Local}},
		"sparse-likelihood":        {},
		"sparse-likelihood-single": {Single: true},
		"l2":                       {},
		"sbs":                      {},
		"pilliat":                  {},
		"subset-wild":              {Search: engine.Wild},
	} {
		t.Run(name, func(t *testing.T) {
			file, err := os.Open(filepath.Join("testdata", "calibrations-v1", name+".json"))
			if err != nil {
				t.Fatal(err)
			}
			defer file.Close()
			if opts.Calibration, err = engine.LoadCalibration(file); err != nil {
				t.Fatal(err)
			}
			if opts.Method == nil {
				opts.Method = named(t, opts.Calibration.Method)
			}
			for _, data := range []sim.Data{changed, quiet} {
				got, err := hdcd.Detect(t.Context(), data.Matrix(), opts)
				if err != nil || sim.F1(data.Indices(), got.Indices(), 1) != 1 {
					t.Errorf("found %v, want %v; error %v", got.Indices(), data.Indices(), err)
				}
			}
		})
	}
}
