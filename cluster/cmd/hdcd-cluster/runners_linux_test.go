package main

import (
	"net"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestDefaultRunHasNoSocket(t *testing.T) {
	inPrivateNetwork(t, func() {
		inDataFolder(t)
		if err := syscall.Mkfifo("pipe", 0o666); err != nil {
			t.Fatal(err)
		}
		var stdout strings.Builder
		command := process(t, "detect pipe --json")
		command.Stdout = &stdout
		if command.Start() != nil {
			t.Fatal("cannot start")
		}
		// This succeeds once a task has opened the pipe, so the job is under way.
		var pipe *os.File
		await(t, func() (err error) {
			pipe, err = os.OpenFile("pipe", os.O_WRONLY|syscall.O_NONBLOCK, 0)
			return err
		})
		if count := sockets(t, command.Process); count != 0 {
			t.Errorf("%d sockets are open", count)
		}
		pipe.WriteString(read(t, "a.csv"))
		pipe.Close()
		if err := command.Wait(); err != nil || stdout.String() != oneMachine(t, "detect a.csv --json").stdout {
			t.Errorf("got %s, %v", &stdout, err)
		}
	})
}

// await tries until another process is ready.
func await(t *testing.T, try func() error) {
	t.Helper()
	deadline := time.Now().Add(30 * time.Second)
	for err := try(); err != nil; err = try() {
		if time.Sleep(20 * time.Millisecond); time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
}

func TestRunnerFlagsAreChecked(t *testing.T) {
	inPrivateNetwork(t, func() {
		for flags, reason := range map[string]string{
			"--runner prism":                                           "needs the --endpoint",
			"--runner=PrismRunner":                                     "needs the --endpoint",
			"--runner hadoop":                                          "there is no runner",
			"--endpoint localhost:8073":                                "needs --runner",
			"--runner flink --endpoint localhost:8073":                 "give --work-dir",
			"--runner flink --endpoint localhost:8073 --work-dir work": "containers, which cannot see a.csv",
			"--runner flink --endpoint localhost:8073 --work-dir /mnt/jobs --shards 2": "containers, which cannot see /mnt/jobs",
			"--async":            "asynchronous",
			"--parallelism many": "invalid value",
		} {
			checkRefused(t, flags, execute(t, process(t, "detect a.csv "+flags)), 2, reason)
		}
	})
}

const (
	prismPath = "HDCD_TEST_PRISM"
	onPrism   = " --runner prism --endpoint localhost:8073 --environment_type LOOPBACK"
)

// withPrism runs body beside a Prism in a process of its own, in a data folder.
func withPrism(t *testing.T, body func()) {
	if testing.Short() {
		t.Skip("Prism is slow to build")
	}
	path := os.Getenv(prismPath)
	if path == "" {
		built, err := exec.Command("go", "tool", "-n", "prism").Output()
		if err != nil {
			t.Fatalf("building Prism: %v", err)
		}
		path = strings.TrimSpace(string(built))
	}
	inPrivateNetwork(t, func() {
		prism := exec.CommandContext(t.Context(), path, "--job_port=8073", "--serve_http=false")
		prism.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		if err := prism.Start(); err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { prism.Wait() })
		await(t, func() error {
			connection, err := net.Dial("tcp", "localhost:8073")
			if err == nil {
				connection.Close()
			}
			return err
		})
		if sockets(t, prism.Process) == 0 {
			t.Error("sockets cannot see a listener")
		}
		inDataFolder(t)
		body()
	}, prismPath+"="+path)
}

func TestFilesOnPrism(t *testing.T) {
	withPrism(t, func() {
		got := execute(t, process(t, "detect *.csv --json --work-dir work"+onPrism))
		if want := embedded(t, "detect *.csv --json"); got != want || got.stdout != wantOfGlob(t) {
			t.Errorf("got %+v\nwant %+v", got, want)
		}
		if left, err := os.ReadDir("work"); err != nil || len(left) > 0 {
			t.Errorf("the work folder has %v, %v", left, err)
		}
	})
}

func TestShardsOnPrism(t *testing.T) {
	withPrism(t, func() {
		for _, line := range []string{"detect wide.npy --noise gaussian --json", "calibrate -n 40 -p 9 --runs 20"} {
			checkEqual(t, line, execute(t, process(t, line+" --shards 3 --work-dir work"+onPrism)), oneMachine(t, line))
		}
		checkRetried(t, execute(t, process(t, retried+onPrism)))
	})
}
