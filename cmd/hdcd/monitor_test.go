package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/internal/cli"
)

type monitorRun struct {
	code           int
	stdout, stderr string
}

func runMonitor(t *testing.T, input string, args ...string) monitorRun {
	var stdout, stderr strings.Builder
	env := &cli.Env{Stdin: strings.NewReader(input), Stdout: &stdout, Stderr: &stderr}
	code := program().Run(t.Context(), append([]string{"monitor"}, args...), env)
	return monitorRun{code, stdout.String(), stderr.String()}
}

func (r monitorRun) want(t *testing.T, code int, stderr string) {
	t.Helper()
	if r.code != code || !strings.Contains(r.stderr, stderr) {
		t.Errorf("got %+v, want exit %d and %q", r, code, stderr)
	}
}

const monitorHeader = "day,a,b,c,d\n"

// monitorLines are 500 rows in which b and c change at rows 150 and 350.
func monitorLines() []string {
	rng, lines := rand.New(rand.NewPCG(3, 4)), make([]string, 500)
	for i := range lines {
		shift := float64(3 * ((i + 50) / 200))
		lines[i] = fmt.Sprintf("%d-01-01,%.3f,%.3f,%.3f,%.3f\n", 1501+i,
			rng.NormFloat64(), 50+shift+rng.NormFloat64(), 10*(rng.NormFloat64()-shift), rng.NormFloat64())
	}
	return lines
}

func monitorCSV(lines ...string) string { return monitorHeader + strings.Join(lines, "") }

var monitorQuickly = []string{"--thresholds", "theory", "--json"}

func TestMonitorFindsEachChange(t *testing.T) {
	input := monitorCSV(monitorLines()...)
	run := runMonitor(t, input, monitorQuickly...)
	alarms := slices.Collect(strings.Lines(run.stdout))
	if run.code != 0 || len(alarms) != 2 {
		t.Fatalf("got %+v", run)
	}
	for i, change := range []int{150, 350} {
		var got struct {
			After      int `json:"declared_after"`
			Time       string
			Confidence [2]int
			Strong     []string
		}
		if err := json.Unmarshal([]byte(alarms[i]), &got); err != nil {
			t.Fatal(err)
		}
		if got.After <= change || got.After > change+15 || got.Time != fmt.Sprint(1500+got.After, "-01-01") ||
			got.Confidence[0] > change || !slices.Equal(got.Strong, []string{"b", "c"}) {
			t.Errorf("the change at %d gave %s", change, alarms[i])
		}
	}
	if once := runMonitor(t, input, append(monitorQuickly, "--once")...); once.stdout != alarms[0] {
		t.Errorf("--once gave %+v", once)
	}
	if text := runMonitor(t, input, "--thresholds", "theory"); !strings.Contains(text.stdout, "; strong: b, c; support: ") {
		t.Errorf("the text is %+v", text)
	}
	if mei := runMonitor(t, input, "--method", "mei", "--thresholds", "14,40,0", "--json"); strings.Count(mei.stdout, `-01-01","series":[{"name"`) != 2 {
		t.Errorf("mei gave %+v", mei)
	}
}

func TestMonitorNoiseFlag(t *testing.T) {
	lines := monitorLines()[:140]
	lines[120] = "1621-01-01,1e9,50,0,0\n"
	input := monitorCSV(lines...)
	if auto := runMonitor(t, input, monitorQuickly...); auto.code != 0 || auto.stdout != "" {
		t.Errorf("a spike gave %+v", auto)
	}
	if plain := runMonitor(t, input, append(monitorQuickly, "--noise", "gaussian")...); !strings.HasPrefix(plain.stdout, `{"declared_after":121,`) {
		t.Errorf("with --noise gaussian, a spike gave %+v", plain)
	}
}

func TestMonitorPaperExample(t *testing.T) {
	folder := os.Getenv("HDCD_DATA")
	if folder == "" {
		t.Skip("HDCD_DATA is not set")
	}
	run := runMonitor(t, "", filepath.Join(folder, "us_excess_deaths.csv"),
		"--beta", "50", "--patience", "1000", "--thresholds", "theory", "--train", "0", "--once", "--json")
	want := `{"declared_after":39,"time":"2020-03-28","confidence":[38,39],"support":["CT","LA","MI","NJ","NY"],"anchor":"CA",`
	if !strings.HasPrefix(run.stdout, want) {
		t.Errorf("got %+v", run)
	}
}

