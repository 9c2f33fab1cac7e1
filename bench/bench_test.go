package bench

import (
	"context"
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

var once = Timing{Rounds: 1, Turn: time.Nanosecond}

// tinyESAC is the first workload, on a smaller input.
func tinyESAC() workload.Workload {
	w := workload.All()[0]
	w.Input = workload.Planted(workload.Shape{N: 60, P: 8}, 2, nil)
	return w
}

func TestAComparisonNamesItsPeerAndChecksItsAnswer(t *testing.T) {
	absent, wrong := tinyESAC(), tinyESAC()
	absent.R.Package = "notAnInstalledPackage"
	wrong.Plain = func(context.Context, sim.Data) ([]int, error) { return []int{1}, nil }
	for _, c := range []struct {
		w            workload.Workload
		scalar, same bool
	}{{tinyESAC(), true, true}, {wrong, true, false}, {absent, testing.Short(), true}} {
		rows, err := PeersOptions{Scalar: c.scalar, Timing: once}.compare(t.Context(), c.w)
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

func TestMeasureCountsAllocationsAndCloses(t *testing.T) {
	var kept []byte
	w, closed := tinyESAC(), false
	w.Reuse = func(sim.Data, int) (func(context.Context) error, func(), error) {
		return func(context.Context) error { kept = make([]byte, 1000); return nil }, func() { closed = true }, nil
	}
	m, err := measure(t.Context(), w, kernels.Go, once)
	if err != nil || m.Changes != 2 || m.Bytes < m.InputBytes || m.Reused.Allocations != 1 || kept == nil || !closed {
		t.Errorf("%+v, %+v, %v", m, m.Reused, err)
	}
}

func TestAWorkloadWithoutItsFileIsSkipped(t *testing.T) {
	t.Setenv("HDCD_DATA", "")
	var skipped []string
	opts := MethodsOptions{Case: regexp.MustCompile("acgh"), Skipped: func(name string, _ error) { skipped = append(skipped, name) }}
	if results, err := Methods(t.Context(), opts); err != nil || len(results) != 0 || len(skipped) == 0 || !slices.Equal(skipped, opts.Cases()) {
		t.Errorf("%v, %v, and %q were skipped", results, err, skipped)
	}
}

func errorOf[Result any](_ Result, err error) error { return err }

func TestBadOptionsAreRefused(t *testing.T) {
	ctx, nothing := t.Context(), regexp.MustCompile("nothing")
	_, _, peersErr := Peers(ctx, PeersOptions{Case: nothing})
	for i, err := range []error{
		peersErr,
		errorOf(Kernels(ctx, KernelsOptions{Case: nothing})),
		errorOf(Kernels(ctx, KernelsOptions{Levels: []string{"L4"}})),
		errorOf(Methods(ctx, MethodsOptions{Case: nothing})),
		errorOf(Online(ctx, OnlineOptions{Case: nothing})),
		errorOf(Large(ctx, LargeOptions{Case: nothing})),
		errorOf(Scaling(ctx, ScalingOptions{Vary: []string{"q"}})),
		errorOf(Scaling(ctx, ScalingOptions{N: -1})),
		errorOf(Scaling(ctx, ScalingOptions{P: -1, Vary: []string{"p"}})),
		errorOf(Scaling(ctx, ScalingOptions{Changes: -1})),
		errorOf(Accuracy(ctx, AccuracyOptions{Runs: -1})),
		errorOf(Accuracy(ctx, AccuracyOptions{Shapes: [][2]int{{100, 0}}})),
		errorOf(Tables(ctx, TablesOptions{Paper: "none"})),
	} {
		if !errors.Is(err, engine.ErrOption) {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestSummarise(t *testing.T) {
	got := summarise([]Comparison{{Group: "a", Speedup: 2}, {Group: "b", Speedup: 7}, {Group: "a", Speedup: 32}, {Group: "a", Speedup: 1}})
	if len(got) != 2 || math.Abs(got[0].GeometricMean-4) > 1e-12 || got[0].Worst != 1 || got[1].Cases != 1 {
		t.Errorf("%+v", got)
	}
}
