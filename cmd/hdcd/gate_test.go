package main

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"
)

var writeExample = flag.Bool("example", false, "write examples/benchmarks.txt")

// exampleHistory simulates 60 commits of Go benchmarks, with 2% noise. Parse is a fifth
// faster from the 21st commit, and Lookup 15% slower from the 38th. The newest makes
// Encode 30% slower, and adds an allocation to it.
func exampleHistory() string {
	const commits = 60
	rng := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("pkg: example.com/codec\n")
	for i := range commits {
		from := func(commit int, before, after float64) float64 {
			if i >= commit {
				return after
			}
			return before
		}
		timed := func(usual float64) float64 { return usual * (1 + float64(0.02*rng.NormFloat64())) }
		parse := timed(from(20, 8200, 6560))
		fmt.Fprintf(&text, "commit: %07x\n", rng.Uint32()>>4)
		fmt.Fprintf(&text, "BenchmarkParse-8 10000 %.0f ns/op %.0f MB/s\n", parse, 4096e3/parse)
		fmt.Fprintf(&text, "BenchmarkEncode-8 10000 %.0f ns/op %.0f allocs/op\n", timed(from(commits-1, 2400, 3120)), from(commits-1, 3, 4))
		fmt.Fprintf(&text, "BenchmarkDecode-8 10000 %.0f ns/op 5 allocs/op\n", timed(3900))
		fmt.Fprintf(&text, "BenchmarkLookup-8 10000 %.0f ns/op\n", timed(from(37, 410, 472)))
	}
	return text.String()
}

func TestTheExampleHistoryIsTheSimulatedOne(t *testing.T) {
	const path = "../../examples/benchmarks.txt"
	if *writeExample {
		if err := os.WriteFile(path, []byte(exampleHistory()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if text, err := os.ReadFile(path); err != nil || string(text) != exampleHistory() {
		t.Errorf("%s differs (%v); write it with -example", path, err)
	}
}

// The guide shows each command on the example above a block of all that it prints.
func TestTheBenchmarkGuideShowsWhatItsCommandsPrint(t *testing.T) {
	t.Chdir("../..")
	guide, err := os.ReadFile("docs/benchmarks.md")
	if err != nil {
		t.Fatal(err)
	}
	shown := regexp.MustCompile("(?s)```sh\nhdcd ([^\n]*examples/[^\n]*)\n```\n\n```\n(.*?)```").FindAllStringSubmatch(string(guide), -1)
	if len(shown) != strings.Count(string(guide), "hdcd detect examples/") || len(shown) == 0 {
		t.Fatalf("only %d commands are followed by their output", len(shown))
	}
	for _, s := range shown {
		got := execute(t.Context(), nil, strings.Fields(s[1])...)
		printed := got.stdout
		for line := range strings.Lines(got.stderr) {
			if !strings.HasPrefix(line, "note:") && !strings.HasPrefix(line, "warning:") {
				printed += line
			}
		}
		if printed != s[2] || (got.code == 3) != strings.Contains(s[1], "--fail-within") {
			t.Errorf("hdcd %s exits with %d and prints\n%s", s[1], got.code, printed)
		}
	}
}

func TestTheGateSetsTheExitCode(t *testing.T) {
	history := exampleHistory()
	beforeNewest := history[:strings.LastIndex(history, "commit:")]
	for _, c := range []struct {
		input, flags string
		code         int
	}{
		{history, "", 0},
		{history, "--fail-within 1 --json", 3},
		{history, "--fail-within 1 --direction down", 0},
		{history, "--fail-within 1 --direction worse --min-percent 50", 0},
		{beforeNewest, "--fail-within 21 --direction worse", 0},
		{beforeNewest, "--fail-within 22 --direction worse", 3},
		{beforeNewest, "--fail-within 59 --direction worse --min-percent 18", 0}, // MB/s rose by more
		{history, "--fail-within 0", 2},
		{history, "--direction left", 2},
		{history, "--min-percent=-1", 2},
		{"a\n1\n2\n3\n4\n5\n", "--direction worse", 2},
	} {
		got := execute(t.Context(), strings.NewReader(c.input), strings.Fields("detect - "+c.flags)...)
		if got.code != c.code {
			t.Errorf("%s: %+v", c.flags, got)
		}
		if strings.Contains(c.flags, "--json") && (len(decodeResult(t, got.stdout).Changes) == 0 || !strings.Contains(got.stderr, "BenchmarkEncode-8 ns/op")) {
			t.Errorf("%s: a failed gate printed %+v", c.flags, got)
		}
	}
}
