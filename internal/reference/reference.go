// Package reference gives tests the simulated inputs in testdata/reference with
// the answers of the authors' R packages, and the public data sets in the folder
// that HDCD_DATA names.
package reference

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// Path returns the place of a file under testdata/reference.
func Path(name ...string) string {
	_, here, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(here), "..", "..", "testdata", "reference", filepath.Join(name...))
}

// PublicPath returns the place of a public data file, or skips the test.
func PublicPath(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("HDCD_DATA")
	if folder == "" {
		t.Skip("HDCD_DATA does not name the folder of public data")
	}
	return filepath.Join(folder, name)
}

// Answers decodes a file of answers, which is keyed by the name of the input.
func Answers[T any](t testing.TB, path string) map[string]T {
	t.Helper()
	var answers map[string]T
	if err := json.Unmarshal(read(t, path), &answers); err != nil || len(answers) == 0 {
		t.Fatalf("%s has no answers: %v", path, err)
	}
	return answers
}

// Rows reads a CSV of numbers under one header, as n rows of p values. An empty
// field or NA is NaN.
func Rows(t testing.TB, path string) (values []float64, n, p int) {
	t.Helper()
	records, err := csv.NewReader(bytes.NewReader(read(t, path))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		for _, field := range record {
			value := math.NaN()
			if field != "" && field != "NA" {
				value, err = strconv.ParseFloat(field, 64)
				if err != nil {
					t.Fatal(err)
				}
			}
			values = append(values, value)
		}
	}
	return values, len(records) - 1, len(records[0])
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}
