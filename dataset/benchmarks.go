package dataset

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/perf/benchfmt"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// hasBenchmarks reports whether head has a line of Go's benchmark format, such as
// "BenchmarkSum-8  1000  1250 ns/op".
func hasBenchmarks(head []byte) bool {
	const prefix = "Benchmark"
	if !bytes.Contains(head, []byte(prefix)) {
		return false
	}
	for line := range bytes.Lines(head) {
		fields := strings.Fields(string(line))
		if len(fields) < 4 || !bytes.HasPrefix(line, []byte(prefix)) {
			continue
		}
		_, badCount := strconv.ParseUint(fields[1], 10, 64)
		_, badValue := strconv.ParseFloat(fields[2], 64)
		if badCount == nil && badValue == nil && strings.Contains(fields[3], "/") && !isStamp(fields[3]) {
			return true
		}
	}
	return false
}

// A history gathers the results of Go benchmarks. It has a row for each commit, in
// the order in which they first appear, and a series for each package, benchmark
// and unit.
type history struct {
	*longTable
	reader   benchfmt.Reader   // keeps what the files say of units
	units    []string          // of each series
	cpus     map[string]string // the last of each package
	movedCPU bool
}

func newHistory(opts *Options) (*history, error) {
	if opts.isLong() || opts.SeriesInRows || opts.Time != "" {
		return nil, record.Errorf(engine.ErrOption, "benchmark results have a layout of their own; leave out --long, --series-in and --time")
	}
	return &history{longTable: newLongTable(opts, new(notes), "line"), cpus: map[string]string{}}, nil
}

// read adds the results in r. Those with no commit line above them are labelled by label.
func (h *history) read(r io.Reader, label string) error {
	var unreadable tally
	count := h.entries.count
	for h.reader.Reset(r, label); h.reader.Scan(); {
		switch rec := h.reader.Result().(type) {
		case *benchfmt.Result:
			if err := h.addResult(rec, cmp.Or(rec.GetConfig("commit"), label)); err != nil {
				return err
			}
		case *benchfmt.SyntaxError:
			unreadable.add(rec.Line)
		}
	}
	if err := h.reader.Err(); err != nil {
		return err
	}
	if h.entries.count == count {
		return record.Errorf(ErrFormat, "it holds no benchmark results")
	}
	if unreadable.count > 0 {
		h.notes.add("skipped %s of %.60q that only start as results do (first at line %d)", counted(unreadable.count, "line"), label, unreadable.first)
	}
	return nil
}

func (h *history) addResult(result *benchfmt.Result, commit string) error {
	_, line := result.Pos()
	pkg, cpu := result.GetConfig("pkg"), result.GetConfig("cpu")
	if last := h.cpus[pkg]; last != cpu && cpu != "" {
		if last != "" && !h.movedCPU {
			h.notes.add("the CPU changes at %.60q, from %.60q to %.60q, which may move every benchmark", commit, last, cpu)
			h.movedCPU = true
		}
		h.cpus[pkg] = cpu
	}
	for _, v := range result.Values {
		value, unit := v.Value, v.Unit
		if v.OrigUnit != "" {
			value, unit = v.OrigValue, v.OrigUnit
		}
		name := fmt.Appendf(nil, "%s Benchmark%s %s", pkg, result.Name, unit)
		if math.IsInf(value, 0) {
			return &RowError{Line: line, Column: string(name), Err: record.Errorf(engine.ErrInfinite, "infinite value")}
		}
		if err := h.add([]byte(commit), name, line, value); err != nil {
			return err
		}
		if len(h.units) < len(h.series.texts) {
			h.units = append(h.units, unit)
		}
	}
	return nil
}

func (h *history) table(ctx context.Context) (*Table, error) {
	if len(h.times.texts) == 1 {
		return nil, record.Errorf(engine.ErrShape, `it has the benchmark results of one commit; give a file for each commit, or put a line such as "commit: 1a2b3c" above the results of each`)
	}
	t, rowOf := &Table{TimeName: "commit"}, make([]int, len(h.times.texts))
	for i, commit := range h.times.texts {
		t.times.add([]byte(commit))
		rowOf[i] = i
	}
	if err := h.spread(ctx, t, rowOf, cmp.Or(h.entries.opts.Repeats, RepeatsMedian)); err != nil {
		return nil, err
	}
	for _, unit := range pick(h.units, t.Columns) {
		t.Units = append(t.Units, Unit{unit, h.better(unit)})
	}
	t.Notes = *h.notes
	return t, nil
}

// better follows a line such as "Unit hits/op better=higher". Without one, a cost
// for each operation is better low, and a rate high.
func (h *history) better(unit string) int {
	units := h.reader.Units()
	switch {
	case units.Get(unit, "better") != nil:
		return units.GetBetter(unit)
	case strings.HasSuffix(unit, "/op") || strings.HasPrefix(unit, "ns/") || strings.HasPrefix(unit, "sec/"):
		return -1
	case strings.HasSuffix(unit, "/s") || strings.HasSuffix(unit, "/sec"):
		return 1
	}
	return 0
}

func readBenchmarks(ctx context.Context, in *input) (*Table, error) {
	h, err := newHistory(in.opts)
	if err != nil {
		return nil, err
	}
	defer h.close()
	if err := h.read(in.lines, "start"); err != nil {
		return nil, err
	}
	return h.table(ctx)
}
