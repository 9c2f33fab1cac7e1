package kernels

import "github.com/hdcd-go/hdcd/internal/race"

// The norm kernels work in float32 with time across the lanes, so they never
// reduce across a vector, and are as fast for 10 series as for 10,000. Each
// cell is the distance y of a run from a straight line. Over the runs they
// accumulate y² and y⁸, in six operations a cell.
//
// With u = 2⁻²⁴, the error in a y is at most NormError·u times the largest
// magnitude among its value and the two ends of its line. A call adds up its own
// runs before it touches the sums, so their error does not grow with every run.

// Lanes is the granule of the norm kernels' outputs, on every set.
const Lanes = 16

// NormError bounds the rounding error of the norm kernels, as above.
const NormError = 24

// A Tile is Runs rows of float32, Stride apart: the output of Bridges.
type Tile struct {
	Values       []float32
	Stride, Runs int
}

// Lines is one straight line for each run of a tile. Line j has the value
// First[j*Stride] at step 0 and Last[j*Stride] at step Span.
type Lines struct {
	First, Last  []float32
	Stride, Span int
}

// normArgs describes one call to the assembly.
type normArgs struct {
	sum2, sum8, values, first, last *float32
	stride, lineStride              int // in bytes
	runs, count                     int
	step, perStep                   float32 // the first cell's step, and 1/Span
}

// Padded rounds count up to a multiple of Lanes.
func Padded(count int) int { return (count + Lanes - 1) &^ (Lanes - 1) }

// SplitNorms accumulates count neighbouring cells, which start at column at of
// the tile and at the given step of the lines. It may use, as padding, the
// sums and the tile's columns up to Padded(count).
//
//	tau := float32(step+i) / float32(lines.Span)
//	y := tile.Values[j*tile.Stride+at+i] - (first[j] + tau*(last[j]-first[j]))
//	sum2[i] += y*y
//	sum8[i] += y*y*y*y*y*y*y*y
func SplitNorms(sum2, sum8 []float32, count int, tile *Tile, at int, lines *Lines, step int) {
	padded := Padded(count)
	sum2, sum8 = sum2[:padded], sum8[:padded]
	values := tile.Values[at:]
	race.Writes(sum2)
	race.Writes(sum8)
	readsLines(tile, values, padded, lines)
	perStep := 1 / float32(lines.Span)
	if set := Active(); set != Go {
		args := normArgs{
			sum2: &sum2[0], sum8: &sum8[0], stride: 4 * tile.Stride, lineStride: 4 * lines.Stride,
			count: count, step: float32(step), perStep: perStep,
		}
		for j := 0; j < tile.Runs; j += maxRuns {
			args.takeRuns(j, tile, values, lines)
			splitNormsVector(set, &args)
		}
		return
	}
	for g := 0; g < count; g += Lanes {
		var cells granule
		for j := range tile.Runs {
			line, slope := lines.at(j, step+g, perStep)
			for i, value := range (*[Lanes]float32)(values[j*tile.Stride+g:]) {
				cells.add(i, value-(line+laneNumbers[i]*slope))
			}
		}
		cells.flush(sum2[g:], sum8[g:])
	}
}

func readsLines(tile *Tile, values []float32, columns int, lines *Lines) {
	readsBlock(values, tile.Stride, tile.Runs, columns)
	readsBlock(lines.First, lines.Stride, tile.Runs, 1)
	readsBlock(lines.Last, lines.Stride, tile.Runs, 1)
}

// at returns line j's value at a step, and its rise in each.
func (l *Lines) at(j, step int, perStep float32) (value, slope float32) {
	first := l.First[j*l.Stride]
	slope = (l.Last[j*l.Stride] - first) * perStep
	return first + float32(step)*slope, slope
}

// takeRuns points the call at as many runs from j on as it may have.
func (a *normArgs) takeRuns(j int, tile *Tile, values []float32, lines *Lines) {
	a.values, a.first, a.last = &values[j*tile.Stride], &lines.First[j*lines.Stride], &lines.Last[j*lines.Stride]
	a.runs = min(maxRuns, tile.Runs-j)
}

// maxRuns keeps an assembly call short for any tile that fits a cache.
const maxRuns = 512

// A granule is the portable kernels' vector of accumulators.
type granule struct{ sum2, sum8 [Lanes]float32 }

func (g *granule) add(i int, y float32) { g.addSquare(i, y*y) }

func (g *granule) addSquare(i int, square float32) {
	g.sum2[i] += square
	fourth := square * square
	g.sum8[i] += fourth * fourth
}

func (g *granule) flush(sum2, sum8 []float32) {
	addTo(sum2, &g.sum2)
	addTo(sum8, &g.sum8)
}

func addTo(sums []float32, cells *[Lanes]float32) {
	for i, cell := range cells {
		sums[i] += cell
	}
}

// SlideNorms accumulates every inner cell of Lanes windows of one width, which
// start at neighbouring columns from at. It suits windows too short to fill a
// vector alone. For k from 1 to width-1, and each lane i:
//
//	run := tile.Values[j*tile.Stride+at+i:]
//	y := run[k] - (run[0] + float32(k)/float32(width)*(run[width]-run[0]))
//	sum2[(k-1)*Lanes+i] += y*y
//	sum8[(k-1)*Lanes+i] += y*y*y*y*y*y*y*y
func SlideNorms(sum2, sum8 []float32, tile *Tile, at, width int) {
	sum2, sum8 = sum2[:(width-1)*Lanes], sum8[:(width-1)*Lanes]
	values := tile.Values[at:]
	race.Writes(sum2)
	race.Writes(sum8)
	readsBlock(values, tile.Stride, tile.Runs, width+Lanes)
	if set := Active(); set != Go {
		args := slideArgs(tile, width)
		for j := 0; j < tile.Runs; j += maxRuns {
			for i := 0; i < Lanes; i += slideLanes[set] {
				args.sum2, args.sum8 = &sum2[i], &sum8[i]
				args.takeWindows(j, tile, values[i:], width)
				slideNormsVector(set, &args)
			}
		}
		return
	}
	for k := 1; k < width; k++ {
		tau := float32(k) / float32(width)
		var cells granule
		for j := range tile.Runs {
			run := values[j*tile.Stride:]
			first, last := (*[Lanes]float32)(run), (*[Lanes]float32)(run[width:])
			for i, value := range (*[Lanes]float32)(run[k:]) {
				cells.add(i, value-(first[i]+tau*(last[i]-first[i])))
			}
		}
		cells.flush(sum2[(k-1)*Lanes:], sum8[(k-1)*Lanes:])
	}
}

func slideArgs(tile *Tile, width int) normArgs {
	return normArgs{stride: 4 * tile.Stride, lineStride: 4 * tile.Stride, count: width - 1, step: 1, perStep: 1 / float32(width)}
}

// takeWindows is takeRuns for windows that start at the first of the values.
func (a *normArgs) takeWindows(j int, tile *Tile, values []float32, width int) {
	run := values[j*tile.Stride:]
	a.first, a.values, a.last, a.runs = &run[0], &run[1], &run[width], min(maxRuns, tile.Runs-j)
}

// laneNumbers is read by the assembly.
var laneNumbers = [Lanes + 1]float32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16}

// slideLanes is how many windows one assembly call takes.
var slideLanes = [...]int{AVX2: Lanes / 2, AVX512: Lanes, NEON: Lanes}