func TestMonitorSkipsMalformedRows(t *testing.T) {
	lines := monitorLines()
	want := runMonitor(t, monitorCSV(lines...), monitorQuickly...).stdout
	for _, bad := range []string{"1620-06-01,1,2\n", "1620-06-01,1,oops,3,4\n", "1620-06-01,1,1e200,3,4\n", "1620-06-01,1,inf,3,4\n"} {
		input := monitorCSV(slices.Insert(slices.Clone(lines), 120, bad)...)
		run := runMonitor(t, input, monitorQuickly...)
		run.want(t, 0, "line 122")
		if run.stdout != want {
			t.Errorf("%q changed the alarms to %s", bad, run.stdout)
		}
		runMonitor(t, input, append(monitorQuickly, "--strict")...).want(t, 1, "line 122")
	}
}

func TestMonitorResumes(t *testing.T) {
	lines, args := monitorLines(), append(monitorQuickly, "--extra-rows", "30")
	want := runMonitor(t, monitorCSV(lines...), args...).stdout
	args = append(args, "--state", filepath.Join(t.TempDir(), "state"))
	var got string
	for part := range slices.Chunk(lines, 85) {
		got += runMonitor(t, monitorCSV(part...), args...).stdout
	}
	if got != want || want == "" {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMonitorLeavesAnUnusableStateAlone(t *testing.T) {
	path, input := filepath.Join(t.TempDir(), "state"), monitorCSV(monitorLines()[:120]...)
	args := append(monitorQuickly, "--state", path)
	runMonitor(t, input, args...).want(t, 0, "")
	good, _ := os.ReadFile(path)
	for _, c := range []struct {
		state        []byte
		input, flags string
		want         string
	}{
		{good[:len(good)-9], input, "--once", "checksum"},
		{nil, input, "--once", "not the state"},
		{good, input, "--beta=2", "beta 1, not 2"},
		{good, input, "--exclude=d", `series 3, "d", is not among`},
		{good, strings.Replace(input, "a,b", "x,b", 1), "--once", `series 0, "a", is not among`},
	} {
		if err := os.WriteFile(path, c.state, 0o666); err != nil {
			t.Fatal(err)
		}
		runMonitor(t, c.input, append(args, c.flags)...).want(t, 1, c.want)
		if after, _ := os.ReadFile(path); !bytes.Equal(after, c.state) {
			t.Errorf("%s: the file changed", c.want)
		}
	}
	runMonitor(t, input, append(monitorQuickly, "--state", filepath.Join(path+".missing", "state"))...).want(t, 1, "cannot write")
}

// The pipe stays open and silent, so the alarm must come without more input, and
// the signal must get through a blocked read.
func TestMonitorOnALivePipe(t *testing.T) {
	lines := monitorLines()
	want := slices.Collect(strings.Lines(runMonitor(t, monitorCSV(lines...), monitorQuickly...).stdout))
	var after int
	fmt.Sscanf(want[0], `{"declared_after":%d`, &after)
	args := append(monitorQuickly, "--state", filepath.Join(t.TempDir(), "state"))

	stdin, feed := io.Pipe()
	output, stdout := io.Pipe()
	defer feed.Close()
	ctx, signal := context.WithCancel(t.Context())
	defer signal()
	code := make(chan int)
	go func() {
		exit := program().Run(ctx, append([]string{"monitor"}, args...), &cli.Env{Stdin: stdin, Stdout: stdout, Stderr: io.Discard})
		stdout.Close()
		code <- exit
	}()
	go io.WriteString(feed, monitorCSV(lines[:after]...))
	if got, _ := bufio.NewReader(output).ReadString('\n'); got != want[0] {
		t.Errorf("got %q, want %q", got, want[0])
	}
	signal()
	if exit := <-code; exit != 0 {
		t.Errorf("exit %d", exit)
	}
	if rest := runMonitor(t, monitorCSV(lines[after:]...), args...); rest.stdout != want[1] {
		t.Errorf("the rest gave %+v, want %s", rest, want[1])
	}
}

func TestMonitorCachesThresholds(t *testing.T) {
	folder, input := t.TempDir(), monitorCSV(monitorLines()...)
	t.Setenv("HDCD_CACHE", folder)
	args := []string{"--patience", "300", "--runs", "20", "--json"}
	uncached := runMonitor(t, input, append(args, "--no-cache")...)
	before, _ := filepath.Glob(filepath.Join(folder, "*"))
	first := runMonitor(t, input, args...)
	files, _ := filepath.Glob(filepath.Join(folder, "*"))
	if first.stdout == "" || first != uncached || before != nil || len(files) != 1 {
		t.Fatalf("got %+v and the files %v; with --no-cache, %+v and %v", first, files, uncached, before)
	}
	t.Setenv("HDCD_CACHE", filepath.Join(files[0], "under-a-file"))
	runMonitor(t, input, args...).want(t, 0, "not cached")
}

func TestMonitorWarningsAndRefusals(t *testing.T) {
	lines := monitorLines()
	input := monitorCSV(lines...)
	with := func(args ...string) []string { return append([]string{"--thresholds", "theory"}, args...) }
	runMonitor(t, input, with("--train", "10")...).want(t, 0, "too short")
	runMonitor(t, monitorCSV(lines[:50]...), with()...).want(t, 0, "nothing was monitored")
	runMonitor(t, "a,b\n"+strings.Repeat("1.5,2\n2.5,2\n", 60), with()...).want(t, 0, "until they vary: b\n")
	runMonitor(t, input, with("--max-memory", "8KiB", "--noise", "gaussian")...).want(t, 1, "would fit: mei")
	runMonitor(t, "", with(filepath.Join(t.TempDir(), "absent.csv"))...).want(t, 1, "absent.csv")
	for _, flag := range []string{"--beta=0", "--beta=-1", "--patience=0", "--train=-1", "--method=mei", "--method=other", "--thresholds=1,2",
		"--thresholds=0,0,0", "--confidence=95", "--max-memory=lots", "--save-every=5", "--state=-", "--window=9"} {
		runMonitor(t, input, with(flag)...).want(t, 2, "")
	}
	if quiet := runMonitor(t, monitorCSV(lines[:140]...), with()...); quiet.stdout != "no change declared; 140 rows so far\n" {
		t.Errorf("got %+v", quiet)
	}
}

// Only a file can be seen to be in long format.
func TestMonitorReadsRedirectedInputAsAFile(t *testing.T) {
	path, text := filepath.Join(t.TempDir(), "long.csv"), "time,name,value\n"
	for i := range 20 {
		text += fmt.Sprintf("%d,a,0.5\n%d,b,-0.5\n", i, i)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if got := execute(t.Context(), file, "monitor", "--train=0", "--thresholds=theory"); got.stdout != "no change declared; 20 rows so far\n" {
		t.Errorf("got %+v", got)
	}
	runMonitor(t, "", filepath.Dir(path)).want(t, 1, "it is a directory, not a file")
}

func TestMonitorPrintsNotesBeforeAPipeEnds(t *testing.T) {
	stdin, feed := io.Pipe()
	notes, stderr := io.Pipe()
	env := &cli.Env{Stdin: stdin, Stdout: io.Discard, Stderr: stderr}
	go program().Run(t.Context(), []string{"monitor", "--thresholds=theory"}, env)
	go func() {
		io.WriteString(feed, `{"a":1.5}`+"\n")
		for range 20 {
			time.Sleep(noteInterval)
			io.WriteString(feed, `{"a":2.5,"late":1}`+"\n")
		}
		stderr.Close()
	}()
	defer stdin.Close()
	defer notes.Close()
	if got, _ := bufio.NewReader(notes).ReadString('\n'); !strings.Contains(got, `such as "late"`) {
		t.Errorf("got %q", got)
	}
}
