package main

import (
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/internal/contract"
)

func TestFlagsAndFieldsAreKept(t *testing.T) {
	if testing.Short() {
		t.Skip("runs real workloads")
	}
	lines := contract.Flags(t, program().Commands)
	const briefly = " --rounds 1 --turn 1ns"
	for _, line := range []string{
		"kernels --levels L1 --case Dot" + briefly,
		"methods --case ^esac/200x100/5" + briefly,
		"peers --case ^esac/200x100/5 --scalar" + briefly,
		"scaling -n 100 -p 4 --vary n" + briefly,
		"accuracy --shapes 100x5 --noises gaussian --runs 2",
		"tables --paper esac --table 4 --quick --runs 2",
	} {
		_, printed := execute(t, line+" --json")
		lines = append(lines, contract.Fields(t, strings.Fields(line)[0], printed)...)
	}
	contract.Check(t, "hdcd-bench.txt", lines)
}
