package robust

import "testing"

func TestUpperQuantile(t *testing.T) {
	values := make([]float64, 100)
	for i := range values {
		values[i] = float64(100 - i)
	}
	for rate, want := range map[float64]float64{0: 100, 0.001: 100, 0.01: 99, 0.015: 99, 0.29: 71, 1: 1} {
		if got := UpperQuantile(values, rate); got != want {
			t.Errorf("rate %v: got %v, want %v", rate, got, want)
		}
	}
}
