package dataset

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

// checkOnDisk reads input, from a file and from a pipe, with no room to hold it.
func checkOnDisk(t *testing.T, input string, opts Options, want *Table) {
	t.Helper()
	opts.MaxMemory = 1
	for _, r := range []io.Reader{strings.NewReader(input), struct{ io.Reader }{strings.NewReader(input)}} {
		got, err := Read(context.Background(), r, "in", opts)
		if err != nil {
			t.Fatalf("on disk: %v", err)
		}
		if describe(got) != describe(want) || !slices.Equal(got.Notes, want.Notes) || got.Err() != nil {
			t.Errorf("on disk: %.300s, %q, %v", describe(got), got.Notes, got.Err())
		}
		if got.file == nil {
			t.Error("the table is in memory")
		}
		got.Close()
	}
}

func TestTableOutgrowsMemoryPartWay(t *testing.T) {
	var newestFirst, lateKey, long strings.Builder
	newestFirst.WriteString("time,a,empty,b\n")
	long.WriteString("time,name,value\n")
	for i := range 30000 {
		fmt.Fprintf(&newestFirst, "%d,%d,,%d\n", 90000-i, i%97, i%13)
		fmt.Fprintf(&long, "%d,s%d,%d\n", i%1000, i/1000, i%97)
		if fmt.Fprintf(&lateKey, `{"a": %d`, i%97); i > 20000 {
			fmt.Fprintf(&lateKey, `, "b": %d`, i%13)
		}
		lateKey.WriteString("}\n")
	}
	for input, opts := range map[string]Options{
		newestFirst.String(): {}, lateKey.String(): {}, long.String(): {Long: Long{"time", "name", "value"}},
	} {
		want, err := readString(input, opts)
		if err != nil {
			t.Fatal(err)
		}
		opts.MaxMemory, opts.ScratchDir = 100_000, t.TempDir()
		got, err := Read(t.Context(), struct{ io.Reader }{strings.NewReader(input)}, "in", opts)
		if err != nil || describe(got) != describe(want) || got.file == nil {
			t.Fatalf("%.20q differs, or is held: %v", input, err)
		}
		if left, _ := os.ReadDir(opts.ScratchDir); len(left) > 0 {
			t.Errorf("scratch files have names: %v", left)
		}
		got.Close()
	}
}

func TestFileCutShortAfterOpening(t *testing.T) {
	path := filepath.Join(t.TempDir(), "x.npy")
	if err := os.WriteFile(path, []byte(npyFile("<f8", false, "(1000, 2)", slices.Repeat([]float64{math.Pi}, 2000))), 0o600); err != nil {
		t.Fatal(err)
	}
	table, err := ReadFile(t.Context(), path, Options{MaxMemory: 1000})
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	if table.Matrix.At(500, 1) != math.Pi || table.Err() != nil {
		t.Fatalf("it cannot be read in place: %v", table.Err())
	}
	if err := os.Truncate(path, 8000); err != nil {
		t.Fatal(err)
	}
	if table.Matrix.At(999, 1); !errors.Is(table.Err(), ErrFormat) {
		t.Errorf("got %v", table.Err())
	}
}

func TestThreadsShareAnArray(t *testing.T) {
	if testing.Short() {
		t.Skip("reads megabytes")
	}
	const n, p = 1<<17 + 1, 13
	values := make([]float32, n*p)
	for i := range values {
		values[i] = float32(i)
	}
	shape := fmt.Sprintf("(%d, %d)", n, p)
	table, err := readString(npyFile("<f4", false, shape, values), Options{Threads: 3})
	if err != nil {
		t.Fatal(err)
	}
	for i, v := range values {
		if table.Matrix.At(i/p, i%p) != float64(v) {
			t.Fatalf("value %d is wrong", i)
		}
	}
	if table.Memory() > 5*n*p {
		t.Errorf("float32 values take %d bytes", table.Memory())
	}
	values[n*p-20] = float32(math.Inf(-1))
	_, err = readString(npyFile("<f4", false, shape, values), Options{Threads: 3})
	checkError(t, err, engine.ErrInfinite, fmt.Sprint("row ", n-1))
}

func TestWhatAFormatMustHold(t *testing.T) {
	if testing.Short() {
		t.Skip("reads megabytes")
	}
	for message, input := range map[string]string{
		"the start of its table":           strings.Repeat(strings.Repeat("1,", 80000)+"1\n", 8),
		"the list of its keys":             "{" + numbered(100000, `"key number @":{"a":1},`) + "}",
		"the list of its times and series": "t,k,v\n" + numbered(60000, "@,a,1\n@,b,1\n"),
	} {
		_, err := readString(input, Options{MaxMemory: 1})
		checkError(t, err, ErrLimit, message+" does not fit")
	}
}
