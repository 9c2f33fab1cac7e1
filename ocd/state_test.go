package ocd

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"io"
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

func readerOf(t *testing.T, d *Detector) io.Reader { return bytes.NewReader(saved(t, d)) }

// checkResumes breaks a stream of 10 series every few rows, and returns the number of alarms.
func checkResumes(t *testing.T, o Options, rows [][]float64) int {
	unbroken, d := mustNew(t, 10, o), mustNew(t, 10, o)
	want := feed(t, unbroken, rows...)
	var got []*Alarm
	for part := range slices.Chunk(rows, 29) {
		var note []byte
		var err error
		d, note, err = Resume(bytes.NewReader(saved(t, d)), 10, o)
		if err != nil || string(note) != "note" {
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
		"training rows 100, not 0":         {Theory: true, Noise: NoiseStandard},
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

var recordStates = flag.Bool("record", false, "write the stored states of the current version that are lacking")

// storedStates have every procedure and every model between them. Each is the
// detector after so many rows of storedRows.
var storedStates = map[string]struct {
	rows, since int // the latter is the first version that has it
	Options
}{
	"training":     {40, 1, Options{Theory: true}},
	"ocd":          {190, 1, Options{Theory: true, Train: 60}},
	"waiting":      {230, 1, Options{Method: OCDPrime, Theory: true, Noise: NoiseGaussian, ExtraRows: 60, Beta: 4}},
	"mei":          {190, 1, Options{Method: Mei, Noise: NoiseStandard, Thresholds: Statistics{Diagonal: 20}}},
	"xie-siegmund": {560, 1, quick(XieSiegmund)},
	"grid":         {230, 2, Options{Method: Grid, Train: 60, Thresholds: Statistics{Dense: 12, Sparse: 12}}},
}

// storedRows has a common factor, gaps, and changes at rows 200 and 640.
func storedRows(name string) [][]float64 {
	rows := gaussianRows(1, 800, 6)
	for i, factor := range gaussianRows(2, len(rows), 1) {
		if name == "ocd" || name == "xie-siegmund" {
			shift(rows[i:i+1], 2*factor[0], 0, 1, 2, 3, 4, 5)
		}
	}
	if name != "xie-siegmund" { // which is saved after the last fit
		shift(rows[200:], 3, 1, 4)
	}
	shift(rows[640:], -4, 2, 4)
	punchHoles(rows)
	return rows
}

// Files of every version must go on as an unbroken stream does. Never rewrite one.
func TestStoredStatesStillResume(t *testing.T) {
	for name, c := range storedStates {
		rows, unbroken := storedRows(name), mustNew(t, 6, c.Options)
		feed(t, unbroken, rows[:c.rows]...)
		current := saved(t, unbroken)
		want := feed(t, unbroken, rows[c.rows:]...)
		for version := c.since; version <= stateFormat.Version; version++ {
			path := fmt.Sprintf("testdata/%s-v%d.state", name, version)
			state, err := os.ReadFile(path)
			if err != nil && *recordStates && version == stateFormat.Version {
				state, err = current, os.WriteFile(path, current, 0o666)
			}
			if err != nil {
				t.Fatal(err)
			}
			d, note, err := Resume(bytes.NewReader(state), 6, c.Options)
			if err != nil || string(note) != "note" || d.Rows() != int64(c.rows) || d.Waiting() != (name == "waiting") {
				t.Fatalf("%s: note %q, %v", path, note, err)
			}
			if version == stateFormat.Version && !bytes.Equal(saved(t, d), state) {
				t.Errorf("%s: the layout has changed, and the version has not", path)
			}
			// Version 1 kept no recent rows, which an alarm uses to move the levels, and its
			// noise model was fitted in another way.
			same := func(a, b *Alarm) bool {
				inexact := version == 1 && (b != want[0] || c.Noise == NoiseAuto)
				return sameAlarm(a, b) || inexact && max(a.DeclaredAfter-b.DeclaredAfter, b.DeclaredAfter-a.DeclaredAfter) <= 1
			}
			if got := feed(t, d, rows[c.rows:]...); len(want) == 0 || !slices.EqualFunc(got, want, same) {
				t.Errorf("%s: got %v, want %v", path, got, want)
			}
		}
	}
}
