package workload

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

func TestNamesAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, w := range All() {
		if seen[w.Name()] || w.Input == nil || w.Call == nil {
			t.Errorf("%s is repeated or incomplete", w.Name())
		}
		seen[w.Name()] = true
	}
}

func TestGapsAreATwentieth(t *testing.T) {
	data, err := withGaps(Planted(Shape{200, 100}, 0, nil))(t.Context())
	if observed := len(slices.DeleteFunc(data.Values, math.IsNaN)); err != nil || math.Abs(float64(observed)-19000) > 120 {
		t.Errorf("%d of 20000 values are left, %v", observed, err)
	}
}

// peersAnswer runs a workload that has only an R package for its peer.
func peersAnswer(t *testing.T, w Workload, data sim.Data) []int {
	if testing.Short() {
		t.Skip("starts R")
	}
	peer, err := w.StartPeer(t.Context(), data, true)
	if errors.Is(err, ErrSkipped) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer peer.Close()
	if _, err := peer.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	answer, err := peer.Answer()
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func TestRGetsTheSameData(t *testing.T) {
	w := Workload{R: &RCall{Package: "stats", Setup: "k <- 2", Code: `cat("chatter"); X[k, ]`, Answer: "result"}}
	if got := peersAnswer(t, w, sim.Data{N: 3, P: 2, Values: []float64{1, 2, 3, 4, 5, 6}}); !slices.Equal(got, []int{2, 4, 6}) {
		t.Errorf("the second series came back as %v", got)
	}
}
