package report

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A bin summarises the observed values of one series over a run of rows.
type bin struct {
	count int
	mean  float64
}

// evenEdges cuts n rows into at most limit bins.
func evenEdges(n, limit int) []int {
	edges := make([]int, min(n, limit)+1)
	for i := range edges {
		edges[i] = int(int64(i) * int64(n) / int64(len(edges)-1))
	}
	return edges
}

// pool returns bins[i][k] for series[i] over the rows from edges[k] up to
// edges[k+1]. A bin with no value has a mean of NaN.
func pool(x engine.Matrix, series, edges []int) [][]bin {
	bins := make([][]bin, len(series))
	for i := range bins {
		bins[i] = make([]bin, len(edges)-1)
	}
	// Short runs of rows stay in cache whichever way the matrix is laid out.
	const run = 256
	for k := range len(edges) - 1 {
		for i := range series {
			bins[i][k].mean = math.NaN()
		}
		for start := edges[k]; start < edges[k+1]; start += run {
			for i, j := range series {
				bins[i][k].add(x, j, start, min(start+run, edges[k+1]))
			}
		}
	}
	return bins
}

func (b *bin) add(x engine.Matrix, series, start, end int) {
	count, sum := 0, 0.0
	for t := start; t < end; t++ {
		v := x.At(t, series)
		if math.IsNaN(v) {
			continue
		}
		if b.count+count == 0 {
			b.mean = v
		}
		count, sum = count+1, sum+(v-b.mean)
	}
	if b.count += count; count > 0 {
		b.mean += sum / float64(b.count)
	}
}
