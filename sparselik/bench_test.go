package sparselik

import (
	"fmt"
	"testing"

	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func BenchmarkDetect(b *testing.B) {
	for _, shape := range [][2]int{{200, 100}, {2000, 200}, {500, 2000}, {20000, 10}} {
		n, p := shape[0], shape[1]
		run := func(noise sim.Noise, opts Options) {
			b.Run(fmt.Sprintf("%dx%d/%v", n, p, noise), func(b *testing.B) {
				m := generate(b, sim.Spec{N: n, P: p, Noise: noise, Seed: 1}).Matrix()
				for b.Loop() {
					if _, err := Detect(b.Context(), m, opts); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
		b.Run(fmt.Sprintf("%dx%d/plain", n, p), func(b *testing.B) {
			data := generate(b, sim.Spec{N: n, P: p, Seed: 1})
			for b.Loop() {
				plain.NewSparseLikelihood(data.Values, n, p, nil).Detect()
			}
		})
		run(sim.Gaussian{}, Options{Threads: 1})
		for _, rate := range []float64{0.01, 0.3, 5, 100, 1e6} {
			run(sim.Poisson{Rate: rate}, Options{Poisson: true, Threads: 1})
		}
	}
}
