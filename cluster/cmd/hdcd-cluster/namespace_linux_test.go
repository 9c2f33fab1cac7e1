package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const isolated = "HDCD_TEST_ISOLATED"

// inPrivateNetwork runs body in a copy of this test whose network namespace has
// loopback and nothing else. Whatever listens there, no other host can reach.
func inPrivateNetwork(t *testing.T, body func(), env ...string) {
	if os.Getenv(isolated) != "" {
		raiseLoopback(t)
		body()
		return
	}
	var output strings.Builder
	inner := exec.CommandContext(t.Context(), "/proc/self/exe", "-test.run=^"+t.Name()+"$", "-test.timeout=5m")
	inner.Env, inner.Stdout, inner.Stderr = append(append(os.Environ(), env...), isolated+"=1"), &output, &output
	inner.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	if err := inner.Start(); err != nil {
		t.Skipf("cannot make a private network namespace: %v", err)
	}
	err := inner.Wait()
	if inner.ProcessState.ExitCode() == cannotIsolate {
		t.Skipf("cannot make a private network namespace: %s", &output)
	}
	if err != nil {
		t.Fatalf("%v:\n%s", err, &output)
	}
}

// cannotIsolate is the exit code where a namespace can be made but not set up.
const cannotIsolate = 77

func raiseLoopback(t *testing.T) {
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err == nil {
		defer unix.Close(socket)
		request, _ := unix.NewIfreq("lo")
		request.SetUint16(unix.IFF_UP)
		err = unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request)
	}
	if err != nil {
		fmt.Println("raising loopback:", err)
		os.Exit(cannotIsolate)
	}
	interfaces, err := net.Interfaces()
	if err != nil {
		t.Fatal(err)
	}
	for _, i := range interfaces {
		if i.Flags&net.FlagUp != 0 && i.Flags&net.FlagLoopback == 0 {
			t.Fatalf("the namespace is not private: it has %s", i.Name)
		}
	}
}

// sockets counts those that a process has open.
func sockets(t *testing.T, process *os.Process) (count int) {
	descriptors, _ := filepath.Glob(fmt.Sprintf("/proc/%d/fd/*", process.Pid))
	if len(descriptors) == 0 {
		t.Fatal("cannot see the files of the process")
	}
	for _, path := range descriptors {
		if target, _ := os.Readlink(path); strings.HasPrefix(target, "socket:") {
			count++
		}
	}
	return count
}
