package esac_test

import (
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/reference"
	"github.com/hdcd-go/hdcd/sim"
)

type call func(*esac.Detector, *testing.B, engine.Matrix) (esac.Result, error)

func benchmarkDetector(b *testing.B, name string, data func() sample, run call) {
	b.Run(name, func(b *testing.B) {
		m := data().matrix()
		n, p := m.Dims()
		d, err := esac.NewDetector(n, p, esac.Options{})
		if err != nil {
			b.Fatal(err)
		}
		var result esac.Result
		for b.Loop() {
			result, err = run(d, b, m)
			if err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(n*p), "ns/value")
		b.ReportMetric(float64(len(result.Changes)), "changes")
	})
}

var shapes = [][2]int{{200, 100}, {500, 1000}, {500, 5000}, {2000, 2000}, {10000, 100}, {50000, 10}}

// Use -cpu to choose the number of threads.
func BenchmarkDetect(b *testing.B) {
	run := func(d *esac.Detector, b *testing.B, m engine.Matrix) (esac.Result, error) {
		return d.Detect(b.Context(), m)
	}
	for _, shape := range shapes {
		n, p := shape[0], shape[1]
		benchmarkDetector(b, fmt.Sprintf("quiet/%dx%d", n, p), func() sample { return gaussian(1, n, p) }, run)
		benchmarkDetector(b, fmt.Sprintf("five/%dx%d", n, p), func() sample { return gaussian(1, n, p).scatter(5, n/24) }, run)
		benchmarkDetector(b, fmt.Sprintf("gaps/%dx%d", n, p), func() sample { return gaussian(1, n, p).blank(0.05) }, run)
	}
	benchmarkDetector(b, "t3/2000x200", func() sample { return noise(1, 2000, 200, sim.StudentT{DF: 3}) }, run)
	benchmarkDetector(b, "crowded/2000x200", func() sample { return gaussian(1, 2000, 200).scatter(200, 4) }, run)
	if os.Getenv("HDCD_DATA") != "" {
		benchmarkDetector(b, "acgh", func() (s sample) {
			s.values, s.n, s.p = reference.Rows(b, reference.PublicPath(b, "acgh.csv"))
			return s
		}, run)
	}
}

func BenchmarkLocate(b *testing.B) {
	run := func(d *esac.Detector, b *testing.B, m engine.Matrix) (esac.Result, error) {
		return d.Locate(b.Context(), m)
	}
	for _, shape := range shapes {
		n, p := shape[0], shape[1]
		benchmarkDetector(b, fmt.Sprintf("%dx%d", n, p), func() sample { return gaussian(1, n, p).scatter(1, n/4) }, run)
	}
}

// The scales are given, since with estimated ones such wide noise is full of changes.
func BenchmarkWide(b *testing.B) {
	for _, p := range []int{5000, 10000, 15000, 20000, 30000, 45000, 60000, 100000, 300000, 600000} {
		b.Run(fmt.Sprint(p), func(b *testing.B) {
			const n = 200
			m := gaussian(1, n, p).matrix()
			d, err := esac.NewDetector(n, p, esac.Options{Scales: slices.Repeat([]float64{1}, p)})
			for err == nil && b.Loop() {
				_, err = d.Detect(b.Context(), m)
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(n*p), "ns/value")
		})
	}
}

func BenchmarkCalibrate(b *testing.B) {
	for _, shape := range [][2]int{{1800, 20}, {500, 300}, {500, 1000}, {500, 3000}, {200, 20000}} {
		b.Run(fmt.Sprintf("%dx%d", shape[0], shape[1]), func(b *testing.B) {
			for b.Loop() {
				if _, err := esac.Calibrate(b.Context(), shape[0], shape[1], esac.Options{}, sim.MonteCarlo{Runs: 10}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
