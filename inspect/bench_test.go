package inspect

import (
	"context"
	"fmt"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

// Use -cpu to choose the number of threads.
func BenchmarkDetector(b *testing.B) {
	for _, c := range []struct {
		name string
		opts Options
		call func(*Detector, context.Context, engine.Matrix) (Result, error)
	}{
		{"locate", Options{}, (*Detector).Locate},
		{"binary", Options{}, (*Detector).Detect},
		{"wild", Options{Search: engine.Wild, Threshold: 16}, (*Detector).Detect},
		{"narrowest", Options{Search: engine.Narrowest}, (*Detector).Detect},
	} {
		for _, shape := range [][2]int{{500, 1000}, {2000, 200}, {50000, 10}} {
			b.Run(fmt.Sprintf("%s/%dx%d", c.name, shape[0], shape[1]), func(b *testing.B) {
				m := planted(b, 1, shape[0], shape[1], 1, 5, 1.5).Matrix()
				d := newDetector(b, shape[0], shape[1], c.opts)
				result := must(b)(c.call(d, b.Context(), m))
				for b.Loop() {
					must(b)(c.call(d, b.Context(), m))
				}
				b.ReportMetric(float64(len(result.Changes)), "changes")
			})
		}
	}
}
