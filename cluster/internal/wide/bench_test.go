//go:build unix

package wide

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"syscall"
	"testing"

	"github.com/hdcd-go/hdcd/cluster/internal/jobtest"
	"github.com/hdcd-go/hdcd/engine"
)

func cpuNanoseconds() float64 {
	var usage syscall.Rusage
	syscall.Getrusage(syscall.RUSAGE_SELF, &usage)
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}

// widened is a source of one shard that claims to have more.
type widened struct {
	Source
	p int
}

func (w widened) Dims() (n, p int) {
	n, _ = w.Source.Dims()
	return n, w.p
}

// BenchmarkShard is the sweep of one shard of noise, at the levels of a matrix of p
// series. It reports CPU time, which other work on the machine disturbs less.
func BenchmarkShard(b *testing.B) {
	for _, c := range []struct{ n, width, p int }{{5000, 1000, 1e5}, {1000, 10000, 1e6}} {
		b.Run(fmt.Sprintf("n=%d/width=%d/p=%d", c.n, c.width, c.p), func(b *testing.B) {
			noise := engine.TimeInRows(draw(c.n, c.width, 0, kinds[0].value, rand.New(rand.NewPCG(1, 1))), c.n, c.width)
			one, err := Stage(b.Context(), jobtest.Embedded(b), noise, 1, 1)
			if err != nil {
				b.Fatal(err)
			}
			survey := &Survey{Shards: Shards{widened{one.Source, c.p}, c.p / c.width, 1}}
			survey.Scaling.Scales = slices.Repeat([]float64{1}, c.p)
			family, _ := engine.Seeded(c.n, engine.Seeding{})
			sweep := sweepJob{Problem{Survey: survey}, cutIntoChunks(family.All())}
			var bytes, splits float64
			start := cpuNanoseconds()
			for b.Loop() {
				err := sweep.Map(b.Context(), 0, func(key int, value []byte) {
					chunk := sweep.Chunks[key]
					bytes, splits = bytes+float64(len(value)), splits+float64(chunk.Count*(chunk.Last-chunk.First+1))
				})
				if err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric((cpuNanoseconds()-start)/splits/float64(c.width), "cpu-ns/cell")
			b.ReportMetric(bytes/splits, "B/split")
		})
	}
}
