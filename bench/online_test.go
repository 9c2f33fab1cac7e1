package bench

import (
	"errors"
	"testing"

	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/ocd"
)

func TestOnlineStreamsRunToTheirChange(t *testing.T) {
	for _, w := range OnlineWorkloads() {
		data, err := w.input(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		if testing.Short() && data.P > 100 {
			continue
		}
		if got, err := w.call(t.Context(), data, 1); err != nil || len(got) != 1 || got[0] != data.N {
			t.Errorf("%s: alarms at %v, %v", w.Name(), got, err)
		}
	}
}

// The thresholds are low, so that the row depends on the statistics of the noise.
func TestOnlinePeerDeclaresOnTheSameRow(t *testing.T) {
	if testing.Short() {
		t.Skip("starts R")
	}
	w := online("online", Shape{200, 6}, "ocd", ocd.Options{Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Diagonal: 6, Dense: 18, Sparse: 16}})
	rows, err := Compare(t.Context(), w, []kernels.Set{kernels.Active()}, true, Settings{Rounds: 1, Turn: 1})
	if errors.Is(err, ErrSkipped) {
		t.Skip(err)
	}
	if err != nil || !*rows[0].Same {
		t.Errorf("got %+v, %v", rows, err)
	}
}
