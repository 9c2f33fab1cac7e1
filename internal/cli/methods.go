package cli

import (
	"reflect"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
)

// MethodFlags choose a method and set it up, for detect and calibrate alike.
// Make them with NewMethodFlags.
type MethodFlags struct {
	Method         string   `group:"Method" placeholder:"NAME" help:"One of ${methods}. The first is the default."`
	Single         bool     `group:"Method" help:"Estimate the one most likely change."`
	Search         string   `group:"Method" placeholder:"NAME" help:"How to search for several changes. Each method has its own, such as narrowest and greedy."`
	FalseAlarmRate *float64 `group:"Method" placeholder:"0.01" help:"The chance of reporting anything when nothing changed."`
	Runs           int      `group:"Method" placeholder:"N" help:"How many data sets to simulate for a threshold."`
	Seed           uint64   `group:"Method" placeholder:"N" help:"Fixes every random choice."`
	Threads        int      `group:"Method" placeholder:"N" help:"The most threads to use (default: all). The answer is the same."`

	// Plugins holds every hdcd.Method, whose fields are flags.
	kong.Plugins
}

// NewMethodFlags returns flags that include every method's own.
func NewMethodFlags() MethodFlags {
	var flags MethodFlags
	for _, method := range hdcd.Methods() {
		flags.Plugins = append(flags.Plugins, method)
	}
	return flags
}

func methodNames() []string {
	var names []string
	for _, method := range hdcd.Methods() {
		names = append(names, method.String())
	}
	return names
}

// options returns what the flags ask for. It refuses a flag of another method,
// which would otherwise be ignored in silence.
func (f *MethodFlags) options() (hdcd.Options, error) {
	opts := hdcd.Options{Single: f.Single, Search: engine.Search(f.Search), Runs: f.Runs, Seed: f.Seed, Threads: f.Threads}
	if f.FalseAlarmRate != nil {
		opts.FalseAlarmRate = *f.FalseAlarmRate
		if opts.FalseAlarmRate == 0 {
			return opts, Usagef("--false-alarm-rate must be above 0")
		}
	}
	var stray hdcd.Method
	for i, blank := range hdcd.Methods() {
		method := f.Plugins[i].(hdcd.Method)
		switch {
		case method.String() == f.Method, f.Method == "" && i == 0:
			opts.Method = method
		case !reflect.DeepEqual(method, blank):
			stray = method
		}
	}
	if opts.Method == nil {
		return opts, Usagef("there is no method %q; choose from %s", f.Method, strings.Join(methodNames(), ", "))
	}
	if stray != nil {
		return opts, Usagef("a flag of %v was given, but the method is %v; add --method %[1]v", stray, opts.Method)
	}
	return opts, nil
}
