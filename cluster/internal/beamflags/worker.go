package beamflags

import (
	"debug/elf"
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
)

// inContainers reports whether the workers run in Beam's Docker image, as they do
// unless another environment is named.
func inContainers() bool {
	return !slices.Contains([]string{"process", "external", "loopback"}, strings.ToLower(*jobopts.EnvironmentType))
}

// workerArchitecture is that of the machines that will run the containers.
func workerArchitecture() string {
	for _, name := range []string{"worker_machine_type", "machine_type"} {
		if machine := valueOf(name); strings.HasPrefix(machine, "t2a") || strings.HasPrefix(machine, "c4a") {
			return "arm64"
		}
	}
	return "amd64"
}

// ShipSelf gives the workers this executable, unless --worker_binary names another.
// Beam would otherwise try to compile one from source for every job.
func (c Choice) ShipSelf() error {
	if c.InProcess || *jobopts.WorkerBinary != "" {
		return nil
	}
	self, err := os.Executable()
	if err == nil && c.InContainers {
		err = checkForContainers(self, runtime.GOARCH, workerArchitecture())
	}
	if err != nil {
		return fmt.Errorf("the workers cannot run this executable: %w; build one with CGO_ENABLED=0 GOOS=linux GOARCH=%s, and give it as --worker_binary",
			err, workerArchitecture())
	}
	*jobopts.WorkerBinary = self
	return nil
}

func checkForContainers(path, built, wanted string) error {
	file, err := elf.Open(path)
	if err != nil || runtime.GOOS != "linux" {
		return errors.New("it is not for Linux")
	}
	defer file.Close()
	switch {
	case built != wanted:
		return fmt.Errorf("it is for %s", built)
	case slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }):
		return errors.New("it needs this machine's C library")
	}
	return nil
}
