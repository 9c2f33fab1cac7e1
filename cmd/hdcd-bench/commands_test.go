package main

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/sim"
)

func execute(t *testing.T, line string, paths ...string) (code int, stdout string) {
	var out, errs strings.Builder
	code = program().Run(t.Context(), append(strings.Fields(line), paths...), &cli.Env{Stdout: &out, Stderr: &errs})
	t.Log(line, errs.String())
	return code, out.String()
}

func TestCommandsPrintJSONAndWriteTheirFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real workloads")
	}
	for line, fileFlag := range map[string]string{
		"kernels --levels L1":                   "--cpuprofile",
		"methods --case ^esac/200x100/5":        "--memprofile",
		"methods --case ^esac/200x100/no":       "--trace",
		"peers --case ^esac/200x100/5 --scalar": "--cpuprofile",
		"scaling -n 100 -p 4 --vary n,p":        "--plot",
	} {
		file := filepath.Join(t.TempDir(), "out.svg")
		code, stdout := execute(t, line+" --json --rounds 1 --turn 1ns", fileFlag, file)
		var printed struct{ Results []json.RawMessage }
		if err := json.Unmarshal([]byte(stdout), &printed); code != 0 || err != nil || len(printed.Results) == 0 {
			t.Errorf("%s: exit %d, %v: %s", line, code, err, stdout)
		}
		if written, err := os.ReadFile(file); len(written) == 0 {
			t.Errorf("%s wrote nothing: %v", fileFlag, err)
		}
	}
}

func TestAccuracyWithoutFlagsIsThatOfZeroOptions(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	for flags, opts := range map[string]bench.AccuracyOptions{
		"--shapes 20x2 --runs 1":          {Shapes: [][2]int{{20, 2}}, Runs: 1},
		"--noises t:9 --runs 1":           {Noises: []sim.Noise{sim.StudentT{DF: 9}}, Runs: 1},
		"--shapes 20x2 --noises gaussian": {Shapes: [][2]int{{20, 2}}, Noises: []sim.Noise{nil}},
	} {
		var printed listing[bench.Score]
		_, text := execute(t, "accuracy --json "+flags)
		want, err := bench.Accuracy(t.Context(), opts)
		if err := errors.Join(err, json.Unmarshal([]byte(text), &printed)); err != nil || !slices.Equal(printed.Results, want) {
			t.Errorf("%s: %v\n got %v\nwant %v", flags, err, printed.Results, want)
		}
	}
}

func TestBadUsage(t *testing.T) {
	for _, line := range []string{"methods --case nothing", "methods --case (", "peers --kernels mmx", "peers --rounds 0", "peers --build .", "accuracy --sets smd", "peers --against . --scalar", "scaling --method nothing"} {
		if code, _ := execute(t, line); code != 2 {
			t.Errorf("%s: exit %d", line, code)
		}
	}
}
