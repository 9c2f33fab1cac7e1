package main

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/internal/cli"
)

// The tests start copies of their own binary, which these variables instruct.
const (
	asCommand = "HDCD_TEST_AS_COMMAND" // run main
	hdcdPath  = "HDCD_TEST_HDCD"       // the hdcd that the first copy built
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(runTests(m))
}

func runTests(m *testing.M) int {
	if os.Getenv(hdcdPath) == "" {
		dir, err := os.MkdirTemp("", "hdcd")
		defer os.RemoveAll(dir)
		path := filepath.Join(dir, "hdcd.exe")
		// Built in the core module, whose go.sum has what only hdcd needs.
		output, buildErr := exec.Command("go", "-C", filepath.Join("..", "..", ".."), "build", "-o", path, "./cmd/hdcd").CombinedOutput()
		if err := cmp.Or(err, buildErr, os.Setenv(hdcdPath, path)); err != nil {
			fmt.Printf("building hdcd: %v\n%s", err, output)
			return 1
		}
	}
	return m.Run()
}

// An outcome is what a command printed, with the name hdcd for either program.
type outcome struct {
	stdout, stderr string
	code           int
}

func newOutcome(stdout, stderr *bytes.Buffer, code int) outcome {
	return outcome{stdout.String(), strings.ReplaceAll(stderr.String(), "hdcd-cluster", "hdcd"), code}
}

func execute(t *testing.T, command *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	if err := command.Run(); command.ProcessState == nil {
		t.Fatal(err)
	}
	return newOutcome(&stdout, &stderr, command.ProcessState.ExitCode())
}

// oneMachine runs hdcd.
func oneMachine(t *testing.T, line string) outcome {
	t.Helper()
	return execute(t, exec.CommandContext(t.Context(), os.Getenv(hdcdPath), strings.Fields(line)...))
}

// embedded runs hdcd-cluster in this process, so line cannot have Beam's flags.
func embedded(t *testing.T, line string) outcome {
	var stdout, stderr bytes.Buffer
	code := program().Run(t.Context(), strings.Fields(line), &cli.Env{Stdout: &stdout, Stderr: &stderr})
	return newOutcome(&stdout, &stderr, code)
}

// process prepares hdcd-cluster as a process of its own.
func process(t *testing.T, line string) *exec.Cmd {
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), self, strings.Fields(line)...)
	command.Env = append(os.Environ(), asCommand+"=1", "TMPDIR="+t.TempDir())
	return command
}

// inDataFolder moves to a new folder with a.csv, b.csv (a bad file), c.csv and wide.npy.
func inDataFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, line := range []string{
		"-n 90 -p 12 --size 6 --start 2024-01-01 --noise t:4+ar:0.3 -o a.csv",
		"-n 70 -p 5 --size 6 --seed 2 -o c.csv",
		"-n 120 -p 70 --size 5 --changes 3 --sparsity 1,8,70 --seed 3 -o wide.npy",
	} {
		if out := oneMachine(t, "simulate "+line); out.code != 0 {
			t.Fatal(out.stderr)
		}
	}
	write(t, "b.csv", "x,y\n1,2\n3,inf\n4,5\n6,7\n")
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func checkEqual(t *testing.T, line string, got, want outcome) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %+v\nwant %+v", line, got, want)
	}
}

func checkRefused(t *testing.T, line string, got outcome, code int, reason string) {
	t.Helper()
	if got.code != code || got.stdout != "" || !strings.Contains(got.stderr, reason) {
		t.Errorf("%s: got %+v, want exit code %d and %q", line, got, code, reason)
	}
}
