package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/dataset"
)

func TestWrittenMatricesReadBack(t *testing.T) {
	rows := [][]float64{{0.1, math.NaN()}, {-1e-300, 12345678}, {math.Pi, 1e21}}
	names, start := []string{"a,b", "=c"}, time.Date(2024, 2, 28, 0, 0, 0, 0, time.UTC)
	for labels, open := range map[string]func(io.Writer) *MatrixWriter{
		"[a,b '=c] ":           func(w io.Writer) *MatrixWriter { return NewCSVWriter(w, names, time.Time{}) },
		"[a,b '=c] 2024-03-01": func(w io.Writer) *MatrixWriter { return NewCSVWriter(w, names, start) },
		"[col0 col1] ":         func(w io.Writer) *MatrixWriter { return NewNPYWriter(w, 3, 2) },
	} {
		var file bytes.Buffer
		w := open(&file)
		if err := errors.Join(w.WriteRow(rows[0]), w.WriteRow(rows[1]), w.WriteRow(rows[2]), w.Flush()); err != nil {
			t.Fatal(err)
		}
		table, err := dataset.Read(t.Context(), &file, "in", dataset.Options{})
		if err != nil {
			t.Fatal(err)
		}
		values := make([]float64, 6)
		table.Matrix.CopyRows(values, 0, 3)
		if got, want := fmt.Sprintf("%v %s %v", table.Names, table.Time(2), values), fmt.Sprint(labels, " ", slices.Concat(rows...)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
