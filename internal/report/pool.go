package report

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A bin summarises the observed values of one series over a run of rows.
type bin struct {
	count            int
	first, low, high float64
	sum              float64 // of the distances from first, which keeps a far-off level's digits
}

func (b *bin) add(v float64) {
	if math.IsNaN(v) {
		return
	}
	if b.count == 0 {
		b.first, b.low, b.high = v, v, v
	}
	b.count, b.sum, b.low, b.high = b.count+1, b.sum+(v-b.first), min(b.low, v), max(b.high, v)
}

// mean is NaN if the bin has no value.
func (b bin) mean() float64 { return b.first + b.sum/float64(b.count) }

func binOf(values []float64) (b bin) {
	for _, v := range values {
		b.add(v)
	}
	return b
}

// evenEdges cuts n rows into at most limit bins.
func evenEdges(n, limit int) []int {
	edges := make([]int, min(n, limit)+1)
	for i := range edges {
		edges[i] = int(int64(i) * int64(n) / int64(len(edges)-1))
	}
	return edges
}

// pool returns means[i][k] for series[i] over the rows from edges[k] up to edges[k+1].
func pool(x engine.Matrix, series, edges []int) [][]float64 {
	means, bins := make([][]float64, len(series)), make([]bin, len(series))
	// Short runs of rows stay in cache whichever way the matrix is laid out.
	const run = 256
	for k := range len(edges) - 1 {
		clear(bins)
		for start := edges[k]; start < edges[k+1]; start += run {
			for i, j := range series {
				for t := start; t < min(start+run, edges[k+1]); t++ {
					bins[i].add(x.At(t, j))
				}
			}
		}
		for i, b := range bins {
			means[i] = append(means[i], b.mean())
		}
	}
	return means
}
