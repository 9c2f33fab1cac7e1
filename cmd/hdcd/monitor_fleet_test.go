package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/ocd"
)

type printedAlarm struct {
	After  int `json:"declared_after"`
	Series []hdcd.Series
}

// wantAlarms checks that each alarm comes soon after its row, and blames its series.
func (r monitorRun) wantAlarms(t *testing.T, rows []int, names ...string) {
	t.Helper()
	printed := slices.Collect(strings.Lines(r.stdout))
	if r.code != 0 || len(printed) != len(rows) {
		t.Fatalf("got %+v, want alarms after rows %v", r, rows)
	}
	for i, line := range printed {
		var got printedAlarm
		if err := json.Unmarshal([]byte(line), &got); err != nil || got.After <= rows[i] || got.After > rows[i]+15 || got.Series[0].Name != names[i] {
			t.Errorf("the change in %s after row %d gave %s", names[i], rows[i], line)
		}
	}
}

func savedIn(t *testing.T, path string) ocd.Saved {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	saved, err := ocd.Peek(file)
	if err != nil {
		t.Fatal(err)
	}
	return saved
}

func TestMonitorDefaults(t *testing.T) {
	const given, few = "--thresholds=20,0,90", "--patience=3 --runs=2"
	for _, c := range []struct {
		p         int
		flags     string
		method    ocd.Method
		sparsity  ocd.Sparsity
		simulates bool
	}{
		{500, "--patience=1000000000", ocd.OCD, ocd.Adaptive, false},
		{501, "--patience=1000000000 --extra-rows=5", ocd.Grid, ocd.Sparse, false},
		{501, "--thresholds=simulated --patience=3", ocd.Grid, ocd.Sparse, true},
		{501, "--method=ocd", ocd.OCD, ocd.Adaptive, false},
		{501, "--beta=1", ocd.OCD, ocd.Adaptive, false},
		{501, "--sparsity=sparse", ocd.OCD, ocd.Sparse, false},
		{501, "--wide-grid " + few, ocd.OCD, ocd.Adaptive, true},
		{501, "--thresholds=theory", ocd.OCD, ocd.Sparse, false},
		{501, given, ocd.OCD, ocd.Sparse, false},
		{5, "--train=0 --patience=3", ocd.OCD, ocd.Sparse, true},
		{5, "--train=0 --method=grid", ocd.Grid, ocd.Sparse, false},
		{5, "--seed=1 --patience=3", ocd.OCD, ocd.Adaptive, true},
		{5, "--beta=2 --patience=3", ocd.OCD, ocd.Adaptive, true},
	} {
		cache, state := t.TempDir(), filepath.Join(t.TempDir(), "state")
		t.Setenv("HDCD_CACHE", cache)
		input, args := strings.Repeat("0.5,", c.p-1)+"0.5\n", append(strings.Fields(c.flags), "--state", state, "--noise=gaussian")
		runMonitor(t, input, args...).want(t, 0, "")
		runMonitor(t, input, args...).want(t, 0, "which has seen 1 row")
		cached, _ := os.ReadDir(cache)
		if got := savedIn(t, state); got.Method != c.method || got.Sparsity != c.sparsity || (len(cached) > 0) != c.simulates {
			t.Errorf("%+v: got %v and %v, with %d files cached", c, got.Method, got.Sparsity, len(cached))
		}
	}
}

func TestMonitorKeepsTheChoicesOfItsState(t *testing.T) {
	state, input := filepath.Join(t.TempDir(), "state"), strings.Repeat("0.5,", 500)+"0.5\n"
	runMonitor(t, input, "--state", state, "--noise=gaussian", "--sparsity=sparse").want(t, 0, "")
	runMonitor(t, input, "--state", state, "--noise=gaussian").want(t, 0, "resuming")
	runMonitor(t, input, "--state", state, "--noise=gaussian", "--method=grid").want(t, 1, "method ocd, not grid")
	if got := savedIn(t, state); got.Method != ocd.OCD || got.Sparsity != ocd.Sparse {
		t.Errorf("got %+v", got)
	}
}

