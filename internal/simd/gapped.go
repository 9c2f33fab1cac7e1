package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// With missing values, each series has its own place on the line and its own height at
// every cell. So these kernels work in float32, with one series to a lane.

// A GappedPanel has two runs of Stride columns for each series: its sums, which stand
// still wherever a value is missing, and then how many values those hold.
type GappedPanel struct {
	Values         []float32
	Stride, Series int
}

// GappedError bounds the error in a y of AccumulateGapped, rounding the panel to float32
// included, as a share of the panel's largest sum.
const GappedError = 20 * 0x1p-24

// tiny makes the square 1 where a series has no value on one side. With the approximate
// reciprocal, it takes less from any other square than boost gives back.
const tiny, boost = 0x1p-12, 1 + 3*0x1p-12

// AccumulateGapped is Accumulate with gaps, for chains that are not pooled. It ignores
// g.Unit. A cell that lies a values past its line's start, and b short of its end, has
//
//	y := sum - first - a/(a+b)*(last-first)
//	square := y*y * (a+b)/(a*b), or at least 1 if a*b is 0
//
// and q is the sum of a group's squares, times the cell's height in the chain, which is
// what Accumulate would give were no value missing. For a given y, a square is too large
// by at most a share of 2⁻⁹ and 2⁻¹¹ besides, and never too small.
func AccumulateGapped(sums []Sums, panel *GappedPanel, chains []Chain, g Grouping) {
	require(panel.Series > 0 && g.Group > 0 && panel.Stride > 0)
	values := panel.Values[:2*panel.Series*panel.Stride]
	race.Reads(values)
	race.Reads(chains)
	args := gappedArgs{
		values: &values[0], stride: 4 * panel.Stride, size: 4 * len(values), groupSize: 4 * 4 * panel.Stride * g.Group,
		knee: g.Knee / boost, tiny: tiny, boost: boost, add: g.Add,
	}
	set := kernels.Active()
	for len(chains) > 0 {
		count, size := 0, 0
		for ; count < len(chains) && size*panel.Series < maxCall; count++ {
			require(chains[count].fits(panel.Stride) && chains[count].Pooled == 0)
			size += chains[count].Size()
		}
		race.Writes(sums[:size])
		if set == kernels.Go {
			args.accumulate(sums, panel, chains[:count], 2*g.Group)
		} else {
			args.sums, args.chains, args.count = &sums[0], &chains[0], count
			accumulateGappedVector(set, &args)
		}
		sums, chains = sums[size:], chains[count:]
	}
}

type gappedArgs struct {
	sums                    *Sums
	values                  *float32
	chains                  *Chain
	count                   int
	stride, size, groupSize int // in bytes
	knee, tiny, boost       float32
	add                     bool
}

func (a *gappedArgs) accumulate(sums []Sums, panel *GappedPanel, chains []Chain, group int) {
	for _, c := range chains {
		for i := range c.Size() {
			shift, v := i/int(c.Vectors)*int(c.Advance), i%int(c.Vectors)
			if !a.add {
				sums[i] = Sums{}
			}
			for lane := range Lanes {
				start, end, at := int(c.Start)+shift, int(c.End)+shift, int(c.At)+shift+Lanes*v+lane
				if c.Spacing == 0 {
					start, end, at = start+lane, end+lane, int(c.At)+shift+v+lane
				}
				var squares, hinges float32
				for first := 0; first < panel.Series; first += group {
					var q float32
					for j := first; j < min(first+group, panel.Series); j++ {
						q += gappedSquare(panel.Values[2*j*panel.Stride:], panel.Values[(2*j+1)*panel.Stride:], start, at, end)
					}
					above := max(0, q-a.knee)
					squares, hinges = squares+q, hinges+above*above
				}
				_, height := c.place(v, lane)
				height *= boost
				sums[i].Squares[lane] += squares * height
				sums[i].Hinges[lane] += hinges * height * height
			}
		}
		sums = sums[c.Size():]
	}
}

func gappedSquare(sums, counts []float32, start, at, end int) float32 {
	a, b, total := counts[at]-counts[start], counts[end]-counts[at], max(1, counts[end]-counts[start])
	y := sums[at] - sums[start] - a*((sums[end]-sums[start])/total)
	return (y*total*y + tiny) / (a*b + tiny)
}
