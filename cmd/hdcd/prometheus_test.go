package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/ocd"
)

// A server is a real Prometheus on loopback.
type server struct {
	t               *testing.T
	address, folder string
	process         *exec.Cmd
}

// serverWith starts one that holds some samples in the OpenMetrics format.
func serverWith(t *testing.T, samples string) *server {
	if _, err := exec.LookPath("prometheus"); err != nil || testing.Short() {
		t.Skip("needs prometheus and promtool")
	}
	s := &server{t: t, folder: t.TempDir(), address: freeAddress(t)}
	if output, err := exec.Command("promtool", "tsdb", "create-blocks-from", "openmetrics", samples, s.folder).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	s.start()
	t.Cleanup(s.stop)
	return s
}

func freeAddress(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().String()
}

func (s *server) start() {
	s.process = exec.Command("prometheus", "--config.file="+os.DevNull, "--storage.tsdb.path="+s.folder, "--storage.tsdb.retention.time=100y", "--web.listen-address="+s.address)
	if err := s.process.Start(); err != nil {
		s.t.Fatal(err)
	}
	eventually(s.t, "Prometheus is ready", func() bool { return strings.Contains(fetch(s.address+"/-/ready"), "Ready") })
}

func (s *server) stop() {
	s.process.Process.Kill()
	s.process.Wait()
}

