package bench

import (
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/engine"
)

func matches(pattern *regexp.Regexp, name string) bool {
	return pattern == nil || pattern.MatchString(name)
}

func errNoCase(pattern *regexp.Regexp) error {
	return fmt.Errorf("%w: no case matches %q", engine.ErrOption, pattern)
}

// orElse returns a list, or the usual one if it is empty.
func orElse[T any](list []T, usual ...T) []T {
	if len(list) == 0 {
		return usual
	}
	return list
}

// checkChoices refuses a name that is not among the known ones.
func checkChoices(field string, names []string, known ...string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%w: %s has %q, which is not among %q", engine.ErrOption, field, name, known)
		}
	}
	return nil
}

// keep adds a result to the others, and hands it to report if that is set.
func keep[Result any](results []Result, report func(Result), r Result) []Result {
	if report != nil {
		report(r)
	}
	return append(results, r)
}

// A selection is the workloads of a list whose names match.
type selection struct {
	list    []workload.Workload
	pattern *regexp.Regexp
}

func choose(list []workload.Workload, pattern *regexp.Regexp) selection {
	return selection{slices.DeleteFunc(list, func(w workload.Workload) bool { return !matches(pattern, w.Name()) }), pattern}
}

func (s selection) names() (names []string) {
	for _, w := range s.list {
		names = append(names, w.Name())
	}
	return names
}

// each runs the workloads in turn. skipped, if set, is told of those that cannot run here.
func (s selection) each(skipped func(string, error), run func(workload.Workload) error) error {
	if len(s.list) == 0 {
		return errNoCase(s.pattern)
	}
	for _, w := range s.list {
		switch err := run(w); {
		case err == nil:
		case !errors.Is(err, workload.ErrSkipped):
			return fmt.Errorf("%s: %w", w.Name(), err)
		case skipped != nil:
			skipped(w.Name(), err)
		}
	}
	return nil
}
