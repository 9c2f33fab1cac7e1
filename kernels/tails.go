package kernels

import "github.com/hdcd-go/hdcd/internal/race"

// A Tail picks out the cells whose squares pass Cut times their height, which is
// (Left+i)·(Right-i)·Scale at cell i.
type Tail struct {
	Left, Right, Scale float32
	Cut, Centre        float32
}

// SplitTails is SplitNorms for a thresholded sum, with the same y and the same error in it.
//
//	h := (t.Left+i) * ((t.Right-i) * t.Scale)
//	if y*y > t.Cut*h { sums[i] += y*y - t.Centre*h }
func SplitTails(sums []float32, count int, tile *Tile, at int, lines *Lines, step int, t *Tail) {
	padded := Padded(count)
	sums = sums[:padded]
	values := tile.Values[at:]
	race.Writes(sums)
	readsLines(tile, values, padded, lines)
	perStep := 1 / float32(lines.Span)
	if set := Active(); set != Go {
		args := normArgs{sum2: &sums[0], stride: 4 * tile.Stride, lineStride: 4 * lines.Stride, count: count, step: float32(step), perStep: perStep}
		for j := 0; j < tile.Runs; j += maxRuns {
			args.takeRuns(j, tile, values, lines)
			splitTailsVector(set, &args, t)
		}
		return
	}
	for g := 0; g < count; g += Lanes {
		var cells, heights [Lanes]float32
		for i := range Lanes {
			heights[i] = t.height(g + i)
		}
		for j := range tile.Runs {
			line, slope := lines.at(j, step+g, perStep)
			for i, value := range (*[Lanes]float32)(values[j*tile.Stride+g:]) {
				cells[i] += t.term(value-(line+laneNumbers[i]*slope), heights[i])
			}
		}
		addTo(sums[g:], &cells)
	}
}

// SlideTails is SlideNorms for the same sum, with i = k-1 in the height of cell k.
func SlideTails(sums []float32, tile *Tile, at, width int, t *Tail) {
	sums = sums[:(width-1)*Lanes]
	values := tile.Values[at:]
	race.Writes(sums)
	readsBlock(values, tile.Stride, tile.Runs, width+Lanes)
	if set := Active(); set != Go {
		args := slideArgs(tile, width)
		for j := 0; j < tile.Runs; j += maxRuns {
			for i := 0; i < Lanes; i += slideLanes[set] {
				args.sum2 = &sums[i]
				args.takeWindows(j, tile, values[i:], width)
				slideTailsVector(set, &args, t)
			}
		}
		return
	}
	for k := 1; k < width; k++ {
		tau, height := float32(k)/float32(width), t.height(k-1)
		var cells [Lanes]float32
		for j := range tile.Runs {
			run := values[j*tile.Stride:][:width+Lanes]
			for i := range Lanes {
				cells[i] += t.term(run[i+k]-(run[i]+tau*(run[i+width]-run[i])), height)
			}
		}
		addTo(sums[(k-1)*Lanes:], &cells)
	}
}

func (t *Tail) height(i int) float32 {
	return (t.Left + float32(i)) * ((t.Right - float32(i)) * t.Scale)
}

func (t *Tail) term(y, height float32) float32 {
	if y*y > t.Cut*height {
		return y*y - t.Centre*height
	}
	return 0
}
