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
	// The alarm that waits is the one that the release declared. Version 1 kept no recent
	// rows, from which the levels of the series come.
	const waiting = `{"declared_after":163,"time":"1663-01-01","confidence":[137,163],"support":["b","c"],"anchor":"d","strong":["b","c"]}`
	levels := regexp.MustCompile(`,"series":.*`)
	_, later, _ := strings.Cut(levels.ReplaceAllString(want, "}"), "\n")
	if levels.ReplaceAllString(got.stdout, "}") != waiting+"\n"+later || strings.Count(want, `"time"`) != 2 {
		t.Errorf("got %+v, want %s", got, want)
	}
}

func TestMonitorRefusesANoteFromALaterRelease(t *testing.T) {
	err := new(monitorNote).decode([]byte(`{"version":2,"series":{}}`), 0)
	if !errors.Is(err, ocd.ErrState) || !strings.Contains(err.Error(), "later release") {
		t.Errorf("got %v", err)
	}
}
