package simd

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// LineError bounds how far a y in the first vector of a chain is from what it would be
// in exact arithmetic, from values that had not been rounded. Each later vector adds StepError.
//
// The cell and the line's ends are each within ½. The fraction k/Width has 15 bits, so
// it moves the line by up to ½, and rounding the product adds another ½. A step has
// only these last two. A little more covers the float32 that the fractions come from.
const LineError, StepError = 2.01, 1.01

// MaxSpan returns how far apart the values of one series may lie, for groups of so
// many pairs. No sum of squares then overflows.
func MaxSpan(group int) int {
	const beyondErrors = 8
	return int(math.Sqrt(math.MaxInt32/float64(2*group))) - beyondErrors
}

// A Grouping says how Accumulate sums a panel's cells.
type Grouping struct {
	Group int     // pairs to a group
	Unit  float32 // what 1 in the panel stands for
	Knee  float32 // in the square of the sums' units, for a height of 1
	Add   bool    // to the sums, rather than replace them
	// RoundFrom, if above 0, lets a chain be rounded if its intervals have over two rows, and
	// none of its cells is fewer rows than that from an end. Each q may then be raised, and the
	// knee lowered, by up to Rounding times the square of Unit, and Hinges that would pass 2³⁰
	// times the square of that may become 2¹⁰⁰. Only where Rounds is it any quicker.
	RoundFrom int32
}

// Rounding is the unit of a q that has been cut to its high 16 bits.
const Rounding = 1 << 16

// Rounds reports whether the active set takes up the offer of RoundFrom.
func Rounds() bool { return kernels.Active() == kernels.AVX512 && hasVNNI }

// Accumulate measures the distance y of each cell from its chain's line, in 16 bits.
// With h the cell's height, and q = Σ(y·Unit)² over each group of series in turn:
//
//	sums.Squares[i] += q
//	sums.Hinges[i] += max(q - Knee*h, 0)²
//
// The knee that is used may be smaller, and is larger by at most its float32 rounding.
// The panel must keep to MaxSpan.
func Accumulate(sums []Sums, panel *Panel, chains []Chain, g Grouping) {
	require(panel.Pairs > 0 && g.Group > 0 && panel.Stride > 0)
	values := panel.Values[:panel.Pairs*panel.Stride]
	race.Reads(values)
	race.Reads(chains)
	args := chainArgs{
		values: &values[0], stride: 4 * panel.Stride, size: 4 * len(values), groupSize: 4 * panel.Stride * g.Group,
		groups: float32((panel.Pairs + g.Group - 1) / g.Group), knee: -g.Knee / (g.Unit * g.Unit),
		unit2: g.Unit * g.Unit, unit4: g.Unit * g.Unit * g.Unit * g.Unit, add: g.Add,
		roundFrom: cmp.Or(g.RoundFrom, math.MaxInt32),
	}
	set, mayPool := kernels.Active(), !g.Add && panel.Pairs <= g.Group
	for len(chains) > 0 {
		count, size := 0, 0
		for work := 0; count < len(chains) && work < maxCall; count++ {
			c := &chains[count]
			require(c.fits(panel.Stride) && (c.Pooled == 0 || mayPool && c.Repeats == 1))
			size, work = size+c.Size(), work+int(c.Vectors)*c.places()*panel.Pairs
		}
		race.Writes(sums[:size])
		if set == kernels.Go {
			args.accumulate(sums, panel, chains[:count], g.Group)
		} else {
			args.sums, args.chains, args.count = &sums[0], &chains[0], count
			accumulateVector(set, &args)
		}
		sums, chains = sums[size:], chains[count:]
	}
}

type chainArgs struct {
	sums                       *Sums
	values                     *Pair
	chains                     *Chain
	count                      int
	stride, size, groupSize    int // in bytes
	groups, knee, unit2, unit4 float32
	roundFrom                  int32
	add                        bool
}
