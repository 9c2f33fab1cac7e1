package dataset

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// A directory finds columns, or series, by what a flag calls them.
type directory struct {
	noun    string
	names   []string
	aliases [][]string // from the other header rows
}

// find tries the name as given, then as a position, then whatever its case and
// punctuation, and last among the aliases.
func (d directory) find(flag, name string) (int, error) {
	if j := slices.Index(d.names, strings.TrimSpace(name)); j >= 0 {
		return j, nil
	}
	if j, err := strconv.Atoi(name); err == nil && j >= 0 && j < len(d.names) {
		return j, nil
	}
	folded := fold(name)
	for _, names := range append([][]string{d.names}, d.aliases...) {
		matches := func(other string) bool { return folded != "" && fold(other) == folded }
		if j := slices.IndexFunc(names, matches); j >= 0 && !slices.ContainsFunc(names[j+1:], matches) {
			return j, nil
		}
	}
	return 0, record.Errorf(engine.ErrOption, "%s: there is no %s %q; there are %s", flag, d.noun, name, list(d.names))
}

// A choice is what the options say of one column or series.
type choice uint8

const (
	unmentioned choice = iota
	wanted
	unwanted
)

func (d directory) choices(opts *Options) ([]choice, error) {
	choices := make([]choice, len(d.names))
	if len(opts.Columns) > 0 {
		for j := range choices {
			choices[j] = unwanted
		}
	}
	mark := func(flag string, names []string, c choice) error {
		for _, name := range names {
			j, err := d.find(flag, name)
			if err != nil {
				return err
			}
			choices[j] = c
		}
		return nil
	}
	if err := mark("--columns", opts.Columns, wanted); err != nil {
		return nil, err
	}
	return choices, mark("--exclude", opts.Exclude, unwanted)
}

// keep returns the positions of the series that the options leave.
func (d directory) keep(opts *Options) ([]int, error) {
	choices, err := d.choices(opts)
	var kept []int
	for j, c := range choices {
		if c != unwanted {
			kept = append(kept, j)
		}
	}
	if err == nil && kept == nil {
		err = errNoneLeft
	}
	return kept, err
}

var errNoneLeft = record.Errorf(engine.ErrOption, "--columns and --exclude leave no series")
