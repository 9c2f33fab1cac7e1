package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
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

func (f timingFlags) settings() bench.Settings {
	if f.Quick {
		return bench.Settings{Rounds: 1, Turn: min(f.Turn, 30*time.Millisecond), Threads: f.Threads}
	}
	return bench.Settings{Rounds: f.Rounds, Turn: f.Turn, Threads: f.Threads}
}

// caseFlags pick workloads and kernel sets.
type caseFlags struct {
	Case    *regexp.Regexp `placeholder:"REGEXP" help:"Run only the workloads whose names match."`
	List    bool           `help:"Print the workloads' names, and run nothing."`
	Kernels []string       `placeholder:"SET" help:"Kernel sets to time: go, avx2, avx512, neon or all."`
}

func (f caseFlags) workloads(env *cli.Env, list []bench.Workload) ([]bench.Workload, error) {
	return matching(f, env, list, bench.Workload.Name)
}

// matching returns the cases of a list that match. Under --list it prints them
// and returns none.
func matching[Case any](f caseFlags, env *cli.Env, list []Case, name func(Case) string) ([]Case, error) {
	list = slices.DeleteFunc(list, func(c Case) bool { return f.Case != nil && !f.Case.MatchString(name(c)) })
	if len(list) == 0 {
		return nil, cli.Usagef("no workload matches %q; --list prints their names", f.Case)
	}
	if !f.List {
		return list, nil
	}
	for _, c := range list {
		fmt.Fprintln(env.Stdout, name(c))
	}
	return nil, nil
}

// sets returns those that --kernels names, or else HDCD_KERNELS, or else usual.
func (f caseFlags) sets(usual ...kernels.Set) ([]kernels.Set, error) {
	available := kernels.Available()
	switch {
	case slices.Contains(f.Kernels, "all"):
		return available, nil
	case len(f.Kernels) == 0 && os.Getenv("HDCD_KERNELS") != "":
		return []kernels.Set{kernels.Active()}, nil
	case len(f.Kernels) == 0:
		return usual, nil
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

// eachWorkload runs the workloads in turn, and notes those that are skipped.
func eachWorkload(env *cli.Env, list []bench.Workload, run func(bench.Workload) error) error {
	for _, w := range list {
		if err := run(w); errors.Is(err, bench.ErrSkipped) {
			env.Note(fmt.Sprintf("%s: %v", w.Name(), err))
		} else if err != nil {
			return fmt.Errorf("%s: %w", w.Name(), err)
		}
	}
	return nil
}

func widestName(list []bench.Workload) int {
	width := 0
	for _, w := range list {
		width = max(width, len(w.Name()))
	}
	return width
}
