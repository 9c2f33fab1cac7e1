package main

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestTables(t *testing.T) {
	const line = "tables --quick --paper esac --table 1 --runs 3"
	saved := filepath.Join(t.TempDir(), "tables.json")
	if code, text := execute(t, line+" --save", saved); code != 0 || !strings.Contains(text, "n=200 p=100 k=5") || !strings.Contains(text, " of 4 (") {
		t.Errorf("exit %d: %s", code, text)
	}
	code, text := execute(t, line+" --json")
	var figures []map[string]json.RawMessage
	if err := json.Unmarshal([]byte(text), &figures); code != 0 || err != nil || len(figures) != 4 {
		t.Fatalf("exit %d, %v: %s", code, err, text)
	}
	want := []string{"measured", "method", "paper", "published", "row", "standard_error", "table"}
	if got := slices.Sorted(maps.Keys(figures[0])); !slices.Equal(got, want) {
		t.Errorf("the fields are %v, want %v", got, want)
	}
	if written, err := os.ReadFile(saved); string(written) != text {
		t.Errorf("saved %s, error %v", written, err)
	}
	if code, _ := execute(t, "tables --paper none"); code != 2 {
		t.Errorf("an unknown paper: exit %d", code)
	}
}
