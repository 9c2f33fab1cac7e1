package kinds

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// A hinge contrast takes span blocks, with the knot in their middle. Its taps are the distances from
// the knot, less their mean. They are blind to a line, and their squares add up to tapEnergy.
const span, tapEnergy = 8, 10

var taps = [span]float64{1.5, 0.5, -0.5, -1.5, -1.5, -0.5, 0.5, 1.5}

// A ladder is the widths of blocks, each twice the last, at which n rows are scanned.
// The widest window holds nearly all of them.
type ladder struct{ n, narrowest int }

func ladderFor(n int) ladder {
	const tooWide = 6
	l := ladder{n, n / span}
	for l.narrowest >= tooWide {
		l.narrowest /= 2
	}
	return l
}

// A rung is the windows of one width. Window i starts at block i.
type rung struct{ level, block, windows, offset int }

func (r rung) knot(window int) int { return (window + span/2) * r.block }

func (l ladder) rungs() (rungs []rung, windows int) {
	for block := l.narrowest; block > 0 && span*block <= l.n; block *= 2 {
		r := rung{len(rungs), block, l.n/block - span + 1, windows}
		rungs, windows = append(rungs, r), windows+r.windows
	}
	return rungs, windows
}

// A cell adds up the series' squared contrasts in one window. They are whole numbers of
// 1/cellUnit, so that the sum does not depend on which thread took which series.
type cell struct{ sum, series int64 }

const cellUnit = 1 << 10

// contrasts writes the hinge contrast of each window of some block sums.
func contrasts(dst, blocks []float64) {
	clear(dst)
	for i, tap := range taps {
		kernels.AddScaled(dst, tap, blocks[i:])
	}
}

// A proposal is a window that may hold a bend.
type proposal struct {
	row, block int
	sign       float64
}

// scan proposes bends in series x, and adds its contrasts to the worker's totals. Windows
// that hold one of its cuts, the rows of steps, are passed over.
func (w *worker) scan(rungs []rung, s *series, x []float64, cuts []int, bar float64) (found []proposal) {
	x = x[s.start:s.end]
	if s.spacing > 1 {
		x = w.filled(x)
	}
	width := rungs[0].block
	blocks := sized(&w.blocks, rungs[0].windows+span-1)
	for i := range blocks {
		blocks[i] = math.NaN()
		if first := i*width - s.start; first >= 0 && first+width <= len(x) {
			sum := 0.0
			for _, v := range x[first:][:width] {
				sum += v
			}
			blocks[i] = sum
		}
	}
	for _, row := range cuts {
		if row/width < len(blocks) {
			blocks[row/width] = math.NaN()
		}
	}
	scale := ownScale{variances: [3]float64{square(s.noise)}}
	for _, r := range rungs {
		c := sized(&w.contrasts, r.windows)
		contrasts(c, blocks)
		energy := tapEnergy * float64(r.block)
		factor, totals := 1/(energy*scale.next(w, c, energy)), w.totals[r.offset:]
		for i, v := range c {
			squared := square(v) * factor
			if math.IsNaN(squared) {
				continue
			}
			if squared > jointCap {
				if squared > bar && isPeak(c, i) {
					found = propose(found, proposal{r.knot(i), r.block, math.Copysign(1, v)})
				}
				squared = jointCap
			}
			totals[i].sum += int64(squared * cellUnit)
			totals[i].series++
		}
		for i := range len(blocks) / 2 {
			blocks[i] = blocks[2*i] + blocks[2*i+1]
		}
		blocks = blocks[:len(blocks)/2]
	}
	return found
}

// isPeak reports whether no neighbour of c[i] lies further on its side of 0.
func isPeak(c []float64, i int) bool {
	return !(i > 0 && c[i-1]/c[i] > 1) && !(i+1 < len(c) && c[i+1]/c[i] >= 1)
}

// propose adds a window unless it holds a narrower one that bends the same way.
func propose(found []proposal, p proposal) []proposal {
	reach := (span/2 - 1) * p.block
	first, _ := slices.BinarySearchFunc(found, p.row-reach, func(o proposal, row int) int { return o.row - row })
	at := first
	for i := first; i < len(found) && found[i].row <= p.row+reach; i++ {
		if found[i].sign == p.sign {
			return found
		}
		at += count(found[i].row < p.row)
	}
	return slices.Insert(found, at, p)
}

// An ownScale follows the variance of a series' contrasts from width to width.
type ownScale struct {
	variances [3]float64 // at the last widths, the latest first
	growth    float64    // from one width to the next, once they are too few to measure
}

// next returns the variance at the next width, where white noise of unit variance would give the energy.
func (o *ownScale) next(w *worker, c []float64, energy float64) float64 {
	// Windows overlap, so it takes many to tell a scale. Less growth than wanders is taken for chance,
	// and a random walk has the most.
	const fewest, wanders, walks, clipAt = 40, 2.6, 4, 3
	last := o.variances[0]
	sizes := w.sample[:0]
	for i := 0; i < len(c); i += 1 + len(c)/usualSample {
		if !math.IsNaN(c[i]) {
			sizes = append(sizes, math.Abs(c[i]))
		}
	}
	w.sample = sizes
	if len(sizes) < fewest {
		if o.growth == 0 {
			o.growth = 1
			if growth := math.Sqrt(last / o.variances[2]); o.variances[2] > 0 && growth > wanders {
				o.growth = min(growth, walks)
			}
		}
		o.variances[0] *= o.growth
		return o.variances[0]
	}
	limit := square(clipAt / quartile * kernels.Median(sizes, sized(&w.scratch, len(sizes))))
	var sum, windows float64
	for _, v := range c {
		if squared := square(v); squared < limit {
			sum, windows = sum+squared, windows+1
		}
	}
	o.variances = [3]float64{max(sum/max(1, windows)/energy, last*leastFall), last, o.variances[1]}
	return o.variances[0]
}

// leastFall is the least share of its variance that noise keeps from one width to the next.
const leastFall = 0.8

// proposeJointly returns the windows in which the series together bend more than they usually do.
func (w *worker) proposeJointly(rungs []rung, totals []cell) (found []proposal) {
	// Series that move together add up to a sum with fewer degrees of freedom. The narrow windows are
	// many enough to tell how much wider that makes its spread.
	const deviations, enough = 4, 24
	usual, widened := 1.0, 1.0
	for _, r := range rungs {
		cells, z := totals[r.offset:][:r.windows], sized(&w.contrasts, r.windows)
		mean := func(i int) float64 { return float64(cells[i].sum) / cellUnit / float64(max(1, cells[i].series)) }
		deviate := func(i int) float64 { return (math.Cbrt(mean(i)/usual) - 1) * math.Sqrt(4.5*float64(cells[i].series)) }
		if r.windows >= enough {
			usual = max(leastFall, w.median(r.windows, r.windows, mean))
			if r.level == 0 || r.windows >= 4*enough {
				middle := w.median(r.windows, r.windows, deviate)
				widened = max(1, w.median(r.windows, r.windows, func(i int) float64 { return math.Abs(deviate(i) - middle) })/quartile)
			}
		}
		for i, c := range cells {
			z[i] = 0
			if c.series > 1 && float64(c.sum) > cellUnit*(jointCap+float64(c.series)) && mean(i) > diffuseMean*usual {
				z[i] = max(0, deviate(i)/widened)
			}
		}
		for i, v := range z {
			if v > deviations && isPeak(z, i) {
				found = propose(found, proposal{row: r.knot(i), block: r.block})
			}
		}
	}
	return found
}
