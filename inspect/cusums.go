package inspect

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// cusums is the CUSUM matrix T of an interval, with a row for each split. It is
// never stored: rows are computed from the prefix sums, a band at a time.
type cusums struct {
	shared   *statistic
	data     *engine.Workspace
	interval engine.Interval
	width    int       // p, padded with series of zeros
	block    []float64 // the last band computed
}

func (t *cusums) splits() int { return t.interval.Width() - 1 }

// rows is the number of splits, padded to whole bands.
func (t *cusums) rows() int { return padded(t.splits()) }

// row returns row i, which is valid until the next row or band.
func (t *cusums) row(i int) []float64 {
	t.block = grown(t.block, kernels.BandRows*t.width)
	t.data.Cusums(t.block, t.interval, t.interval.Start+1+i)
	return t.block[:t.width]
}

// band returns the rows of band b, with zeros after the last split.
func (t *cusums) band(b int) []float64 {
	t.block = grown(t.block, kernels.BandRows*t.width)
	first := b * kernels.BandRows
	count := min(kernels.BandRows, t.splits()-first)
	for r := range count {
		t.data.Cusums(t.block[r*t.width:], t.interval, t.interval.Start+1+first+r)
	}
	clear(t.block[count*t.width:])
	return t.block
}

func (t *cusums) largestEntry() (largest float64) {
	for i := range t.splits() {
		for _, c := range t.row(i) {
			largest = max(largest, math.Abs(c))
		}
	}
	return largest
}

// apply multiplies by TᵀT.
func (t *cusums) apply(dst, x []float64) {
	clear(dst)
	for i := range t.splits() {
		row := t.row(i)
		kernels.AddScaled(dst, kernels.Dot(row, x), row)
	}
}
