package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/container/tools"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/artifact"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
)

// asBoot names the folder in which a copy of this test stands in for the boot loader of
// Beam's container: it fetches the executable that the launcher staged, and becomes that.
const asBoot = "HDCD_TEST_AS_BOOT"

func init() {
	if folder := os.Getenv(asBoot); folder != "" {
		fmt.Fprintln(os.Stderr, "booting:", boot(folder))
		os.Exit(1)
	}
}

func boot(folder string) error {
	id, endpoint := strings.Trim(strings.TrimPrefix(os.Args[1], "--id="), "'"), strings.TrimPrefix(os.Args[2], "--provision_endpoint=")
	ctx := grpcx.WriteWorkerID(context.Background(), id)
	info, err := tools.ProvisionInfo(ctx, endpoint)
	if err != nil {
		return err
	}
	if folder, err = os.MkdirTemp(folder, ""); err != nil {
		return err
	}
	staged, err := artifact.Materialize(ctx, info.GetArtifactEndpoint().GetUrl(), info.GetDependencies(), info.GetRetrievalToken(), folder)
	if err != nil {
		return err
	}
	name, _ := artifact.MustExtractFilePayload(staged[0])
	worker := filepath.Join(folder, name)
	if err := cmp.Or(os.Chmod(worker, 0o755), os.Chdir(folder)); err != nil {
		return err
	}
	args := []string{worker, "--worker=true", "--id=" + id, "--logging_endpoint=" + endpoint, "--control_endpoint=" + endpoint}
	return syscall.Exec(worker, args, []string{asCommand + "=1"})
}

// inProcesses is the command, with workers that have only the work folder in common
// with it, and no compiler to fall back on.
func inProcesses(t *testing.T, line string) (command *exec.Cmd, workersFolder string) {
	self, _ := os.Executable()
	workersFolder = t.TempDir()
	command = process(t, line+" --work-dir work --runner prism --endpoint localhost:8073 --environment_type PROCESS")
	command.Args = append(command.Args, "--environment_config", fmt.Sprintf(`{"command": %q, "env": {%q: %q}}`, self, asBoot, workersFolder))
	command.Env = append(command.Environ(), "PATH=")
	return command, workersFolder
}

func TestWorkersInProcessesOnPrism(t *testing.T) {
	withPrism(t, func() {
		const line = "detect wide.npy --noise gaussian --json"
		command, workers := inProcesses(t, line+" --shards 3")
		checkEqual(t, line, execute(t, command), oneMachine(t, line))
		if booted, _ := os.ReadDir(workers); len(booted) == 0 {
			t.Error("no worker was started")
		}
	})
}

func TestInterruptCancelsTheJobOnPrism(t *testing.T) {
	withPrism(t, func() {
		command, _ := inProcesses(t, "calibrate -n 2000 -p 200 --runs 20000 --threads 1")
		connection, err := grpcx.Dial(t.Context(), "localhost:8073", time.Minute)
		if err = cmp.Or(err, command.Start()); err != nil {
			t.Fatal(err)
		}
		defer connection.Close()
		reaches := func(want jobpb.JobState_Enum) func() error {
			return func() error {
				jobs, err := jobpb.NewJobServiceClient(connection).GetJobs(t.Context(), new(jobpb.GetJobsRequest))
				if all := jobs.GetJobInfo(); err == nil && (len(all) != 1 || all[0].State != want) {
					return fmt.Errorf("no job is %v", want)
				}
				return err
			}
		}
		await(t, reaches(jobpb.JobState_RUNNING))
		command.Process.Signal(os.Interrupt)
		command.Wait()
		if code := command.ProcessState.ExitCode(); code != 130 {
			t.Errorf("the exit code is %d", code)
		}
		await(t, reaches(jobpb.JobState_CANCELLED))
	})
}
