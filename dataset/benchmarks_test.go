package dataset

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

const (
	olderResults = `goos: linux
pkg: m/a
cpu: one
Unit hits/op better=higher
BenchmarkSum-2   	 100	  30 ns/op	 5.5 MB/s
BenchmarkSum-2   	 100	  10 ns/op	 5.5 MB/s
BenchmarkSum-2   	 100	  11 ns/op	 5.5 MB/s
PASS
`
	newerResults = `pkg: m/b
BenchmarkSum-2   	 100	  2 hits/op
pkg: m/a
cpu: two
BenchmarkSum-2   	 100	  20 ns/op
BenchmarkLogs-2   	 a line of output
`
	resultsTable = "m/a BenchmarkSum-2 ns/op,m/a BenchmarkSum-2 MB/s,m/b BenchmarkSum-2 hits/op | 9000: 11 5.5 NaN | 1000: 20 NaN 2"
)

func TestBenchmarkResults(t *testing.T) {
	input := "commit: 9000\n" + olderResults + "commit: 1000\n" + newerResults
	table := checkReads(t, input, Options{}, resultsTable, true)
	if want := []Unit{{"ns/op", -1}, {"MB/s", 1}, {"hits/op", 1}}; !slices.Equal(table.Units, want) {
		t.Errorf("the units are %v", table.Units)
	}
	if !hasNote(table, `CPU changes at "1000"`) || !hasNote(table, "line 16") {
		t.Errorf("the notes are %q", table.Notes)
	}
	checkReads(t, input, Options{Repeats: RepeatsMin, Columns: []string{"0"}}, "m/a BenchmarkSum-2 ns/op | 9000: 10 | 1000: 20", true)
	_, err := readString(olderResults, Options{})
	checkError(t, err, engine.ErrShape, "one commit")
}

func TestAFileForEachCommit(t *testing.T) {
	var paths []string
	for _, file := range [][2]string{{"9000.txt", olderResults}, {"1000.txt", gzipped(newerResults)}, {"failed.txt", "FAIL\n"}} {
		paths = append(paths, filepath.Join(t.TempDir(), file[0]))
		if err := os.WriteFile(paths[len(paths)-1], []byte(file[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	table, err := ReadFiles(t.Context(), paths[:2], Options{})
	if err != nil || describe(table) != resultsTable {
		t.Errorf("got %v, %v", table, err)
	}
	_, err = ReadFiles(t.Context(), paths, Options{})
	checkError(t, err, ErrFormat, "failed.txt: it holds no results")
}

func TestRepeats(t *testing.T) {
	const input = "t,host,what,v\n1,a,x,1\n1,a,y,7\n1,a,x,9\n2,a,x,4\n1,a,x,2\n1,a,x,NA\n1,a,x,4\n"
	for repeats, first := range map[Repeats]string{RepeatsMedian: "3", RepeatsMean: "4", RepeatsMin: "1", RepeatsMax: "9", RepeatsSum: "16"} {
		checkReads(t, input, Options{Long: Long{"t", "host+what", "v"}, Repeats: repeats}, "a/x,a/y | 1: "+first+" 7 | 2: 4 NaN", true)
	}
	_, err := readString(datedCSV, Options{Repeats: RepeatsSum})
	checkError(t, err, engine.ErrOption, "give --long")
}
