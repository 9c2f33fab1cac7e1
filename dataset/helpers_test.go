package dataset

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

// describe writes a table as "a,b | t0: 1 2 | t1: 3 4", which tests compare as text.
func describe(t *Table) string {
	n, p := t.Matrix.Dims()
	parts, row := []string{strings.Join(t.Names, ",")}, make([]float64, p)
	for i := range n {
		for j := range row {
			row[j] = t.Matrix.At(i, j)
		}
		parts = append(parts, describeRow(t.Time(i), row))
	}
	return strings.Join(parts, " | ")
}

func describeRow(time string, row []float64) string {
	values := strings.Trim(fmt.Sprint(row), "[]")
	if time == "" {
		return values
	}
	return time + ": " + values
}

// describeStream is describe for a stream, with "!3" for a bad row at line 3.
func describeStream(r io.Reader, opts Options) (string, error) {
	s, err := NewStream(context.Background(), r, "in", opts)
	if err != nil {
		return "", err
	}
	parts := []string{strings.Join(s.Names(), ",")}
	for {
		row, err := s.Next()
		if rowErr, ok := err.(*RowError); ok {
			parts = append(parts, fmt.Sprint("!", rowErr.Line))
		} else if err == io.EOF {
			return strings.Join(parts, " | "), nil
		} else if err != nil {
			return "", err
		} else {
			parts = append(parts, describeRow(s.Time(), row))
		}
	}
}

func readString(input string, opts Options) (*Table, error) {
	return Read(context.Background(), strings.NewReader(input), "in", opts)
}

// trickle is a pipe that delivers one byte at a time.
func trickle(input string) io.Reader { return iotest.OneByteReader(strings.NewReader(input)) }

// checkReads reads input as a file, from a pipe and, if replayed is set, as a stream.
func checkReads(t *testing.T, input string, opts Options, want string, replayed bool) *Table {
	t.Helper()
	table, err := readString(input, opts)
	if err != nil {
		t.Fatal(err)
	}
	if got := describe(table); got != want {
		t.Fatalf("got  %.300s\nwant %.300s", got, want)
	}
	if piped, err := Read(context.Background(), trickle(input), "in", opts); err != nil || describe(piped) != want {
		t.Errorf("from a pipe it differs: %v", err)
	}
	checkOnDisk(t, input, opts, table)
	if got, err := describeStream(strings.NewReader(input), opts); replayed && got != want {
		t.Errorf("as a stream: %.300s, %v", got, err)
	}
	return table
}

func gzipped(input string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(input))
	_ = w.Close()
	return b.String()
}

// repeating yields head and then body for ever.
type repeating struct {
	head, body string
	at         int
}

func (r *repeating) Read(p []byte) (int, error) {
	n := copy(p, r.head)
	r.head = r.head[n:]
	for n < len(p) {
		copied := copy(p[n:], r.body[r.at:])
		n, r.at = n+copied, (r.at+copied)%len(r.body)
	}
	return n, nil
}

// numbered returns n lines, each format applied to its number.
func numbered(n int, format string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(strings.ReplaceAll(format, "@", fmt.Sprint(i)))
	}
	return b.String()
}
