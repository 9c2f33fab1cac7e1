package beamflags

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	dataflowapi "google.golang.org/api/dataflow/v1b3"
	"google.golang.org/api/option"
)

// fakeDataflow answers in memory, with the wanted job on the second page.
type fakeDataflow struct{ cancelled []string }

func (f *fakeDataflow) RoundTrip(r *http.Request) (*http.Response, error) {
	reply := httptest.NewRecorder()
	switch {
	case r.Method == http.MethodPut:
		body, _ := io.ReadAll(r.Body)
		f.cancelled = append(f.cancelled, r.URL.Path+" "+strings.TrimSpace(string(body)))
		fmt.Fprint(reply, `{}`)
	case r.URL.Query().Get("pageToken") == "":
		fmt.Fprint(reply, `{"jobs": [{"id": "1", "name": "another"}], "nextPageToken": "more"}`)
	default:
		fmt.Fprintf(reply, `{"jobs": [{"id": "2", "name": %q}]}`, *jobopts.JobName)
	}
	return reply.Result(), nil
}

func TestAWaitThatIgnoresItsContextIsAbandonedAndItsJobCancelled(t *testing.T) {
	fake := new(fakeDataflow)
	service, err := dataflowapi.NewService(t.Context(), option.WithHTTPClient(&http.Client{Transport: fake}), option.WithEndpoint("http://localhost/"))
	if err != nil {
		t.Fatal(err)
	}
	ctx, interrupt := context.WithCancel(t.Context())
	deaf := func(context.Context, *beam.Pipeline) (beam.PipelineResult, error) {
		interrupt()
		<-t.Context().Done()
		return nil, nil
	}
	_, err = cancellable(deaf, func(ctx context.Context, name string) error {
		return cancelActive(ctx, service.Projects.Locations.Jobs, "p", "r", name)
	})(ctx, nil)
	want := []string{`/v1b3/projects/p/locations/r/jobs/2 {"requestedState":"JOB_STATE_CANCELLED"}`}
	if err != context.Canceled || !slices.Equal(fake.cancelled, want) {
		t.Errorf("got %v, after %q", err, fake.cancelled)
	}
}

func TestAJobThatCannotBeCancelledIsNamed(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	stops := func(ctx context.Context, _ *beam.Pipeline) (beam.PipelineResult, error) { return nil, ctx.Err() }
	_, err := cancellable(stops, func(context.Context, string) error { return io.ErrClosedPipe })(ctx, nil)
	if err == nil || !strings.Contains(err.Error(), *jobopts.JobName) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAStaticExecutableSuitsAContainer(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("reads Linux executables")
	}
	static := filepath.Join(t.TempDir(), "static")
	build := exec.CommandContext(t.Context(), "go", "build", "-o", static, "cmd/buildid")
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	if err := checkForContainers(static, "amd64", "amd64"); err != nil {
		t.Error(err)
	}
	if checkForContainers(static, "arm64", "amd64") == nil || checkForContainers("cancel_test.go", "amd64", "amd64") == nil {
		t.Error("took another architecture, or a text")
	}
}
