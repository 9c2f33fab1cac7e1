package bench

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

var once = Settings{Rounds: 1, Turn: time.Nanosecond}

func tinyESAC() Workload { return esacSearch("esac").on("tiny", planted(Shape{60, 8}, 2, nil)) }

func TestWorkloadNamesAreDistinct(t *testing.T) {
	seen := map[string]bool{}
	for _, w := range Workloads() {
		if seen[w.Name()] || w.input == nil || w.call == nil {
			t.Errorf("%s is repeated or incomplete", w.Name())
		}
		seen[w.Name()] = true
	}
}

func TestCompareNamesItsPeerAndChecksItsAnswer(t *testing.T) {
	absent, wrong := tinyESAC(), tinyESAC()
	absent.peer.pkg = "notAnInstalledPackage"
	wrong.plain = func(context.Context, sim.Data) ([]int, error) { return []int{1}, nil }
	for _, c := range []struct {
		w          Workload
		useR, same bool
	}{{tinyESAC(), false, true}, {wrong, false, false}, {absent, !testing.Short(), true}} {
		rows, err := Compare(t.Context(), c.w, kernels.Available(), c.useR, once)
		if err != nil || len(rows) != len(kernels.Available()) {
			t.Fatal(rows, err)
		}
		for _, row := range rows {
			if *row.Same != c.same || !strings.Contains(row.Peer, "transcription") || row.Speedup != row.PeerSeconds/row.Seconds {
				t.Errorf("%+v", row)
			}
		}
	}
}

func TestRGetsTheSameData(t *testing.T) {
	if testing.Short() {
		t.Skip("starts R")
	}
	call := rCall{pkg: "stats", setup: "k <- 2", call: `cat("chatter"); X[k, ]`, answer: "result"}
	peer, err := call.start(t.Context(), sim.Data{N: 3, P: 2, Values: []float64{1, 2, 3, 4, 5, 6}})
	if errors.Is(err, ErrSkipped) {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	defer peer.close()
	if _, err := peer.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	if got, err := peer.answer(); err != nil || !slices.Equal(got, []int{2, 4, 6}) {
		t.Errorf("the second series came back as %v, %v", got, err)
	}
}

func TestMeasureCountsAllocations(t *testing.T) {
	var kept []byte
	w := tinyESAC()
	w.reuse = func(sim.Data, int) (func(context.Context) error, error) {
		return func(context.Context) error { kept = make([]byte, 1000); return nil }, nil
	}
	m, err := Measure(t.Context(), w, kernels.Go, once)
	if err != nil || m.Changes != 2 || m.Bytes < m.InputBytes || m.Reused.Allocations != 1 || kept == nil {
		t.Errorf("%+v, %+v, %v", m, m.Reused, err)
	}
}

func TestSummarise(t *testing.T) {
	got := Summarise([]Comparison{{Group: "a", Speedup: 2}, {Group: "b", Speedup: 7}, {Group: "a", Speedup: 32}, {Group: "a", Speedup: 1}})
	if len(got) != 2 || math.Abs(got[0].GeometricMean-4) > 1e-12 || got[0].Worst != 1 || got[1].Cases != 1 {
		t.Errorf("%+v", got)
	}
}
