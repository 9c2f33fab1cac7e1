package main

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/contract"
)

func TestFlagsAndFieldsAreKept(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every command")
	}
	const pumps = "../../examples/pumps.csv"
	truth := filepath.Join(t.TempDir(), "truth.json")
	succeed(t, "", "simulate -n 50 -p 3 --at 20 --truth", truth)
	planted, err := os.ReadFile(truth)
	if err != nil {
		t.Fatal(err)
	}
	header, _, _ := strings.Cut(succeed(t, "", "detect --csv", pumps), "\n")
	lines := slices.Concat(
		contract.Flags(t, program().Commands),
		contract.Fields(t, "detect", succeed(t, "", "detect --json", pumps)),
		contract.Fields(t, "detect", succeed(t, "", "detect --json --method inspect --single", pumps)),
		contract.Fields(t, "detect", contract.Filled[hdcd.Result](t)),
		contract.Fields(t, "monitor", succeed(t, "", "monitor --json --thresholds theory --train 60", pumps)),
		contract.Fields(t, "monitor", succeed(t, monitorCSV(monitorLines()...), "monitor --json")),
		contract.Fields(t, "calibrate", succeed(t, "", "calibrate -n 20 -p 2")),
		contract.Fields(t, "simulate --truth", string(planted)),
	)
	for column := range strings.SplitSeq(strings.TrimSpace(header), ",") {
		lines = append(lines, "detect --csv prints "+column)
	}
	for _, method := range hdcd.Methods() {
		lines = append(lines, "detect --method takes "+method.String())
	}
	for _, method := range monitorMethods() {
		lines = append(lines, "monitor --method takes "+method)
	}
	contract.Check(t, "hdcd.txt", lines)
}
