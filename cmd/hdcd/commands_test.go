package main

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type outcome struct {
	code           int
	stdout, stderr string
}

func execute(ctx context.Context, stdin io.Reader, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := program().Run(ctx, args, &cli.Env{Stdin: stdin, Stdout: &stdout, Stderr: &stderr})
	return outcome{code, stdout.String(), stderr.String()}
}

// succeed runs a command line, followed by any paths, and returns its output.
func succeed(t *testing.T, stdin, line string, paths ...string) string {
	t.Helper()
	got := execute(t.Context(), strings.NewReader(stdin), append(strings.Fields(line), paths...)...)
	if got.code != 0 {
		t.Fatalf("%s: %+v", line, got)
	}
	return got.stdout
}

func decodeResult(t *testing.T, text string) (result hdcd.Result) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDetectFindsWhatSimulatePlanted(t *testing.T) {
	const simulate = "simulate -n 90 -p 6 --at 30,60 --sparsity 1 --size 12 "
	dir := t.TempDir()
	npy, truthFile, plot := filepath.Join(dir, "x.npy"), filepath.Join(dir, "truth.json"), filepath.Join(dir, "x.svg")
	succeed(t, "", simulate+"-o", npy, "--truth", truthFile)
	truth, _ := os.ReadFile(truthFile)
	dated := succeed(t, "", simulate+"--start 2024-01-01 --prefix pump_")
	fromCSV := succeed(t, dated, "detect - --json --plot", plot)

	want := decodeResult(t, string(truth))
	for _, text := range []string{fromCSV, succeed(t, "", "detect --json", npy)} {
		same := slices.EqualFunc(decodeResult(t, text).Changes, want.Changes, func(a, b hdcd.Change) bool {
			return a.Index == b.Index && a.Series[0].Column == b.Series[0].Column
		})
		if !same || len(want.Changes) != 2 {
			t.Errorf("got %swant %s", text, truth)
		}
	}
	if !strings.Contains(fromCSV, `"time":"2024-01-31"`) || fromCSV != succeed(t, dated, "detect - --json --threads 1") {
		t.Errorf("undated or unrepeatable: %s", fromCSV)
	}
	if svg, _ := os.ReadFile(plot); !strings.Contains(string(svg), "pump_5") {
		t.Error("the plot lacks a series")
	}
}

func TestNoChangeIsAnAnswer(t *testing.T) {
	quiet := succeed(t, "", "simulate -n 100 -p 5 --changes 0")
	for line, want := range map[string]string{"detect -": "No change", "detect - --json": `"changepoints":[]`, "detect - --csv": "index,time"} {
		if got := succeed(t, quiet, line); !strings.Contains(got, want) {
			t.Errorf("%s printed %s", line, got)
		}
	}
}

func TestCalibrationServesOnlyItsShape(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "saved.json")
	data := succeed(t, "", "simulate -n 40 -p 3 --at 20 --size 9")
	succeed(t, data, "calibrate - --runs 100 --noise t:8 -o", saved)
	if got := decodeResult(t, succeed(t, data, "detect - --json --noise gaussian --calibration", saved)); !slices.Equal(got.Indices(), []int{20}) {
		t.Errorf("found %v", got.Indices())
	}
	got := execute(t.Context(), strings.NewReader(succeed(t, "", "simulate -n 41 -p 3")), "detect", "-", "--calibration", saved)
	if got.code != 1 || !strings.Contains(got.stderr, "saved.json") || !strings.Contains(got.stderr, "n = 40") {
		t.Errorf("another shape gave %+v", got)
	}
}

func TestFailuresSayWhy(t *testing.T) {
	const five = "day,a,b\n2024-01-01,1,2\n2024-01-02,3,1\n2024-01-03,2,5\n2024-01-04,7,1\n2024-01-05,1,4\n"
	for _, c := range []struct {
		stdin, line string
		code        int
		says        string
	}{
		{"", "detect", 2, "<file>"},
		{"", "frobnicate", 2, "frobnicate"},
		{five, "detect - --json --csv", 2, "--csv"},
		{five, "detect - --method nothing", 2, "esac"},
		{five, "detect - --search sideways", 2, "greedy"},
		{five, "detect - --false-alarm-rate 2", 2, "between 0 and 1"},
		{five, "detect - --noise gaussian --false-alarm-rate 1e-12", 2, "1e-12 is too small"},
		{five, "detect - --plot x.gif", 2, ".png"},
		{five, "detect - --growth 0.5", 2, "above 1"},
		{"", "calibrate -n 100", 2, "-p"},
		{"", "simulate -n 10 --at 10", 2, "from 1 to 9"},
		{"", "detect no-such-file.csv", 1, "no-such-file.csv"},
		{five, "detect - --min-segment 10", 1, "only 5 rows"},
		{"1,2,4,8,3,6\n", "detect -", 1, "--series-in rows"},
		{strings.Replace(five, "2,5", "2,1e300", 1) + "2024-01-06,2,2\n2024-01-07,4,3\n2024-01-08,3,7\n", "detect - --noise gaussian", 1, `2024-01-03, row 2 (from 0), series "b"`},
	} {
		got := execute(t.Context(), strings.NewReader(c.stdin), strings.Fields(c.line)...)
		if got.code != c.code || got.stdout != "" || !strings.Contains(got.stderr, c.says) {
			t.Errorf("%s: got %+v, want exit %d and %q", c.line, got, c.code, c.says)
		}
	}
}

func TestInterruptionLeavesFilesAlone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	dir := t.TempDir()
	old := filepath.Join(dir, "old.csv")
	if err := os.WriteFile(old, []byte("kept"), 0o600); err != nil {
		t.Fatal(err)
	}
	silent, open := io.Pipe()
	defer open.Close()
	for _, args := range [][]string{{"simulate", "-o", old}, {"calibrate", "-n", "50", "-p", "5", "-o", old}, {"detect", "-"}} {
		if got := execute(ctx, silent, args...); got.code != 130 || got.stdout != "" {
			t.Errorf("%v: %+v", args, got)
		}
	}
	files, _ := os.ReadDir(dir)
	if text, _ := os.ReadFile(old); string(text) != "kept" || len(files) != 1 {
		t.Errorf("left %v, with %q", files, text)
	}
}

func TestHelpAndVersion(t *testing.T) {
	for line, want := range map[string]string{"--help": "simulate", "help detect": "Examples:", "detect -h": "--trim", "version": "kernels: ", "--version": "kernels: "} {
		if got := succeed(t, "", line); !strings.Contains(got, want) {
			t.Errorf("%s printed %s", line, got)
		}
	}
}
