package ocd

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

// twoChanges has series in mixed units, of which 1 and 4 change at rows 200 and 450.
func twoChanges() [][]float64 {
	rows := gaussianRows(1, 700, 10)
	shift(rows[200:], 2, 1, 4)
	shift(rows[450:], -3, 1, 4)
	for _, row := range rows {
		row[0], row[1], row[4] = 1e9+row[0], 1e-9*row[1], 500*row[4]-7
	}
	return rows
}

func TestStandardisedStreamAlarmsOncePerChange(t *testing.T) {
	rows := gaussianRows(2, 600, 10)
	shift(rows[5:], 3, 0, 1)
	shift(rows[60:], 3, 2, 3)
	alarms := feed(t, mustNew(t, 10, Options{Noise: NoiseStandard, Theory: true}), rows...)
	if len(alarms) != 2 || alarms[0].DeclaredAfter > 20 || alarms[1].DeclaredAfter <= 60 || alarms[1].DeclaredAfter > 75 {
		t.Errorf("got %v", alarms)
	}
}

func TestOneSeries(t *testing.T) {
	rows := gaussianRows(2, 400, 1)
	shift(rows[300:], 2, 0)
	d := mustNew(t, 1, Options{Noise: NoiseStandard, Patience: 5000, Runs: 20})
	alarms := feed(t, d, rows...)
	if len(alarms) != 1 || d.Thresholds().Sparse != 0 {
		t.Fatalf("got %v with thresholds %v", alarms, d.Thresholds())
	}
	if at := alarms[0].Location; !slices.Equal(at.Support, []int{0}) || at.Confidence[0] > 300 || at.Confidence[0] < 250 {
		t.Errorf("got %+v", at)
	}
}

func TestFlushGivesAWaitingAlarm(t *testing.T) {
	o := quick(OCD)
	o.ExtraRows = 20
	rows := twoChanges()
	want := feed(t, mustNew(t, 10, o), rows...)[0]
	o.ExtraRows = 1000
	d := mustNew(t, 10, o)
	if early := feed(t, d, rows[:want.DeclaredAfter+20]...); early != nil || !d.Waiting() {
		t.Fatal("the alarm did not wait")
	}
	if got := d.Flush(); !reflect.DeepEqual(got, want) || d.Flush() != nil {
		t.Errorf("got %+v, want %+v once", got, want)
	}
}

func TestResidualsAreStandardNormal(t *testing.T) {
	const p = 20000
	for _, o := range []Options{{Train: 8, Noise: NoiseGaussian}, {Noise: NoiseStandard}} {
		b := newStandardiser(p, o)
		var scores []float64
		for _, row := range gaussianRows(9, 9, p) {
			scores = b.standardise(row)
		}
		var squares, beyond float64
		for _, z := range scores {
			squares += z * z
			if math.Abs(z) > 2.576 {
				beyond++
			}
		}
		// Four standard errors each.
		if math.Abs(squares/p-1) > 0.04 || math.Abs(beyond/p-0.01) > 0.0028 {
			t.Errorf("%+v: variance %v, and %v beyond the 1%% point", o, squares/p, beyond/p)
		}
	}
	for q := 1e-9; q < 10; q *= 1.1 {
		if got, want := log1p(q), math.Log1p(q); math.Abs(got-want) > 1e-8*want {
			t.Errorf("log1p(%v) = %v, want %v", q, got, want)
		}
	}
}

func TestBadOptions(t *testing.T) {
	for _, o := range []Options{
		{Method: 9}, {Sparsity: -1}, {Beta: -1}, {Beta: math.NaN()}, {Beta: math.Inf(1)}, {Patience: -1}, {Runs: -1},
		{ConfidenceLevel: 1}, {Noise: 3}, {Train: 5, Noise: NoiseStandard}, {Method: Mei, Theory: true}, {Method: Chan, ExtraRows: 1},
		{Window: 5}, {Thresholds: Statistics{Dense: math.NaN()}}, {Method: Chan, Thresholds: Statistics{Diagonal: 1}},
	} {
		if _, err := NewDetector(t.Context(), 3, o); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", o, err)
		}
	}
	if _, err := NewDetector(t.Context(), 0, Options{}); !errors.Is(err, engine.ErrShape) {
		t.Errorf("no series gave %v", err)
	}
}

func TestTooManySeries(t *testing.T) {
	_, err := NewDetector(t.Context(), 100_000, Options{Noise: NoiseGaussian})
	if short, ok := errors.AsType[*engine.MemoryError](err); !ok || short.Need <= short.Have || !strings.Contains(err.Error(), "would fit: mei (52MiB), xie-siegmund (") {
		t.Errorf("got %v", err)
	}
	_, err = NewDetector(t.Context(), 100_000, Options{Method: Mei, MaxMemory: 100 << 20})
	if !errors.As(err, new(*engine.MemoryError)) || !strings.Contains(err.Error(), "with Gaussian noise assumed, mei needs 52MiB") {
		t.Errorf("got %v", err)
	}
	if _, err := NewDetector(t.Context(), math.MaxInt, Options{}); !errors.As(err, new(*engine.MemoryError)) {
		t.Errorf("got %v", err)
	}
}

// Each series starts to rise on a row of its own and none ever falls, which
// makes more tails than noise does.
func TestPoolGrows(t *testing.T) {
	const p = 40
	o := Options{Beta: 30, Noise: NoiseStandard, Thresholds: never(OCD)}
	d, plain, row := mustNew(t, p, o), newPlainOCD(p, o), make([]float64, p)
	pool := &d.procedure.(*multiscale).tails
	reserved := len(pool.slots)
	for j := range 2 * p {
		row[j%p] += 3
		row[j%p] *= 1 + 0.6*float64(j/p)
		feed(t, d, row)
		if got, want := d.Statistics().triple(), plain.update(row); !agree(got, want, 1e-8) {
			t.Fatalf("row %d: got %v, want %v", j, got, want)
		}
	}
	if len(pool.slots) <= reserved {
		t.Errorf("the pool stayed at %d slots", reserved)
	}
}

func TestAdvisedTraining(t *testing.T) {
	for want, o := range map[int]Options{53: {}, 210: {Beta: 0.5}, 30: {Beta: 9}, 0: {Noise: NoiseStandard}} {
		if got := o.AdvisedTraining(100); got != want {
			t.Errorf("%+v: got %d, want %d", o, got, want)
		}
	}
}
