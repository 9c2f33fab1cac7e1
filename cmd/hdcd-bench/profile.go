package main

import (
	"errors"
	"io"
	"os"
	"runtime"
	"runtime/pprof"
	"runtime/trace"
)

type profileFlags struct {
	CPU    string `name:"cpuprofile" placeholder:"FILE" help:"Write a CPU profile, for go tool pprof."`
	Memory string `name:"memprofile" placeholder:"FILE" help:"Write a profile of allocations, for go tool pprof."`
	Trace  string `placeholder:"FILE" help:"Write an execution trace, for go tool trace."`
}

// during records the chosen profiles of work. They are complete even if work
// fails or is interrupted.
func (f profileFlags) during(work func() error) (err error) {
	profilers := []struct {
		path        string
		start, stop func(io.Writer) error
	}{
		{f.Memory, func(io.Writer) error { return nil }, writeAllocations},
		{f.CPU, pprof.StartCPUProfile, func(io.Writer) error { pprof.StopCPUProfile(); return nil }},
		{f.Trace, trace.Start, func(io.Writer) error { trace.Stop(); return nil }},
	}
	for _, p := range profilers {
		if p.path == "" {
			continue
		}
		file, createErr := os.Create(p.path)
		if createErr != nil {
			return createErr
		}
		if err := p.start(file); err != nil {
			return errors.Join(err, file.Close())
		}
		defer func() { err = errors.Join(err, p.stop(file), file.Close()) }()
	}
	return work()
}

func writeAllocations(w io.Writer) error {
	runtime.GC() // the profile is as of the last collection
	return pprof.Lookup("allocs").WriteTo(w, 0)
}
