//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/bench"
)

// fakeBuild is a folder of scripts that log their calls, and answer as a build would
// whose one workload takes these seconds and whose one change is at this index.
func fakeBuild(t *testing.T, log, label string, seconds float64, index int) string {
	folder := t.TempDir()
	for name, answer := range map[string]string{
		"hdcd":       fmt.Sprintf(`test -s "$2" && echo '{"changepoints": [{"index": %d}]}'`, index),
		"hdcd-bench": fmt.Sprintf(`if [ "$2" = --list ]; then echo esac/200x100/5-changes; else echo '{"results": [{"seconds": %v}]}'; fi`, seconds),
	} {
		script := fmt.Sprintf("#!/bin/sh\necho %s $HDCD_KERNELS \"$@\" >> '%s'\n%s\n", label, log, answer)
		if err := os.WriteFile(filepath.Join(folder, name), []byte(script), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestPeersTimesTwoBuildsInTurns(t *testing.T) {
	if testing.Short() {
		t.Skip("writes a large file")
	}
	log := filepath.Join(t.TempDir(), "log")
	old, fresh := fakeBuild(t, log, "old", 6, 10), fakeBuild(t, log, "new", 2, 11)
	code, text := execute(t, "peers --json --kernels go --rounds 2 --turn 1ns --case ^esac/200x100|command-npy/20000x", "--against", old, "--build", fresh)
	var printed listing[bench.Comparison]
	if err := json.Unmarshal([]byte(text), &printed); code != 0 || err != nil || len(printed.Results) != 2 {
		t.Fatalf("exit %d, %v: %s", code, err, text)
	}
	if call, command := printed.Results[0], printed.Results[1]; call.Speedup != 3 || call.Same != nil || command.Same == nil || *command.Same {
		t.Errorf("got %s", text)
	}
	calls, _ := os.ReadFile(log)
	var order []string
	for line := range strings.Lines(string(calls)) {
		order = append(order, strings.Fields(line)[0])
	}
	if got := strings.Join(order[1:], " "); got != "old new old new old new old new" || strings.Count(string(calls), " go detect ") != 4 {
		t.Errorf("the calls were:\n%s", calls)
	}
	if code, _ := execute(t, "peers --build", fresh, "--against", t.TempDir()); code == 0 {
		t.Error("an empty folder passed for a build")
	}
}
