package kernels

import "github.com/hdcd-go/hdcd/internal/race"

// The gapped norm kernels are for runs that stand still wherever a value is
// missing. Beside each run is a run of counts, which says how many values it has
// taken in, so every cell has its own place on the line and its own weight. A cell
// with the value v, that is a counts past its line's start and b short of its end, is
//
//	d := b*(v-first) + a*(v-last)
//	square := (d*d + tiny) / (a*b*(a+b) + tiny)
//
// and they accumulate square and square⁴. With tiny = 2⁻¹⁶, that is the squared
// distance from the line over ab/(a+b), or about 1 where a or b is 0.
//
// With u = 2⁻²⁴, the error in d is at most NormError/3·u·((a+b)·|v| + b·|first| + a·|last|),
// rounding the inputs to float32 included. Apart from that, a square is too small
// by at most the share GappedNormError.

// GappedNormError bounds the relative error of the gapped norm kernels, as above.
const GappedNormError = 0x1p-16

// tiny is a variable so that the assembly can read it.
var tiny float32 = GappedNormError

// A GappedTile is a Tile with counts, which are laid out as its values are.
type GappedTile struct {
	Tile
	Counts []float32
}

// GappedLines is one straight line for each run of a tile. Line j has the value
// First[j*Stride] at the count FirstCount[j*Stride], and likewise at its last.
type GappedLines struct {
	First, Last           []float32
	FirstCount, LastCount []float32
	Stride                int
}

// gappedArgs describes one call to the assembly.
type gappedArgs struct {
	sum2, sum8, values, counts         *float32
	first, last, firstCount, lastCount *float32
	stride, lineStride, size           int // in bytes; size is runs·stride
	count                              int
}

// GappedSplitNorms is SplitNorms with gaps: cell i is at column at+i of every run.
func GappedSplitNorms(sum2, sum8 []float32, count int, tile *GappedTile, at int, lines *GappedLines) {
	padded := Padded(count)
	sum2, sum8 = sum2[:padded], sum8[:padded]
	values, counts := tile.Values[at:], tile.Counts[at:]
	race.Writes(sum2)
	race.Writes(sum8)
	readsBlock(values, tile.Stride, tile.Runs, padded)
	readsBlock(counts, tile.Stride, tile.Runs, padded)
	for _, ends := range [...][]float32{lines.First, lines.Last, lines.FirstCount, lines.LastCount} {
		readsBlock(ends, lines.Stride, tile.Runs, 1)
	}
	if set := Active(); set != Go {
		args := gappedArgs{sum2: &sum2[0], sum8: &sum8[0], stride: 4 * tile.Stride, lineStride: 4 * lines.Stride, count: count}
		for j := 0; j < tile.Runs; j += maxRuns {
			run, line := j*tile.Stride, j*lines.Stride
			args.values, args.counts, args.size = &values[run], &counts[run], min(maxRuns, tile.Runs-j)*args.stride
			args.first, args.last = &lines.First[line], &lines.Last[line]
			args.firstCount, args.lastCount = &lines.FirstCount[line], &lines.LastCount[line]
			gappedSplitNormsVector(set, &args)
		}
		return
	}
	for g := 0; g < count; g += Lanes {
		var cells granule
		for j := range tile.Runs {
			run, line := j*tile.Stride+g, j*lines.Stride
			first, last, firstCount, lastCount := lines.First[line], lines.Last[line], lines.FirstCount[line], lines.LastCount[line]
			values := (*[Lanes]float32)(values[run:])
			for i, k := range (*[Lanes]float32)(counts[run:]) {
				cells.addSquare(i, gappedSquare(values[i]-first, values[i]-last, k-firstCount, lastCount-k))
			}
		}
		cells.flush(sum2[g:], sum8[g:])
	}
}

func gappedSquare(fromFirst, fromLast, a, b float32) float32 {
	d := b*fromFirst + a*fromLast
	return (d*d + tiny) / (a*b*(a+b) + tiny)
}

// GappedSlideNorms is SlideNorms with gaps: lane i's line joins the columns at+i
// and at+i+width, and its cell k, at column at+i+k, goes to (k-1)*Lanes+i.
func GappedSlideNorms(sum2, sum8 []float32, tile *GappedTile, at, width int) {
	sum2, sum8 = sum2[:(width-1)*Lanes], sum8[:(width-1)*Lanes]
	values, counts := tile.Values[at:], tile.Counts[at:]
	race.Writes(sum2)
	race.Writes(sum8)
	readsBlock(values, tile.Stride, tile.Runs, width+Lanes)
	readsBlock(counts, tile.Stride, tile.Runs, width+Lanes)
	if set := Active(); set != Go {
		args := gappedArgs{stride: 4 * tile.Stride, lineStride: 4 * tile.Stride, count: width - 1}
		for j := 0; j < tile.Runs; j += maxRuns {
			args.size = min(maxRuns, tile.Runs-j) * args.stride
			for i := 0; i < Lanes; i += slideLanes[set] {
				v, k := values[j*tile.Stride+i:], counts[j*tile.Stride+i:]
				args.sum2, args.sum8 = &sum2[i], &sum8[i]
				args.first, args.values, args.last = &v[0], &v[1], &v[width]
				args.firstCount, args.counts, args.lastCount = &k[0], &k[1], &k[width]
				gappedSlideNormsVector(set, &args)
			}
		}
		return
	}
	for step := 1; step < width; step++ {
		var cells granule
		for j := range tile.Runs {
			v, k := values[j*tile.Stride:][:width+Lanes], counts[j*tile.Stride:][:width+Lanes]
			for i := range Lanes {
				cells.addSquare(i, gappedSquare(v[i+step]-v[i], v[i+step]-v[i+width], k[i+step]-k[i], k[i+width]-k[i+step]))
			}
		}
		cells.flush(sum2[(step-1)*Lanes:], sum8[(step-1)*Lanes:])
	}
}
