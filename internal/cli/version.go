package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/hdcd-go/hdcd/kernels"
)

// VersionCommand prints the build and the kernel set in use.
type VersionCommand struct{}

// Run implements the command.
func (VersionCommand) Run(env *Env) error {
	version := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		version = build.Main.Version
	}
	// Naming only the set in use lets a script search the output for it.
	_, err := fmt.Fprintf(env.Stdout, "hdcd %s\nbuilt with %s for %s/%s\nkernels: %v\n",
		version, runtime.Version(), runtime.GOOS, runtime.GOARCH, kernels.Active())
	return err
}
