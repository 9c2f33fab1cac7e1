package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// MaxTails is the most that TallyTails takes.
const MaxTails = 16

// A Tail sums square − Centre·h over the series whose square is above Cut·h.
type Tail struct{ Cut, Centre float32 }

// Cells are one vector of splits in a float32 tile, as package kernels lays those out. Series
// j has its cells at Values[j*Stride:], and the ends of its line at First[j*LineStride] and
// Last[j*LineStride]. If Sliding, each lane has its own ends there, and the same place on its line.
type Cells struct {
	Values, First, Last []float32
	// The counts are laid out likewise, and are nil unless values are missing.
	Counts, FirstCount, LastCount []float32
	Stride, LineStride, Series    int
	Sliding                       bool

	// Without counts, lane i lies (Step+i)·PerStep of the way along its line, and has
	// the height (Left+i)·(Right−i)·Scale. With them, its height is 1.
	Step, PerStep, Left, Right, Scale float32
}

// A Tally is where a vector's sums are added: those of tail k at Tails[k*TailStride:].
type Tally struct {
	Sum2, Sum8, Tails []float32
	TailStride        int
}

// TallyTails does in one pass what the norm kernels and the tail kernels of package kernels
// do for a vector, with the same errors. Its squares are y², or with counts the gapped
// kernels' own. The tails must be in order of Cut. Only the first two cost time, as long as
// few squares pass the third. A lane with no height gets arbitrary tails.
func TallyTails(t *Tally, c *Cells, tails []Tail) {
	require(len(tails) > 0 && len(tails) <= MaxTails && c.Series > 0 && c.Series <= maxCall && c.Stride >= Lanes && c.LineStride|t.TailStride >= 0)
	cells, ends := (c.Series-1)*c.Stride+Lanes, (c.Series-1)*c.LineStride+1
	args := tailArgs{
		sum2: &t.Sum2[:Lanes][0], sum8: &t.Sum8[:Lanes][0], tailSums: &t.Tails[:(len(tails)-1)*t.TailStride+Lanes][0], tailStride: 4 * t.TailStride,
		stride: 4 * c.Stride, lineStride: 4 * c.LineStride, series: c.Series, count: len(tails), tiny: kernels.GappedNormError, huge: unreachable,
		step: c.Step, perStep: c.PerStep, left: c.Left, right: c.Right, scale: c.Scale, laneStep: 1, sliding: c.Sliding,
	}
	if c.Sliding {
		ends, args.laneStep = ends+Lanes-1, 0
	}
	args.values, args.first, args.last = readable(c.Values, cells), readable(c.First, ends), readable(c.Last, ends)
	if c.Counts != nil {
		args.counts, args.firstCount, args.lastCount = readable(c.Counts, cells), readable(c.FirstCount, ends), readable(c.LastCount, ends)
		args.left, args.right, args.scale, args.laneStep = 1, 1, 1, 0
	}
	for k := copy(args.tails[:], tails); k < inlineTails+1; k++ {
		args.tails[k].Cut = unreachable
	}
	race.Writes(t.Sum2[:Lanes])
	race.Writes(t.Sum8[:Lanes])
	for k := 0; race.Enabled && k < len(tails); k++ {
		race.Writes(t.Tails[k*t.TailStride:][:Lanes])
	}
	if set := kernels.Active(); set != kernels.Go {
		tallyTailsVector(set, &args)
		return
	}
	for i := range Lanes {
		args.tallyLane(t, c, i)
	}
}

// inlineTails is how many the assembly sums at every cell. unreachable is the cut of one
// that is not wanted, and the height of padding.
const inlineTails, unreachable = 2, 1e18

func readable(values []float32, length int) *float32 {
	race.Reads(values[:length])
	return &values[:length][0]
}

type tailArgs struct {
	sum2, sum8, tailSums                               *float32
	values, first, last, counts, firstCount, lastCount *float32
	tailStride, stride, lineStride                     int // in bytes
	series, count                                      int
	step, perStep, left, right, scale, laneStep        float32
	tiny, huge                                         float32
	sliding                                            bool
	tails                                              [MaxTails]Tail
}

func (a *tailArgs) tallyLane(t *Tally, c *Cells, i int) {
	lane, end := a.laneStep*laneNumbers[i], 0
	if c.Sliding {
		end = i
	}
	tau, height := (a.step+lane)*a.perStep, (a.left+lane)*((a.right-lane)*a.scale)
	var sum2, sum8 float32
	var sums [MaxTails]float32
	for at := i; at < c.Series*c.Stride; at, end = at+c.Stride, end+c.LineStride {
		value, first, last := c.Values[at], c.First[end], c.Last[end]
		y := value - (first + tau*(last-first))
		square := y * y
		if c.Counts != nil {
			before, after := c.Counts[at]-c.FirstCount[end], c.LastCount[end]-c.Counts[at]
			d := after*(value-first) + before*(value-last)
			square = (d*d + a.tiny) / (before*after*(before+after) + a.tiny)
		}
		sum2, sum8 = sum2+square, sum8+(square*square)*(square*square)
		for k := 0; k < a.count && square > a.tails[k].Cut*height; k++ {
			sums[k] += square - a.tails[k].Centre*height
		}
	}
	t.Sum2[i], t.Sum8[i] = t.Sum2[i]+sum2, t.Sum8[i]+sum8
	for k, sum := range sums[:a.count] {
		t.Tails[k*t.TailStride+i] += sum
	}
}