// fleet has a steady series that steps at row 250, and pods of which one starts every 50
// rows and lasts 400. Pod 30, which has an old pod's place, steps at row 1750.
func fleet(line func(row int, names []string, values []float64) string) (lines []string) {
	rng := rand.New(rand.NewPCG(5, 6))
	for row := range 1900 {
		names, values := []string{"db"}, []float64{rng.NormFloat64() + float64(8*min(row/250, 1))}
		for pod := max(0, row/50-7); pod <= row/50; pod++ {
			value := float64(100*pod) + rng.NormFloat64()
			if pod == 30 && row >= 1750 {
				value += 8
			}
			names, values = append(names, fmt.Sprint("pod", pod)), append(values, value)
		}
		lines = append(lines, line(row, names, values))
	}
	return lines
}

func TestMonitorFollowsSeriesThatComeAndGo(t *testing.T) {
	for name, c := range map[string]struct {
		flags, header string
		line          func(int, []string, []float64) string
	}{
		"JSON": {"--method=grid", "", func(row int, names []string, values []float64) string {
			line := fmt.Sprintf(`{"t":%d`, row)
			for j, name := range names {
				line += fmt.Sprintf(`,%q:%.3f`, name, values[j])
			}
			return line + "}\n"
		}},
		"long": {"--long=t,name,value", "t,name,value\n", func(row int, names []string, values []float64) (text string) {
			for j, name := range names {
				text += fmt.Sprintf("%d,%s,%.3f\n", row, name, values[j])
			}
			return text
		}},
		"headers": {"--strict", "", func(row int, names []string, values []float64) (text string) {
			if row%50 == 0 {
				text = "t," + strings.Join(names, ",") + "\n"
			}
			return text + strings.NewReplacer("[", "", "]", "\n", " ", ",").Replace(fmt.Sprintf("%d %.3f", row, values))
		}},
	} {
		t.Run(name, func(t *testing.T) {
			lines, state := fleet(c.line), filepath.Join(t.TempDir(), "state")
			args := []string{"--json", "--patience=1000000", c.flags}
			whole := runMonitor(t, c.header+strings.Join(lines, ""), args...)
			whole.wantAlarms(t, []int{250, 1750}, "db", "pod30")
			whole.want(t, 0, "series are joining")
			var parts monitorRun
			for part := range slices.Chunk(lines, 400) {
				run := runMonitor(t, c.header+strings.Join(part, ""), append(args, "--state", state)...)
				parts = monitorRun{parts.code + run.code, parts.stdout + run.stdout, parts.stderr + run.stderr}
			}
			parts.wantAlarms(t, []int{250, 1750}, "db", "pod30")
			if places := savedIn(t, state).Series; places >= 39 {
				t.Errorf("%d places were made for the 39 series", places)
			}
		})
	}
}

func TestMonitorOutgrowsOCD(t *testing.T) {
	state, input := filepath.Join(t.TempDir(), "state"), "a,b\n0.5,1.5\na,b"
	for j := range 600 {
		input += fmt.Sprint(",s", j)
	}
	input += "\n" + strings.Repeat("0.5,", 601) + "0.5\n"
	runMonitor(t, input, "--noise=gaussian", "--state", state).want(t, 0, "joining")
	if got := savedIn(t, state); got.Method != ocd.Grid || got.Series != 602 {
		t.Errorf("got %v for %d series", got.Method, got.Series)
	}
	runMonitor(t, input, "--thresholds=9,9,9").want(t, 0, `such as "s0", are not watched`)
}

func TestMonitorSaysALongRunOnce(t *testing.T) {
	lines := monitorLines()
	for filler, want := range map[string]string{"1620-06-01,1,2\n": "10 rows skipped in succession", "1620-06-01,,,,\n": "had no values"} {
		run := runMonitor(t, monitorCSV(slices.Insert(slices.Clone(lines), 120, strings.Repeat(filler, 500))...), monitorQuickly...)
		if strings.Count(run.stderr, want) != 1 || strings.Count(run.stderr, "\n") > longRun+4 || strings.Count(run.stdout, "\n") != 2 {
			t.Errorf("got %+v", run)
		}
	}
	runMonitor(t, "a,b\n1e200,1\n1e200,2\n").want(t, 1, "all 2 rows were malformed")
}

