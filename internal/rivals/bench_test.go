package rivals

import (
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

// BenchmarkSimulatedRun times one run of a threshold's simulation, which is most of a call.
func BenchmarkSimulatedRun(b *testing.B) {
	for _, m := range Methods() {
		b.Run(m.Name, func(b *testing.B) {
			must(Calibrate(b.Context(), m, 500, 1000, Options{Threads: 1}, sim.MonteCarlo{Runs: b.N}))
		})
	}
}
