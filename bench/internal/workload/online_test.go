package workload

import (
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/ocd"
)

func TestOnlineStreamsRunToTheirChange(t *testing.T) {
	for _, w := range Online() {
		data, err := w.Input(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if testing.Short() && data.P > 100 {
			continue
		}
		if got, err := w.Call(t.Context(), data, 1); err != nil || len(got) != 1 || got[0] != data.N {
			t.Errorf("%s: alarms at %v, %v", w.Name(), got, err)
		}
	}
}

// The thresholds are low, so that the row depends on the statistics of the noise.
func TestOnlinePeerDeclaresOnTheSameRow(t *testing.T) {
	w := online("online", Shape{200, 6}, "ocd", ocd.Options{Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Diagonal: 6, Dense: 18, Sparse: 16}})
	data, err := w.Input(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	want := peersAnswer(t, w, data)
	if got, err := w.Call(t.Context(), data, 1); err != nil || len(got) != 1 || !slices.Equal(got, want) {
		t.Errorf("alarms at %v, %v, and in R at %v", got, err, want)
	}
}
