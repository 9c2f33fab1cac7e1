package main

import (
	"errors"
	"math"
	"os"
	"path/filepath"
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
	if got.stdout != want || strings.Count(want, `"time"`) != 2 {
		t.Errorf("got %+v, want %s", got, want)
	}
}

func TestMonitorRefusesANoteFromALaterRelease(t *testing.T) {
	err := new(monitorNote).decode([]byte(`{"version":2,"series":{}}`), nil)
	if !errors.Is(err, ocd.ErrState) || !strings.Contains(err.Error(), "later release") {
		t.Errorf("got %v", err)
	}
}

// If this fails, cached thresholds would go stale: raise cacheVersion and add its file.
func TestStoredCacheEntryIsFoundAndStillRight(t *testing.T) {
	t.Setenv("HDCD_CACHE", "testdata")
	opts := ocd.Options{Beta: 1, Patience: 100}
	cached, found := newCacheKey(4, opts).lookUp()
	fresh, err := ocd.Calibrate(t.Context(), 4, opts)
	if err != nil || !found || math.Abs(cached.Diagonal-fresh.Diagonal)+math.Abs(cached.Sparse-fresh.Sparse)+cached.Dense > 1e-8 {
		t.Errorf("found %v: %v; simulated %v, %v", found, cached, fresh, err)
	}
}
