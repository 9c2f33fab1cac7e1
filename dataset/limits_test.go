package dataset

import (
	"context"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func zstdCompressed(input string) string {
	w, _ := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest))
	return string(w.EncodeAll([]byte(input), nil))
}

func TestLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("reads hundreds of megabytes")
	}
	digits := strings.Repeat("1", 4096)
	for message, r := range map[string]io.Reader{
		"line 1: longer than the limit": &repeating{body: digits},
		"line 3: longer than the limit": &repeating{head: "a\n1\n", body: digits},
		"line 2: more than the limit":   strings.NewReader("1,2\n" + strings.Repeat(",", record.MaxColumns) + "1\n"),
		"a JSON value is longer":        &repeating{head: `[["`, body: digits},
		"it expands beyond":             strings.NewReader(zstdCompressed(strings.Repeat("1."+digits[:15]+strings.Repeat(" ", 1000)+"\n", 50000))),
		"share too few keys":            strings.NewReader(numbered(20000, "{\"k@\":1}\n")),
	} {
		_, err := Read(context.Background(), r, "in", Options{})
		checkError(t, err, ErrLimit, message)
	}
}

func TestHugeShapeAllocatesNothing(t *testing.T) {
	input := npyFile("<f8", false, "(1000000000000, 1000)", make([]byte, 64))
	for _, r := range []io.Reader{strings.NewReader(input), trickle(input)} {
		var err error
		if bytes := allocated(func() { _, err = Read(context.Background(), r, "in", Options{}) }); bytes > 8<<20 {
			t.Errorf("allocated %d bytes", bytes)
		}
		checkError(t, err, ErrFormat, "truncated")
	}
}
