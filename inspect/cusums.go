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
	sums     []float64 // all of data's, if they are in memory and have no gaps
	interval engine.Interval
	series   int       // p
	width    int       // p, padded with series of zeros
	block    []float64 // the last band computed
	held     place     // of that band
	places   []int32
	squares  [kernels.BandRows]float64 // as a local it would escape under the race detector
}

// A place is a split of an interval.
type place struct {
	engine.Interval
	split int
}

// use turns to a loaded workspace, or lets go of it if that is nil.
func (t *cusums) use(data *engine.Workspace) {
	t.data, t.sums, t.held = data, nil, place{}
	if data != nil && !data.Gapped() {
		t.sums, _ = data.Held()
	}
}

func (t *cusums) splits() int { return t.interval.Width() - 1 }

// rows is the number of splits, padded to whole bands.
func (t *cusums) rows() int { return padded(t.splits()) }

// rowsIn is the number of splits in band b.
func (t *cusums) rowsIn(b int) int { return min(kernels.BandRows, t.splits()-b*kernels.BandRows) }

// row returns row i, which is valid until the next row or band.
func (t *cusums) row(i int) []float64 {
	t.block, t.held = grown(t.block, kernels.BandRows*t.width), place{}
	t.data.Cusums(t.block, t.interval, t.interval.Start+1+i)
	return t.block[:t.width]
}

// band returns the rows of band b, with zeros after the last split.
func (t *cusums) band(b int) []float64 { return t.bandFrom(t.interval.Start + 1 + b*kernels.BandRows) }

func (t *cusums) bandFrom(split int) []float64 {
	wanted := place{t.interval, split}
	if t.held == wanted {
		return t.block
	}
	t.block, t.held = grown(t.block, kernels.BandRows*t.width), wanted
	if t.sums != nil {
		kernels.BandCusums(t.block, t.sums, t.series, t.interval.Start, split, t.interval.End)
		return t.block
	}
	count := min(kernels.BandRows, t.interval.End-split)
	for r := range count {
		t.data.Cusums(t.block[r*t.width:], t.interval, split+r)
	}
	clear(t.block[count*t.width:])
	return t.block
}

// rowOf returns row r of a band.
func (t *cusums) rowOf(block []float64, r int) []float64 { return block[r*t.width:][:t.width] }

// measure returns the columns of a band that have an entry beyond ±cut, which are
// valid until the next call, and the squared length of its longest row.
func (t *cusums) measure(block []float64, cut float64) (places []int32, longest float64) {
	t.places, t.squares = grown(t.places, t.width), [kernels.BandRows]float64{}
	places = t.places[:kernels.ColumnsAbove(t.places, &t.squares, block, cut)]
	var most uint64 // squares order as their bits do, and integers compare without branches
	for _, square := range &t.squares {
		most = max(most, math.Float64bits(square))
	}
	return places, math.Float64frombits(most)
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
