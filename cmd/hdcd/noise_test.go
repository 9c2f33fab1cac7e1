package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestBaselineIsMatchedByName(t *testing.T) {
	const noise = "--noise factor:0.9+units"
	data := succeed(t, "", "simulate -n 200 -p 12 --at 80 --size 6 "+noise)
	quiet := strings.Split(strings.TrimSpace(succeed(t, "", "simulate -n 600 -p 12 --changes 0 --seed 2 "+noise)), "\n")
	for i, line := range quiet {
		fields := strings.Split(line, ",")
		slices.Reverse(fields)
		quiet[i] = strings.Join(fields, ",")
	}
	file := filepath.Join(t.TempDir(), "quiet.csv")
	if err := os.WriteFile(file, []byte(strings.Join(quiet, "\n")), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := decodeResult(t, succeed(t, data, "detect - --json --noise gaussian --baseline", file)); !slices.Equal(got.Indices(), []int{80}) {
		t.Errorf("found %v", got.Indices())
	}
	got := execute(t.Context(), strings.NewReader(succeed(t, "", "simulate -n 50 -p 13")), "detect", "-", "--baseline", file)
	if got.code != 1 || !strings.Contains(got.stderr, "quiet.csv") {
		t.Errorf("a baseline that lacks a series gave %+v", got)
	}
}
