//go:build unix

package main

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

// The test runs itself again as the command, since these signals end a process.
func TestMonitorSavesOnHangUpAndClosedOutput(t *testing.T) {
	if args := os.Getenv("HDCD_TEST_ARGS"); args != "" {
		os.Args = strings.Split(args, "\n")
		main()
	}
	if testing.Short() {
		t.Skip("starts processes")
	}
	// Under nohup a child would inherit an ignored SIGHUP, but not a handled one.
	handled := make(chan os.Signal, 1)
	signal.Notify(handled, syscall.SIGHUP)
	defer signal.Stop(handled)

	lines := monitorLines()
	want := runMonitor(t, monitorCSV(lines...), monitorQuickly...).stdout
	for _, hangUp := range []bool{true, false} {
		args := append(monitorQuickly, "--state", filepath.Join(t.TempDir(), "state"))
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), "HDCD_TEST_ARGS=hdcd\nmonitor\n"+strings.Join(args, "\n"))
		stdin, _ := child.StdinPipe()
		stdout, _ := child.StdoutPipe()
		if err := child.Start(); err != nil {
			t.Fatal(err)
		}
		io.WriteString(stdin, monitorCSV(lines[:200]...))
		first, _ := bufio.NewReader(stdout).ReadString('\n')
		wantCode := 0
		if hangUp {
			child.Process.Signal(syscall.SIGHUP)
		} else {
			stdout.Close()
			io.WriteString(stdin, strings.Join(lines[200:], ""))
			wantCode = 1
		}
		child.Wait()
		rest := runMonitor(t, monitorCSV(lines...), args...)
		if code := child.ProcessState.ExitCode(); code != wantCode || first+rest.stdout != want {
			t.Errorf("hang-up %v: exit %d, %s and then %+v", hangUp, code, first, rest)
		}
	}
}
