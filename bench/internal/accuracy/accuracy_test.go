package accuracy

import (
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/sim"
)

func TestAccuracyTellsTheNoiseModelsApart(t *testing.T) {
	measure := func(noise sim.Noise, model hdcd.Noise, runs int) Scores {
		a, err := Measure(t.Context(), Case{200, 10, noise}, hdcd.Options{Noise: model}, runs)
		if err != nil {
			t.Fatal(err)
		}
		return a
	}
	if a := measure(sim.AR{Coefficient: 0.7}, hdcd.NoiseGaussian, 4); a.FalseAlarms != 1 || a.Clear > 0.6 {
		t.Errorf("the published method under autocorrelation: %+v", a)
	}
	a := measure(sim.Gaussian{}, hdcd.NoiseAuto, 40)
	if a.FalseAlarms > 0.03 || a.Clear < 0.97 || a.Coverage < 0.93 || a.Width > 1.5 || a.Width < 0.8 || min(a.Precision, a.Recall) < 0.9 {
		t.Errorf("auto under Gaussian noise: %+v", a)
	}
}
