package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/kernels"
)

// timingFlags say how long to measure.
type timingFlags struct {
	Rounds  int           `default:"3" help:"How many turns each contestant gets."`
	Turn    time.Duration `default:"200ms" help:"A turn repeats its call for at least this long."`
	Threads int           `default:"1" help:"Threads for hdcd's calls."`
	Quick   bool          `help:"Take one short turn each: a rough figure, soon."`
}

func (f timingFlags) Validate() error {
	if f.Rounds < 1 || f.Turn <= 0 || f.Threads < 1 {
		return errors.New("--rounds, --turn and --threads must be above 0")
	}
	return nil
}

func (f timingFlags) timing() bench.Timing {
	if f.Quick {
		return bench.Timing{Rounds: 1, Turn: min(f.Turn, 30*time.Millisecond), Threads: f.Threads}
	}
	return bench.Timing{Rounds: f.Rounds, Turn: f.Turn, Threads: f.Threads}
}

// caseFlags pick workloads and kernel sets.
type caseFlags struct {
	Case    *regexp.Regexp `placeholder:"REGEXP" help:"Run only the workloads whose names match."`
	List    bool           `help:"Print the workloads' names, and run nothing."`
	Kernels []string       `placeholder:"SET" help:"Kernel sets to time: go, avx2, avx512, neon or all."`
}

// proceed reports whether to run the cases that --case picked. Under --list it prints
// their names instead.
func (f caseFlags) proceed(env *cli.Env, names []string) (bool, error) {
	if len(names) == 0 {
		return false, cli.Usagef("no workload matches %q; --list prints their names", f.Case)
	}
	if f.List {
		fmt.Fprintln(env.Stdout, strings.Join(names, "\n"))
	}
	return !f.List, nil
}

// sets returns those that --kernels names, or else HDCD_KERNELS, or else none, which
// leaves the choice to package bench.
func (f caseFlags) sets() ([]kernels.Set, error) {
	available := kernels.Available()
	switch {
	case slices.Contains(f.Kernels, "all"):
		return available, nil
	case len(f.Kernels) == 0 && os.Getenv("HDCD_KERNELS") != "":
		return []kernels.Set{kernels.Active()}, nil
	}
	var sets []kernels.Set
	for _, name := range f.Kernels {
		i := slices.IndexFunc(available, func(s kernels.Set) bool { return s.String() == name })
		if i < 0 {
			return nil, cli.Usagef("--kernels %s: this machine has %v", name, available)
		}
		sets = append(sets, available[i])
	}
	return sets, nil
}

func noteSkipped(env *cli.Env) func(string, error) {
	return func(workload string, reason error) { env.Note(fmt.Sprintf("%s: %v", workload, reason)) }
}

func widest(names []string) (width int) {
	for _, name := range names {
		width = max(width, len(name))
	}
	return width
}
