package main

import (
	"os"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/contract"
)

// asIdleCommand makes a copy of this test stand in for hdcd, and do nothing.
const asIdleCommand = "HDCD_TEST_IDLE"

func TestMain(m *testing.M) {
	if os.Getenv(asIdleCommand) == "" {
		m.Run()
	}
}

func TestFlagsAndFieldsAreKept(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real workloads")
	}
	lines := contract.Flags(t, program().Commands)
	const briefly, withTail = " --rounds 1 --turn 1ns", " --rounds 100 --turn 1ns"
	for _, line := range []string{
		"kernels --levels L1 --case Dot" + briefly,
		"methods --case ^esac/200x100/5" + withTail,
		"peers --case ^esac/200x100/5 --scalar" + briefly,
		"online --case others/.*mei" + withTail,
		"scaling -n 100 -p 4 --vary n" + briefly,
		"accuracy --shapes 100x5 --noises gaussian --runs 2",
		"kinds -n 200 -p 4 --runs 1",
		"tables --paper esac --table 4 --quick --runs 2",
	} {
		_, printed := execute(t, line+" --json")
		lines = append(lines, contract.Fields(t, strings.Fields(line)[0], printed)...)
	}
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv(asIdleCommand, "1")
	_, printed := execute(t, "large --json --case 2500x --dir", t.TempDir(), "--command", self)
	lines = append(lines, contract.Fields(t, "large", printed)...)
	for command, whole := range map[string]string{
		"kernels":  contract.Filled[listing[bench.Roofline]](t),
		"methods":  contract.Filled[listing[bench.Measurement]](t),
		"peers":    contract.Filled[listing[bench.Comparison]](t),
		"online":   contract.Filled[listing[bench.Throughput]](t),
		"scaling":  contract.Filled[listing[bench.Curve]](t),
		"accuracy": contract.Filled[listing[bench.Score]](t),
		"kinds":    contract.Filled[listing[kindScore]](t),
		"large":    contract.Filled[listing[bench.Footprint]](t),
	} {
		lines = append(lines, contract.Fields(t, command, whole)...)
	}
	lines = append(lines, contract.Fields(t, "accuracy --labelled", contract.Filled[labelledListing](t))...)
	contract.Check(t, "hdcd-bench.txt", lines)
}
