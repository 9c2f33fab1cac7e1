package ocd

import (
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/reference"
)

type referenceStep struct {
	After               int
	Diag                float64
	OffD                float64 `json:"off_d"`
	OffS                float64 `json:"off_s"`
	Max, Sum, Statistic float64
}

type referenceAnswer struct {
	OCD, Mei, Chan []referenceStep
	XieSiegmund    []referenceStep `json:"xie_siegmund"`
	Inference      struct {
		Beta          float64
		Patience      int
		DeclaredAfter int64 `json:"declared_after"`
		Anchor        int
		AnchorTail    int64 `json:"anchor_tail"`
		Support       []int
		Confidence    [2]int64
	}
}

func eachReference(t *testing.T, test func(t *testing.T, rows [][]float64, want referenceAnswer)) {
	for name, want := range reference.Answers[referenceAnswer](t, reference.Path("online", "answers.json")) {
		rows := readRows(t, reference.Path("online", name))
		t.Run(name, func(t *testing.T) {
			kerneltest.EachSet(t, func(t *testing.T) { test(t, rows, want) })
		})
	}
}

func readRows(t *testing.T, path string) [][]float64 {
	values, _, p := reference.Rows(t, path)
	return slices.Collect(slices.Chunk(values, p))
}

func TestReferenceStatistics(t *testing.T) {
	eachReference(t, func(t *testing.T, rows [][]float64, answer referenceAnswer) {
		for method, steps := range map[Method][]referenceStep{OCD: answer.OCD, Mei: answer.Mei, XieSiegmund: answer.XieSiegmund, Chan: answer.Chan} {
			if len(steps) == 0 {
				t.Fatalf("no answers for %v", method)
			}
			d := mustNew(t, len(rows[0]), Options{Method: method, Noise: NoiseStandard, Thresholds: never(method)})
			for _, step := range steps {
				feed(t, d, rows[d.Rows():step.After]...)
				want := triple{step.Diag + step.Max, step.OffD + step.Sum, step.OffS + step.Statistic}
				if got := d.Statistics().triple(); !agree(got, want, 1e-8) {
					t.Errorf("%v after %d rows: got %v, want %v", method, step.After, got, want)
				}
			}
		}
	})
}

func TestReferenceInference(t *testing.T) {
	eachReference(t, func(t *testing.T, rows [][]float64, answer referenceAnswer) {
		want := answer.Inference
		d := mustNew(t, len(rows[0]), Options{Beta: want.Beta, Patience: want.Patience, Theory: true, Noise: NoiseStandard})
		alarms := feed(t, d, rows...)
		if (len(alarms) == 0) != (want.DeclaredAfter == 0) {
			t.Fatalf("%d alarms, want the first after %d rows", len(alarms), want.DeclaredAfter)
		}
		if len(alarms) == 0 {
			return
		}
		location := Location{want.Confidence, want.Support, alarms[0].Location.Strong, want.Anchor, want.AnchorTail}
		if got := alarms[0]; got.DeclaredAfter != want.DeclaredAfter || !reflect.DeepEqual(*got.Location, location) {
			t.Errorf("got %d and %+v, want %+v", got.DeclaredAfter, *got.Location, want)
		}
	})
}
