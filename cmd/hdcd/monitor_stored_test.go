package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/ocd"
)

// The files in testdata were written by the release that brought their version.
// Never rewrite one.

// The state is that of the first 170 lines, with an alarm that waits.
func TestMonitorResumesAStoredState(t *testing.T) {
	lines, args := monitorLines(), append(monitorQuickly, "--extra-rows", "30")
	want := runMonitor(t, monitorCSV(lines...), args...).stdout
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	got := runMonitor(t, monitorCSV(lines[170:]...), append(args, "--state", filepath.Join(folder, "monitor-v1.state"))...)
	// Version 1 kept no recent rows, from which the levels of the series come.
	levels := regexp.MustCompile(`,"series":.*`)
	if levels.ReplaceAllString(got.stdout, "") != levels.ReplaceAllString(want, "") || strings.Count(want, `"time"`) != 2 {
		t.Errorf("got %+v, want %s", got, want)
	}
}

func TestMonitorRefusesANoteFromALaterRelease(t *testing.T) {
	err := new(monitorNote).decode([]byte(`{"version":2,"series":{}}`), 0)
	if !errors.Is(err, ocd.ErrState) || !strings.Contains(err.Error(), "later release") {
		t.Errorf("got %v", err)
	}
}
