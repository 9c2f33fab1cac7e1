package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/cluster/internal/jobtest"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/cli"
)

var clusterNotes = regexp.MustCompile(`(?m)^(beam: |note: (--[\w ]+ transforms the data|the \w+ job failed|\w+: \d+ tasks)).*\n`)

func withoutClusterNotes(o outcome) outcome {
	o.stderr = clusterNotes.ReplaceAllString(o.stderr, "")
	return o
}

// alter copies wide.npy, with some of its 120 × 70 values replaced.
func alter(t *testing.T, name string, value func(row, series int, old func(series int) float64) float64) {
	file := []byte(read(t, "wide.npy"))
	values := file[len(file)-120*70*8:]
	for i := range 120 * 70 {
		old := func(j int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(values[8*(i/70*70+j):])) }
		binary.LittleEndian.PutUint64(values[8*i:], math.Float64bits(value(i/70, i%70, old)))
	}
	write(t, name, string(file))
}

func TestShardsGiveTheBytesOfHdcd(t *testing.T) {
	inDataFolder(t)
	alter(t, "messy.npy", func(row, j int, old func(int) float64) float64 {
		switch {
		case j == 3 && row%5 == 0:
			return math.NaN()
		case j == 20:
			return 7
		case j == 60:
			return old(1)
		}
		return old(j)
	})
	alter(t, "empty.npy", func(_, j int, old func(int) float64) float64 { return old(j) * (float64(69-j) / float64(69-j)) })
	oneMachine(t, "calibrate wide.npy --runs 20 -o saved.json")
	for line, inPlace := range map[string]bool{
		"wide.npy --noise gaussian":                                                       true,
		"wide.npy --noise gaussian --single --series-in rows":                             true,
		"wide.npy --noise gaussian --search greedy --max-changes 2":                       true,
		"wide.npy --noise gaussian --false-alarm-rate 0.1 --runs 40":                      true,
		"wide.npy --calibration saved.json":                                               true,
		"messy.npy --noise gaussian":                                                      true,
		"empty.npy --noise gaussian":                                                      false,
		"wide.npy --noise gaussian --exclude 2":                                           false,
		"wide.npy --noise gaussian --difference --single --runs 9 --false-alarm-rate 0.9": false,
		"wide.npy":  false,
		"messy.npy": false,
		"a.csv":     false,
	} {
		want := oneMachine(t, "detect --json "+line)
		if want.code != 0 || !strings.Contains(line, "--difference") && !strings.Contains(want.stdout, `"index"`) {
			t.Errorf("%s: nothing to compare: %+v", line, want)
		}
		for _, shards := range []int{1, 3, 100} {
			checkEqual(t, line, withoutClusterNotes(embedded(t, "detect --json "+line+" --shards "+strconv.Itoa(shards))), want)
		}
		// Only shards that are read in place are tallied by the workers.
		log := embedded(t, "detect --verbose --shards 2 "+line).stderr
		if !strings.Contains(log, "note: sweep: 2 tasks") || strings.Contains(log, "note: tally: 2 tasks") != inPlace {
			t.Errorf("%s: the jobs were %q", line, regexp.MustCompile(`note: .*`).FindAllString(log, -1))
		}
	}
}

const retried = "detect wide.npy --json --shards 2 --attempts 4 --work-dir " + jobtest.FlakyDir

func checkRetried(t *testing.T, got outcome) {
	if strings.Count(got.stderr, "will run again: "+jobtest.ErrFlaky.Error()) < 4 {
		t.Errorf("too few failures: %s", got.stderr)
	}
	checkEqual(t, retried, withoutClusterNotes(got), oneMachine(t, "detect wide.npy --json"))
}

func TestFailedBundlesAreRetried(t *testing.T) {
	inDataFolder(t)
	checkRetried(t, embedded(t, retried))
}

func TestCalibrationIsThatOfHdcd(t *testing.T) {
	for _, flags := range []string{"--seed 4 --noise t:5+ar:0.2", "--single --density 3", "--method inspect", "--method sparse-likelihood"} {
		line := "calibrate -n 40 -p 9 --runs 23 --false-alarm-rate 0.3 " + flags
		want := oneMachine(t, line)
		for _, shards := range []int{1, 4, 23} {
			got := embedded(t, line+" --verbose --shards "+strconv.Itoa(shards))
			if got.stdout != want.stdout || got.code != 0 || !strings.Contains(got.stderr, "simulate: "+strconv.Itoa(shards)+" tasks") {
				t.Errorf("%s in %d shards:\n got %s\nwant %s", line, shards, got.stdout, want.stdout)
			}
		}
	}
}

func TestSplittingIsRefused(t *testing.T) {
	inDataFolder(t)
	for line, reason := range map[string]string{
		"detect a.csv --shards 2 --method inspect": "only esac",
		"detect a.csv c.csv --shards 2":            "for one file",
		"calibrate -n 9 -p 9 --shards=-1":          "cannot be negative",
	} {
		checkRefused(t, line, embedded(t, line), 2, reason)
	}
}

// Shards of a transformed matrix would all pass through the launcher.
func TestOnlyUntransformedFilesAreSplitUnasked(t *testing.T) {
	const n, p = 1 << 16, 1 << 12
	path := filepath.Join(t.TempDir(), "zeros.npy")
	header := fmt.Sprintf("%-117s\n", fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d), }", n, p))
	write(t, path, "\x93NUMPY\x01\x00\x76\x00"+header)
	if err := os.Truncate(path, 128+4*n*p); err != nil { // a hole, which takes no disk
		t.Fatal(err)
	}
	for flags, want := range map[cli.NoiseFlags]int{
		{Noise: "gaussian"}:                    2,
		{}:                                     0,
		{Noise: "gaussian", Difference: true}:  0,
		{Noise: "gaussian", Season: 7}:         0,
		{Noise: "gaussian", Baseline: "b.npy"}: 0,
	} {
		var notes strings.Builder
		c := detectCommand{Files: []string{path}, Request: cli.DetectFlags{NoiseFlags: flags}}
		shards, err := c.planShards(t.Context(), &cli.Env{Stderr: &notes}, cluster{}, hdcd.Options{Method: new(esac.Method)})
		if err != nil || shards.Count != want || strings.Contains(notes.String(), "one worker takes") != (want == 0) {
			t.Errorf("%+v: %d shards, %v, %q", flags, shards.Count, err, &notes)
		}
	}
}

func TestDefaultShards(t *testing.T) {
	for _, c := range []struct{ n, p, want int }{{300, 50, 1}, {5e6, 100, 1}, {5000, 1e5, 4}, {1e6, 1e5, 200}} {
		if got := defaultShards(c.n, c.p); got != c.want {
			t.Errorf("%d × %d: %d shards, want %d", c.n, c.p, got, c.want)
		}
	}
}
