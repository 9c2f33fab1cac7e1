package ocd

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"
)

// If this fails, cached thresholds would go stale: raise cacheVersion and add its file.
func TestStoredCacheEntryIsFoundAndStillRight(t *testing.T) {
	t.Setenv("HDCD_CACHE", "testdata")
	cached := mustNew(t, 4, Options{Patience: 100, Cache: true, Progress: func(float64) { t.Fatal("it was not found") }}).Thresholds()
	if fresh := mustNew(t, 4, Options{Patience: 100}).Thresholds(); !agree(cached.triple(), fresh.triple(), 1e-10) {
		t.Errorf("found %v; simulated %v", cached, fresh)
	}
}

func TestDamagedCacheEntryIsReplaced(t *testing.T) {
	folder, o := t.TempDir(), Options{Patience: 50, Runs: 20, Cache: true}
	t.Setenv("HDCD_CACHE", folder)
	want := mustNew(t, 3, o).Thresholds()
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	if len(files) != 1 {
		t.Fatalf("got the files %v", files)
	}
	good, _ := os.ReadFile(files[0])
	if err := os.WriteFile(files[0], bytes.Replace(good, []byte(`"thresholds":[`), []byte(`"thresholds":[9`), 1), 0o666); err != nil {
		t.Fatal(err)
	}
	got := mustNew(t, 3, o).Thresholds()
	if repaired, _ := os.ReadFile(files[0]); got != want || !bytes.Equal(repaired, good) {
		t.Errorf("got %v and %s, want %v and %s", got, repaired, want, good)
	}
}

func TestDiagnostics(t *testing.T) {
	t.Setenv("HDCD_CACHE", "cache_test.go") // which is no folder
	got := map[string][]int{}
	o := Options{Method: Mei, Train: 10, Patience: slowSimulation/20 + 1, Runs: 1, Cache: true, Diagnose: func(d Diagnostic) { got[d.Code] = d.Columns }}
	rows := gaussianRows(1, 10, 20)
	for _, row := range rows {
		row[7] = 1
	}
	feed(t, mustNew(t, 20, o), rows...)
	if want := map[string][]int{"short-training": nil, "slow-simulation": nil, "not-cached": nil, "silent-series": {7}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