func TestMonitorSkipsRowsThatItHasSeen(t *testing.T) {
	relabelled := func(label func(row int) string) (lines []string) {
		for i, line := range monitorLines() {
			lines = append(lines, label(i)+line[len("1501-01-01"):])
		}
		return lines
	}
	dated, counted := monitorLines(), relabelled(func(row int) string { return fmt.Sprint(row) })
	shared := relabelled(func(row int) string { return fmt.Sprint(1501+row/3, "-01-01") })
	for name, c := range map[string]struct {
		lines      []string
		from       int
		flag, note string
		rows       int
	}{
		"dates, again":          {dated, 0, "auto", "already seen: 200", 500},
		"dates, overlapping":    {dated, 199, "auto", "already seen: 1", 500},
		"dates, counted":        {dated, 190, "count", "200 rows, the last at 1700-01-01", 510},
		"numbers, again":        {counted, 0, "auto", "already seen: 200", 500},
		"numbers, other rows":   {counted, 190, "auto", "give --seen skip", 510},
		"numbers, skipped":      {counted, 190, "skip", "already seen: 10", 500},
		"shared times, again":   {shared, 0, "auto", "already seen: 200", 500},
		"shared times, go on":   {shared, 200, "auto", "", 500},
		"shared times, overlap": {shared, 190, "auto", "already seen: 10", 500},
	} {
		t.Run(name, func(t *testing.T) {
			args := append(monitorQuickly, "--time=day", "--seen", c.flag)
			want := runMonitor(t, monitorCSV(c.lines...), args...).stdout
			args = append(args, "--state", filepath.Join(t.TempDir(), "state"))
			first, second := runMonitor(t, monitorCSV(c.lines[:200]...), args...), runMonitor(t, monitorCSV(c.lines[c.from:]...), args...)
			second.want(t, 0, c.note)
			runMonitor(t, monitorCSV(c.lines[499]), args...).want(t, 0, fmt.Sprint("has seen ", c.rows, " rows"))
			if got := first.stdout + second.stdout; (got == want) != (c.rows == 500) {
				t.Errorf("got %s, against %s", got, want)
			}
		})
	}
}

func TestMonitorResumesByName(t *testing.T) {
	lines, args := monitorLines(), append(monitorQuickly, "--state", filepath.Join(t.TempDir(), "state"))
	runMonitor(t, monitorCSV(lines[:120]...), args...)
	input := "day,d,c,b,a\n"
	for _, line := range lines[120:200] {
		fields := strings.Split(strings.TrimSpace(line), ",")
		slices.Reverse(fields[1:])
		input += strings.Join(fields, ",") + "\n"
	}
	if got, want := runMonitor(t, input, args...), runMonitor(t, monitorCSV(lines[:200]...), monitorQuickly...); got.stdout != want.stdout || got.stdout == "" {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestMonitorKeepsAnAlarmThatItCouldNotWrite(t *testing.T) {
	input := monitorCSV(monitorLines()...)
	want := runMonitor(t, input, monitorQuickly...).stdout
	args := append(monitorQuickly, "--state", filepath.Join(t.TempDir(), "state"))
	for range 2 {
		env := &cli.Env{Stdin: strings.NewReader(input), Stdout: fullDisk{}, Stderr: io.Discard}
		if code := program().Run(t.Context(), append([]string{"monitor"}, args...), env); code != 1 {
			t.Errorf("exit %d", code)
		}
	}
	if got := runMonitor(t, input, args...).stdout + runMonitor(t, input, args...).stdout; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestMonitorOwnsItsState(t *testing.T) {
	folder, input := t.TempDir(), monitorCSV(monitorLines()[:20]...)
	state := filepath.Join(folder, "state")
	files := func() (names []string) {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		return names
	}
	for _, name := range []string{"state.0123abcd.partial", "state.2.0123abcd.partial", "state.notes.partial"} {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	unlock, err := lockState(state)
	if err != nil {
		t.Fatal(err)
	}
	runMonitor(t, input, "--state", state).want(t, 1, "in use by another monitor")
	if len(files()) != 4 {
		t.Errorf("the refused monitor left %v", files())
	}
	unlock()
	runMonitor(t, input, "--state", state).want(t, 0, "")
	if want := []string{"state", "state.2.0123abcd.partial", "state.notes.partial"}; !slices.Equal(files(), want) {
		t.Errorf("got %v, want %v", files(), want)
	}
}
