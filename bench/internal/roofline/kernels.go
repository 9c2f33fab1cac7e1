package roofline

import (
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// A kernelCase is one kernel, with the least that an element of it needs:
// operations on numbers of so many bits, and bytes streamed in and out.
type kernelCase struct {
	name              string
	bits              int
	operations, bytes float64
	// prepare returns a call that touches about as much memory as data, which
	// holds standard normal values and is the call's to overwrite.
	prepare func(data []float64) (call func(), elements int)
}

// kernelCases lists what is timed. A method's own kernels are in a file of its name.
var kernelCases = []kernelCase{
	{"SplitNorms", 32, 6, 4, func(data []float64) (func(), int) {
		sum2, sum8, ends := make([]float32, runLength), make([]float32, runLength), make([]float32, tileRuns)
		lines := kernels.Lines{First: ends, Last: ends, Stride: 1, Span: runLength}
		return overTiles(data, runLength, func(tile *kernels.Tile) { kernels.SplitNorms(sum2, sum8, runLength, tile, 0, &lines, 0) })
	}},
	{"SlideNorms", 32, 6, 4.0 / (slideWidth - 1), func(data []float64) (func(), int) {
		sum2, sum8 := make([]float32, slideWidth*kernels.Lanes), make([]float32, slideWidth*kernels.Lanes)
		return overTiles(data, runLength*(slideWidth-1), func(tile *kernels.Tile) {
			for at := 0; at < runLength; at += kernels.Lanes {
				kernels.SlideNorms(sum2, sum8, tile, at, slideWidth)
			}
		})
	}},
	{"GappedSplitNorms", 32, 13, 4, func(data []float64) (func(), int) {
		sum2, sum8 := make([]float32, runLength), make([]float32, runLength)
		zeros, ends := make([]float32, tileRuns), slices.Repeat([]float32{runLength}, tileRuns)
		lines := kernels.GappedLines{First: zeros, Last: zeros, FirstCount: zeros, LastCount: ends, Stride: 1}
		return overTiles(data, runLength, func(tile *kernels.Tile) {
			kernels.GappedSplitNorms(sum2, sum8, runLength, &kernels.GappedTile{Tile: *tile, Counts: tile.Values}, 0, &lines)
		})
	}},
	{"SplitTails", 32, 6, 4, func(data []float64) (func(), int) {
		sums, ends := make([]float32, runLength), make([]float32, tileRuns)
		lines := kernels.Lines{First: ends, Last: ends, Stride: 1, Span: runLength}
		tail := kernels.Tail{Left: 1, Right: runLength, Scale: 1.0 / runLength, Cut: 0.1, Centre: 0.2}
		return overTiles(data, runLength, func(tile *kernels.Tile) { kernels.SplitTails(sums, runLength, tile, 0, &lines, 0, &tail) })
	}},
	{"Bridges", 64, 4, 8, func(data []float64) (func(), int) {
		const rows = 64
		columns := min(tileRuns, len(data)*2/3/rows)
		blocks, dst := len(data)/(rows*columns), make([]float32, columns*(rows+kernels.Lanes))
		return func() {
			for b := range blocks {
				kernels.Bridges(dst, rows+kernels.Lanes, data[b*rows*columns:], columns, rows, columns)
			}
		}, blocks * rows * columns
	}},
	{"PrefixSums", 64, 5, 16, func(data []float64) (func(), int) {
		const columns = 64
		dst, src, _ := parts(data, 2)
		rows := len(dst)/columns - 1
		return func() { kernels.PrefixSums(dst, columns, src, columns, rows, src[:columns], src) }, rows * columns
	}},
	{"Transpose", 64, 0, 16, func(data []float64) (func(), int) {
		const columns = 24
		dst, src, _ := parts(data, 2)
		rows := len(dst) / columns
		return func() { kernels.Transpose(dst, rows, src, columns, rows, columns) }, rows * columns
	}},
	{"Cusums", 64, 5, 32, func(data []float64) (func(), int) {
		dst, start, rest := parts(data, 4)
		return func() { kernels.Cusums(dst, start, rest, rest[len(dst):], 0.3, 0.7) }, len(dst)
	}},
	{"SquaresAbove", 64, 4, 8, func(data []float64) (func(), int) {
		dst := make([]float64, len(data)) // hardly touched
		return func() { kernels.SquaresAbove(dst, data, 6) }, len(data)
	}},
	{"ThresholdSums", 64, 24, 8, func(data []float64) (func(), int) {
		kernels.SquaresAbove(data, data, -1)
		thresholds := kernels.Thresholds{Cut: [8]float64{0, 1, 2, 3, 4, 5, 6, 7}}
		return func() { kernels.ThresholdSums(new([8]float64), data, &thresholds) }, len(data)
	}},
	{"Differences+Median", 64, 8, 24, func(data []float64) (func(), int) {
		steps, x, spare := parts(data, 3)
		return func() {
			kernels.Differences(steps, x)
			kernels.Median(steps[:len(x)-1], spare)
		}, len(x)
	}},
	{"GapNorms", 64, 4, 16, func(data []float64) (func(), int) {
		a, b, _ := parts(data, 2)
		return func() { kernels.GapNorms(a, b) }, len(a)
	}},
	{"Dot", 64, 1, 16, func(data []float64) (func(), int) {
		a, b, _ := parts(data, 2)
		return func() { kernels.Dot(a, b) }, len(a)
	}},
	columnsAboveCase, bandProductsCase,
	curveSumsCase,
}

// parts returns two of count equal parts of data, and what is left. Their length
// is an odd number of cache lines, so that they do not compete for cache sets.
func parts(data []float64, count int) (first, second, rest []float64) {
	size := 8 * ((len(data)/count/8 - 1) | 1)
	return data[:size], data[size : 2*size], data[2*size:]
}

// The shape of the screen's tiles.
const tileRuns, runLength, slideWidth = 128, 256, 18

// overTiles copies data into float32 tiles of the same total size, and returns a
// call that visits each.
func overTiles(data []float64, cellsPerRun int, visit func(*kernels.Tile)) (func(), int) {
	const stride = runLength + 3*kernels.Lanes
	values := make([]float32, 2*len(data))
	for i := range values {
		values[i] = float32(data[i/2])
	}
	runs := len(values) / stride
	var tile kernels.Tile
	return func() {
		for first := 0; first < runs; first += tileRuns {
			tile = kernels.Tile{Values: values[first*stride:], Stride: stride, Runs: min(tileRuns, runs-first)}
			visit(&tile)
		}
	}, runs * cellsPerRun
}
