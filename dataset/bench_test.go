package dataset

import (
	"bufio"
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strconv"
	"testing"
	"time"
)

var csvMegabytes = flag.Int("csv.megabytes", 200, "the size of the files in BenchmarkCSV")

// BenchmarkCSV reads each file with ReadFile and with encoding/csv and strconv,
// on one thread, and checks that the values are the same. "speedup" is the ratio
// of the times, and "memory/matrix" is all that ReadFile allocates over the size
// of the matrix. The standard library is given every help: a reused record, a
// large buffer and a matrix of the right size.
func BenchmarkCSV(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, c := range []struct {
		name      string
		p         int
		format    byte
		precision int
		dated     bool
	}{
		{"6 decimals", 100, 'f', 6, false},
		{"17 digits", 100, 'g', -1, false},
		{"savetxt", 100, 'e', 18, false},
		{"narrow", 10, 'f', 4, false},
		{"wide", 20000, 'f', 4, false},
		{"dated", 20, 'f', 6, true},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "data.csv")
			n := writeNoise(b, path, c.p, c.format, c.precision, c.dated)
			var ours, theirs time.Duration
			var bytes uint64
			for b.Loop() {
				var table *Table
				var want []float64
				var err error
				bytes = allocated(func() {
					ours += timeFresh(func() { table, err = ReadFile(context.Background(), path, Options{}) })
				})
				if err != nil {
					b.Fatal(err)
				}
				theirs += timeFresh(func() { want = readWithStrconv(b, path, n, c.p) })
				for i, v := range want {
					if table.Matrix.At(i/c.p, i%c.p) != v {
						b.Fatalf("value %d differs", i)
					}
				}
			}
			b.ReportMetric(float64(ours)/float64(b.N), "ns/op")
			b.ReportMetric(float64(*csvMegabytes*b.N)/ours.Seconds(), "MB/s")
			b.ReportMetric(float64(theirs)/float64(ours), "speedup")
			b.ReportMetric(float64(bytes)/float64(8*n*c.p), "memory/matrix")
		})
	}
}

// timeFresh makes f pay for its pages, as it would in a new process.
func timeFresh(f func()) time.Duration {
	debug.FreeOSMemory()
	start := time.Now()
	f()
	return time.Since(start)
}

func writeNoise(b *testing.B, path string, p int, format byte, precision int, dated bool) (n int) {
	f, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	w, random := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 2))
	var line []byte
	if dated {
		line = append(line, "time,"...)
	}
	for j := range p {
		line = fmt.Appendf(line, "s%d,", j)
	}
	for size := 0; ; n++ {
		line[len(line)-1] = '\n'
		_, _ = w.Write(line)
		size += len(line)
		if size >= *csvMegabytes*1e6 {
			break
		}
		line = line[:0]
		if dated {
			line = time.Unix(1.7e9+int64(n), 0).UTC().AppendFormat(line, time.DateTime+",")
		}
		for range p {
			line = append(strconv.AppendFloat(line, random.NormFloat64(), format, precision, 64), ',')
		}
	}
	if err := w.Flush(); err != nil {
		b.Fatal(err)
	}
	return n
}

func readWithStrconv(b *testing.B, path string, n, p int) []float64 {
	f, err := os.Open(path)
	if err != nil {
		b.Fatal(err)
	}
	defer f.Close()
	r := csv.NewReader(bufio.NewReaderSize(f, 128<<10))
	r.ReuseRecord = true
	values := make([]float64, 0, n*p)
	for _, err = r.Read(); err == nil; {
		var fields []string
		fields, err = r.Read()
		for _, field := range fields[max(0, len(fields)-p):] {
			v, err := strconv.ParseFloat(field, 64)
			if err != nil {
				b.Fatal(err)
			}
			values = append(values, v)
		}
	}
	if err != io.EOF || len(values) != n*p {
		b.Fatalf("%d values: %v", len(values), err)
	}
	return values
}

// BenchmarkStream reads one row of 100 values.
func BenchmarkStream(b *testing.B) {
	values := numbered(99, "-0.@4321,") + "1.5"
	for name, line := range map[string]string{
		"CSV":     values,
		"arrays":  "[" + values + "]",
		"objects": "{" + numbered(99, `"s@":-0.@4321,`) + `"x":1.5}`,
	} {
		b.Run(name, func(b *testing.B) {
			s, err := NewStream(context.Background(), &repeating{body: line + "\n"}, "in", Options{})
			b.ReportAllocs()
			for b.Loop() && err == nil {
				_, err = s.Next()
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}
