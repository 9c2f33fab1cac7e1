package ocd

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// TestConformance holds every method in the table to what a Detector promises.
func TestConformance(t *testing.T) {
	for _, method := range Methods() {
		o := Options{Method: method, Train: 60, Patience: 300, Runs: 5}
		if o.method().hasWindow {
			o.Window = 30
		}
		// Over twice the thresholds of a short patience are beyond the noise of these streams.
		thresholds := mustNew(t, 10, o).Thresholds().triple()
		for k := range thresholds {
			thresholds[k] *= 2.2
		}
		o.Thresholds = thresholds.statistics()
		for name, check := range map[string]func(*testing.T, Options){
			"changes": findsEachChange, "gaps": takesGaps, "constants": takesConstants, "kernel sets": agreesOnEverySet,
			"floors": isExactAboveItsFloor, "refused rows": survivesRefusedRows, "resuming": resumes,
			"simulation": simulatesReproducibly, "allocation": allocatesNothing, "widening": widens,
		} {
			t.Run(method.String()+"/"+name, func(t *testing.T) { check(t, o) })
		}
	}
}

func findsEachChange(t *testing.T, o Options) {
	d := mustNew(t, 10, o)
	alarms := feed(t, d, twoChanges()...)
	if len(alarms) != 2 {
		t.Fatalf("%d alarms, want 2", len(alarms))
	}
	for i, change := range []int64{200, 450} {
		alarm := alarms[i]
		if delay := alarm.DeclaredAfter - change; delay < 1 || delay > 40 || (alarm.Location != nil) != o.method().locates {
			t.Errorf("the change at %d gave %+v", change, alarm)
		}
		if at := alarm.Location; at != nil {
			named := append(slices.Clone(at.Support), at.Anchor)
			if at.Confidence[0] > change || at.Confidence[1] < change || !slices.Contains(named, 1) || !slices.Contains(named, 4) {
				t.Errorf("the change at %d gave %+v", change, at)
			}
		}
	}
	d.Reset()
	if again := feed(t, d, twoChanges()...); !reflect.DeepEqual(again, alarms) {
		t.Error("the alarms differ after Reset")
	}
}

func takesGaps(t *testing.T, o Options) {
	rows := twoChanges()
	punchHoles(rows)
	for _, row := range rows[120:180] {
		copy(row, slices.Repeat([]float64{math.NaN()}, len(row)))
	}
	alarms := feed(t, mustNew(t, 10, o), rows...)
	if len(alarms) != 2 || alarms[0].DeclaredAfter <= 200 || alarms[1].DeclaredAfter <= 450 {
		t.Errorf("got %+v", alarms)
	}
}

func takesConstants(t *testing.T, o Options) {
	rows := gaussianRows(6, 400, 10)
	for i, row := range rows {
		row[1], row[2] = float64(i/300), math.NaN()
	}
	d := mustNew(t, 10, o)
	if alarms := feed(t, d, rows[:300]...); alarms != nil || !slices.Equal(d.Silent(), []int{1, 2}) {
		t.Errorf("got alarms %v and silent series %v", alarms, d.Silent())
	}
	if alarms := feed(t, d, rows[300:]...); len(alarms) != 1 || alarms[0].DeclaredAfter > 310 || alarms[0].Series()[0] != (Series{1, 0, 1, 0}) {
		t.Errorf("the step gave %v", alarms)
	}
	if alarms := feed(t, mustNew(t, 10, o), slices.Repeat([][]float64{rows[0]}, 200)...); alarms != nil {
		t.Errorf("constant rows gave %v", alarms)
	}
}

// sameAlarm allows for other rounding.
func sameAlarm(a, b *Alarm) bool {
	return reflect.DeepEqual(a.Location, b.Location) && a.DeclaredAfter == b.DeclaredAfter && agree(a.Statistics.triple(), b.Statistics.triple(), 1e-8)
}