func fetch(address string) string {
	response, err := http.Get("http://" + address)
	if err != nil {
		return ""
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return string(body)
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

// guideCommands returns the arguments of each hdcd command in a page of the manual.
func guideCommands(t *testing.T, page, address string) (commands [][]string) {
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(strings.NewReplacer("\\\n", " ", "localhost:9090", address).Replace(string(text))) {
		if rest, found := strings.CutPrefix(line, "hdcd "); found {
			var args []string
			for _, word := range regexp.MustCompile(`'[^']*'|\S+`).FindAllString(rest, -1) {
				args = append(args, strings.Trim(word, "'"))
			}
			commands = append(commands, args)
		}
	}
	return commands
}

func TestTheGuideOnPrometheus(t *testing.T) {
	s := serverWith(t, "../../examples/deploy.om")
	commands := guideCommands(t, "../../docs/prometheus.md", s.address)
	t.Chdir(t.TempDir())
	if len(commands) < 2 {
		t.Fatalf("the guide has only %q", commands)
	}
	for _, args := range commands {
		got := execute(t.Context(), nil, args...)
		// An alarm's support and anchor are no claim that a series changed.
		got.stdout = regexp.MustCompile(`support: .*?; series:`).ReplaceAllString(got.stdout, "")
		if got.code != 0 || !strings.Contains(got.stdout, "2026-01-01T02:1") || !strings.Contains(got.stdout, "checkout") || strings.Contains(got.stdout, "login") {
			t.Errorf("%q gave %+v", args, got)
		}
	}
}

func TestAskingPrometheusEqualsReadingItsReply(t *testing.T) {
	s := serverWith(t, "../../examples/deploy.om")
	const start, end = "1767225600", "1767236340"
	ask := "detect --json --noise gaussian --prometheus http://" + s.address + " --query http_latency_seconds --start " + start + " --end " + end
	reply := fetch(s.address + "/api/v1/query_range?query=http_latency_seconds&step=60&start=" + start + "&end=" + end)
	want := succeed(t, reply, "detect - --json --noise gaussian")
	for _, flags := range []string{"", " --prometheus-max-reply 4KiB"} {
		if got := succeed(t, "", ask+flags); got != want {
			t.Errorf("with %q: got %s\nwant %s", flags, got, want)
		}
	}
	if got := decodeResult(t, succeed(t, "", ask+" --step 400ms --max-changes 1")); got.N != 10740*5/2+1 || got.Changes[0].Time != "2026-01-01T02:10:00Z" {
		t.Errorf("beyond the API's limit there are %d rows, with %+v", got.N, got.Changes)
	}
}

// Prometheus holds samples of the next minute already, and so seems to be scraping them.
func TestAMonitorSurvivesRestartsOfItselfAndOfPrometheus(t *testing.T) {
	const step, history, change = 50 * time.Millisecond, 300, 350
	first := time.Now().Add(-history * step).Truncate(time.Second)
	var samples strings.Builder
	rng := rand.New(rand.NewPCG(1, 2))
	for pod := range 3 {
		for row := range history + 2400 {
			x := 100 + rng.NormFloat64()
			if pod == 1 && row >= change {
				x += 30
			}
			fmt.Fprintf(&samples, "load{pod=\"%d\"} %.3f %.3f\n", pod, x, float64(first.Add(time.Duration(row)*step).UnixMilli())/1000-0.01)
		}
	}
	folder := t.TempDir()
	os.WriteFile(filepath.Join(folder, "load.om"), []byte(samples.String()+"# EOF\n"), 0o600)
	s, own := serverWith(t, filepath.Join(folder, "load.om")), freeAddress(t)
	_, port, _ := net.SplitHostPort(own)
	line := fmt.Sprintf("monitor --json --patience 1000000 --prometheus http://%s --query load --start %d --step 50ms --listen %s --state", s.address, first.Unix(), port)
	metric := func(name string) float64 {
		_, rest, _ := strings.Cut(fetch(own+"/metrics"), "\nhdcd_"+name+" ")
		value, _ := strconv.ParseFloat(strings.Split(rest, "\n")[0], 64)
		return value
	}
	runWhile := func(during func()) outcome {
		ctx, stop := context.WithCancel(t.Context())
		ended := make(chan outcome, 1)
		go func() { ended <- execute(ctx, nil, append(strings.Fields(line), filepath.Join(folder, "state"))...) }()
		defer stop()
		during()
		stop()
		return <-ended
	}
	runs := []outcome{runWhile(func() {
		eventually(t, "it has trained", func() bool { return metric("rows_total") > 200 })
		s.stop()
		eventually(t, "it misses the server", func() bool { return metric("query_failures_total") > 0 })
		s.start()
		eventually(t, "it raises the alarm", func() bool { return metric("alarms_total") == 1 })
		check := exec.Command("promtool", "check", "metrics")
		check.Stdin = strings.NewReader(fetch(own + "/metrics"))
		if output, err := check.CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, output)
		}
	}), runWhile(func() {
		eventually(t, "it goes on", func() bool { return metric("rows_total") > 10 })
	})}
	if runs[0].code != 0 || runs[1].code != 0 || strings.Count(runs[0].stdout, "\n") != 1 || !strings.Contains(runs[0].stdout, `load{pod=\"1\"}`) || runs[1].stdout != "" {
		t.Fatalf("got %+v", runs)
	}
	file, _ := os.Open(filepath.Join(folder, "state"))
	defer file.Close()
	var note monitorNote
	saved, err := ocd.Peek(file)
	if err = cmp.Or(err, note.decode(saved.Note, saved.Series)); err != nil {
		t.Fatal(err)
	}
	last, _ := time.Parse(time.RFC3339Nano, note.LastTime)
	if rows := int64(last.Sub(first)/step) + 1; note.LastSeen[0] != rows-1 {
		t.Errorf("%d rows have passed, and the last was row %d", rows, note.LastSeen[0])
	}
}

func TestFlagsForPrometheusAreChecked(t *testing.T) {
	const server = " --prometheus http://127.0.0.1:1 --query up"
	for line, cause := range map[string]string{
		"detect --query up":                              "without --prometheus",
		"detect a.csv" + server:                          "not both",
		"monitor a.csv" + server:                         "not both",
		"detect --prometheus http://127.0.0.1:1":         "needs a --query",
		"detect --prometheus 127.0.0.1:1 --query up":     "must be a URL",
		"detect --start 1h --end 2h" + server:            "not before the end",
		"detect --start soon" + server:                   "--start",
		"detect --step 0" + server:                       "not a duration",
		"detect --prometheus-password-file p" + server:   "--prometheus-user",
		"monitor --prometheus-user me" + server:          "needs --prometheus-password-file",
		"detect --prometheus-ca-file detect.go" + server: "no certificate",
	} {
		if got := execute(t.Context(), nil, strings.Fields(line)...); got.code != 2 || !strings.Contains(got.stderr, cause) {
			t.Errorf("%s gave %+v", line, got)
		}
	}
}
