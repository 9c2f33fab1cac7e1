package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestOneFileIsAsHdcd(t *testing.T) {
	inDataFolder(t)
	for line, code := range map[string]int{
		"detect a.csv": 0,
		"detect a.csv --csv --exclude series_1 --max-changes 1":           0,
		"detect wide.npy --json --noise gaussian --trim --growth 2":       0,
		"detect wide.npy --json --max-memory 200MiB":                      0,
		"detect a.csv --json --method inspect --single":                   0,
		"detect c.csv --json --noise gaussian --method sparse-likelihood": 0,
		"detect a.csv --json --baseline a.csv --difference":               0,
		"detect b.csv":                  1,
		"detect absent.csv":             1,
		"detect a.csv --threshold 3":    2,
		"detect a.csv --min-segment 80": 1,
	} {
		want := oneMachine(t, line)
		if checkEqual(t, line, embedded(t, line), want); want.code != code {
			t.Errorf("%s: %+v", line, want)
		}
	}
}

func TestStandardInputAndPlot(t *testing.T) {
	inDataFolder(t)
	command := process(t, "detect - --json --plot got.svg")
	command.Stdin = strings.NewReader(read(t, "a.csv"))
	checkEqual(t, "standard input", execute(t, command), oneMachine(t, "detect a.csv --json --plot want.svg"))
	if read(t, "got.svg") != read(t, "want.svg") {
		t.Error("the pictures differ")
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// wantOfGlob is what *.csv gives in JSON.
func wantOfGlob(t *testing.T) string {
	bad := strings.TrimSpace(strings.TrimPrefix(oneMachine(t, "detect b.csv").stderr, "hdcd: "))
	return `{"file":"a.csv",` + oneMachine(t, "detect a.csv --json").stdout[1:] +
		`{"file":"b.csv","error":"` + strings.ReplaceAll(bad, `"`, `\"`) + "\"}\n" +
		`{"file":"c.csv",` + oneMachine(t, "detect c.csv --json").stdout[1:]
}

func TestBadFileLosesNoOthers(t *testing.T) {
	inDataFolder(t)
	header, a, _ := strings.Cut(oneMachine(t, "detect a.csv --csv").stdout, "\n")
	_, c, _ := strings.Cut(oneMachine(t, "detect c.csv --csv").stdout, "\n")
	lineStart := regexp.MustCompile(`(?m)^\b`)
	for line, want := range map[string]string{
		"detect *.csv a.csv --json":      wantOfGlob(t),
		"detect b.csv a.csv c.csv --csv": "file," + header + "\n" + lineStart.ReplaceAllString(a, "a.csv,") + lineStart.ReplaceAllString(c, "c.csv,"),
		"detect [a-c].csv":               "==> a.csv <==\n" + oneMachine(t, "detect a.csv").stdout + "\n==> c.csv <==\n" + oneMachine(t, "detect c.csv").stdout,
	} {
		got := embedded(t, line)
		if got.stdout != want || got.code != 1 || !strings.Contains(got.stderr, "b.csv: error: ") || !strings.Contains(got.stderr, "1 of 3 files") {
			t.Errorf("%s:\n got %+v\nwant %s", line, got, want)
		}
	}
	if got := embedded(t, "detect a.csv c.csv"); got.code != 0 {
		t.Errorf("good files: %+v", got)
	}
}

func TestGlobTakesADashForAFile(t *testing.T) {
	inDataFolder(t)
	write(t, "-", read(t, "a.csv"))
	if got, want := embedded(t, "detect ? --json"), `{"file":"./-",`+oneMachine(t, "detect a.csv --json").stdout[1:]; got.stdout != want {
		t.Errorf("got %+v\nwant %s", got, want)
	}
}

func TestRefusals(t *testing.T) {
	inDataFolder(t)
	for _, c := range []struct {
		line   string
		code   int
		reason string
	}{
		{"detect *.tsv", 1, "no file matches *.tsv"},
		{"detect [.csv", 1, "cannot list"},
		{"detect ftp://a.csv", 1, "only ordinary paths and gs://"},
		{"detect a.csv --work-dir a.csv", 1, "cannot write to the work folder"},
		{"detect a.csv c.csv --plot a.png", 2, "for one file"},
		{"detect a.csv --attempts 0", 2, "at least 1"},
	} {
		checkRefused(t, c.line, embedded(t, c.line), c.code, c.reason)
	}
}