func agreesOnEverySet(t *testing.T, o Options) {
	rows := twoChanges()
	punchHoles(rows[300:])
	want := feed(t, mustNew(t, 10, o), rows...)
	kerneltest.EachSet(t, func(t *testing.T) {
		if got := feed(t, mustNew(t, 10, o), rows...); !slices.EqualFunc(got, want, sameAlarm) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

// The floors hug the statistics, so that a shortcut that is slightly wrong shows.
func isExactAboveItsFloor(t *testing.T, o Options) {
	const p = 21
	o = o.withDefaults(p)
	rows := gaussianRows(3, 300, p)
	shift(rows[150:200], 0.6, 1, 5, 7)
	punchHoles(rows[250:])
	screened, full, row := o.method().start(p, o), o.method().start(p, o), newEvidence(p)
	for i := range rows {
		row.set(rows[i])
		screened.advance(row)
		full.advance(row)
		want, floor := full.measure(everything), triple{math.Inf(1), math.Inf(1), math.Inf(1)}
		k := o.method().statistics[i%len(o.method().statistics)]
		floor[k] = want[k]
		if got := screened.measure(floor); got[k] != want[k] {
			t.Fatalf("row %d, statistic %d: got %v, want %v", i, k, got[k], want[k])
		}
	}
}

func survivesRefusedRows(t *testing.T, o Options) {
	rows := twoChanges()
	want := feed(t, mustNew(t, 10, o), rows...)
	d := mustNew(t, 10, o)
	feed(t, d, rows[:190]...)
	if _, err := d.Update(rows[0][:9]); !errors.Is(err, engine.ErrShape) {
		t.Errorf("a short row gave %v", err)
	}
	for value, cause := range map[float64]error{math.Inf(-1): engine.ErrInfinite, 1e200: engine.ErrRange} {
		bad := slices.Clone(rows[0])
		bad[7] = value
		_, err := d.Update(bad)
		if at, ok := errors.AsType[*engine.DataError](err); !ok || at.Row != 190 || at.Series != 7 || at.Err != cause {
			t.Errorf("%v gave %v", value, err)
		}
	}
	if got := feed(t, d, rows[190:]...); !reflect.DeepEqual(got, want) {
		t.Error("the alarms differ")
	}
}

func resumes(t *testing.T, o Options) {
	rows := twoChanges()
	punchHoles(rows[100:])
	waiting, gaussian, standard, brief := o, o, o, o
	if o.method().locates {
		waiting.ExtraRows = 40
	}
	gaussian.Noise, standard.Noise, standard.Train, brief.Train = NoiseGaussian, NoiseStandard, 0, 3
	for _, o := range someOf(waiting, gaussian, standard, brief) {
		if checkResumes(t, o, rows) == 0 {
			t.Errorf("%+v: no alarms", o)
		}
	}
}

func simulatesReproducibly(t *testing.T, o Options) {
	o.Thresholds, o.Patience, o.Runs, o.Threads = Statistics{}, 50, 20, 1
	one, err := Calibrate(t.Context(), 5, o)
	o.Threads = 3
	three, _ := Calibrate(t.Context(), 5, o)
	o.Seed = 1
	other, _ := Calibrate(t.Context(), 5, o)
	if err != nil || one != three || one == other || slices.ContainsFunc(o.watched(), func(k int) bool { return one.triple()[k] <= 0 }) {
		t.Errorf("got %v, %v, %v and %v", one, three, other, err)
	}

	// Each of these runs would take hours.
	ctx, cancel := context.WithCancel(t.Context())
	o.Patience, o.Progress = math.MaxInt32, func(float64) { go cancel() }
	if _, err := NewDetector(ctx, 5, o); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func allocatesNothing(t *testing.T, o Options) {
	rows := rowsOf(t, 512, 30, everyNoise, 5)
	o.Thresholds = never(o.Method)
	o.Train = 3000 // which leaves one more fit
	d := mustNew(t, 30, o)
	feed(t, d, rowsOf(t, 7000, 30, everyNoise, 6)...)
	if allocations := kerneltest.Allocations(func() { feed(t, d, rows...) }); allocations != 0 {
		t.Errorf("%v allocations in %d rows", allocations, len(rows))
	}
}

func TestZeroValuesGiveErrors(t *testing.T) {
	for _, d := range []*Detector{nil, {}} {
		_, err := d.Update(nil)
		if saveErr := d.Save(io.Discard, nil); !errors.Is(err, engine.ErrOption) || !errors.Is(saveErr, engine.ErrOption) {
			t.Errorf("got %v and %v", err, saveErr)
		}
		d.Reset()
		if d.Flush() != nil || d.Waiting() || d.Rows() != 0 || d.TrainingLeft() != 0 || d.Silent() != nil || d.Statistics() != d.Thresholds() {
			t.Errorf("%+v has something to say", d)
		}
	}
	for _, method := range Methods() {
		o := Options{Method: method, Thresholds: never(method)}
		for _, r := range []io.Reader{nil, new(bytes.Buffer)} {
			if _, _, err := Resume(r, 3, o); !errors.Is(err, ErrState) {
				t.Errorf("%v: resuming from %v gave %v", method, r, err)
			}
		}
		if err := mustNew(t, 3, o).Save(nil, nil); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%v: saving to nil gave %v", method, err)
		}
	}
}
