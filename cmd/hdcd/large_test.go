package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestTheLimitThatIsAskedForGivesTheSameAnswer(t *testing.T) {
	if testing.Short() {
		t.Skip("the data must be larger than the least limit leaves room for")
	}
	dir, scratch := t.TempDir(), t.TempDir()
	file := filepath.Join(dir, "x.npy")
	succeed(t, "", "simulate -n 3000 -p 300 --size 8 -o", file)
	detect := func(args ...string) outcome {
		return execute(t.Context(), nil, append([]string{"detect", file, "--json"}, args...)...)
	}
	refused := detect("--max-memory", "1MiB")
	least := regexp.MustCompile(`needs at least (\d+MiB)`).FindStringSubmatch(refused.stderr)
	if refused.code != 1 || refused.stdout != "" || least == nil {
		t.Fatalf("too small a limit gave %+v", refused)
	}
	want := detect()
	if got := detect("--max-memory", least[1], "--scratch", scratch); got != want || len(decodeResult(t, want.stdout).Changes) != 2 {
		t.Errorf("within %s: %+v", least[1], got)
	}
	if left, _ := os.ReadDir(scratch); len(left) > 0 {
		t.Errorf("scratch files were left: %v", left)
	}
	got := detect("--max-memory", least[1], "--scratch", filepath.Join(scratch, "none"))
	if got.code != 1 || got.stdout != "" || !strings.Contains(got.stderr, "--scratch") {
		t.Errorf("a missing folder gave %+v", got)
	}
}
