package ocd

import (
	"bytes"
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func saved(t *testing.T, d *Detector) []byte {
	t.Helper()
	var state bytes.Buffer
	if err := d.Save(&state, []byte("note")); err != nil {
		t.Fatal(err)
	}
	return state.Bytes()
}

func TestResumedStreamGivesTheSameAlarms(t *testing.T) {
	rows := twoChanges()
	punchHoles(rows)
	cases := []Options{{Theory: true, ExtraRows: 40}, {Theory: true, Standardised: true}, {Theory: true, Gaussian: true}, {Theory: true, Train: 3}}
	for _, method := range allMethods {
		cases = append(cases, quick(method))
	}
	for _, o := range cases {
		if checkResumes(t, o, rows) == 0 {
			t.Errorf("%+v: no alarms", o)
		}
	}
}

// checkResumes breaks a stream of 10 series every few rows, and returns the number of alarms.
func checkResumes(t *testing.T, o Options, rows [][]float64) int {
	unbroken, d := mustNew(t, 10, o), mustNew(t, 10, o)
	want := feed(t, unbroken, rows...)
	var got []*Alarm
	for part := range slices.Chunk(rows, 29) {
		var note []byte
		var err error
		if d, note, err = Resume(bytes.NewReader(saved(t, d)), 10, o); err != nil || string(note) != "note" {
			t.Fatal(o, note, err)
		}
		got = append(got, feed(t, d, part...)...)
	}
	if !reflect.DeepEqual(got, want) || d.Statistics() != unbroken.Statistics() {
		t.Errorf("%+v: got %v, want %v", o, got, want)
	}
	return len(want)
}

func TestDamagedStateIsRefused(t *testing.T) {
	d := mustNew(t, 2, quick(OCD))
	feed(t, d, gaussianRows(1, 70, 2)...)
	state := saved(t, d)
	for i := 0; i < len(state); i += 1 + i/50 {
		flipped := slices.Clone(state)
		flipped[i] ^= 0x10
		for _, bad := range [][]byte{flipped, state[:i], append(slices.Clone(state), state[i])} {
			if _, _, err := Resume(bytes.NewReader(bad), 2, quick(OCD)); !errors.Is(err, ErrState) {
				t.Fatalf("damage at byte %d gave %v", i, err)
			}
		}
	}
}

func TestStateForOtherSettingsIsRefused(t *testing.T) {
	state := saved(t, mustNew(t, 2, Options{Theory: true}))
	for want, o := range map[string]Options{
		"beta 1, not 2":                    {Theory: true, Beta: 2},
		"method ocd, not ocd-prime":        {Theory: true, Method: OCDPrime},
		"training rows 100, not 0":         {Theory: true, Standardised: true},
		"thresholds theory, not simulated": {},
		"not {Diagonal:1":                  {Theory: true, Thresholds: Statistics{Diagonal: 1}},
	} {
		if _, _, err := Resume(bytes.NewReader(state), 2, o); !errors.Is(err, ErrState) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, _, err := Resume(bytes.NewReader(state), 3, Options{Theory: true}); !errors.Is(err, ErrState) {
		t.Errorf("another p gave %v", err)
	}
}

// The stored file is the detector of this test after 190 rows.
func TestVersion1StateStillResumes(t *testing.T) {
	rows := twoChanges()
	want := feed(t, mustNew(t, 10, quick(OCD)), rows...)
	state, err := os.ReadFile("testdata/version1.state")
	if err != nil {
		t.Fatal(err)
	}
	d, _, err := Resume(bytes.NewReader(state), 10, quick(OCD))
	if err != nil {
		t.Fatal(err)
	}
	same := func(a, b *Alarm) bool { return reflect.DeepEqual(a.Location, b.Location) }
	if got := feed(t, d, rows[190:]...); !slices.EqualFunc(got, want, same) {
		t.Errorf("got %v, want %v", got, want)
	}
}
