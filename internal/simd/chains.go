package simd

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// MaxVectors is the most vectors in a chain.
const MaxVectors = 4

// A Chain is a few vectors of splits that are measured from the same line across a
// panel, and perhaps the same again further along. Its cell at lane i of vector v is
// k rows into an interval of Width rows, and lies in these columns:
//
//	Spacing   k                          the cell        the line's ends
//	0         Left + v                   At + v + i      Start + i, End + i
//	above 0   Left + Spacing·(16v + i)   At + 16v + i    Start, End
//
// So with no Spacing, each lane has an interval of its own. Each repeat adds Advance to
// all three columns. Cells outside 0 < k < Width are padding, and get arbitrary sums.
// Width is at most MaxWidth. Left is above 0, or else above −Width with 16·Spacing ≤ Width.
type Chain struct {
	Start, End, At       int32
	Left, Width, Spacing int32
	Vectors              int32
	Repeats, Advance     int32
	// Pooled, if above 0, is a number of repeats of which only the largest Squares are kept,
	// and no Hinges. That is quicker. It needs Repeats to be 1, one group, and nothing to add to.
	Pooled int32
	Margin int32 // where its cells start in Exceed's margins
	Marked int32 // Exceed leaves 0 here if it marks none of the cells
}

// MaxWidth keeps every k, and every count in a panel, exact in a float32.
const MaxWidth = 1 << 22

// Size returns how many Sums the chain takes: those of its first repeat, then the next.
func (c *Chain) Size() int { return int(c.Vectors) * int(c.Repeats) }

// laneNumbers is read by the assembly too.
var laneNumbers = [Lanes]float32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

// place returns k and the interval's height there, k(Width − k)/Width.
func (c *Chain) place(vector, lane int) (k, height float32) {
	k = float32(int(c.Left)+max(1, Lanes*int(c.Spacing))*vector) + float32(c.Spacing)*laneNumbers[lane]
	width := float32(c.Width)
	return k, k * (width - k) * (1 / width)
}

// Sums are two sums over the series, for each cell of a vector.
type Sums struct{ Squares, Hinges [Lanes]float32 }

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

// fits reports whether the chain is well formed, and reads only so many columns.
func (c *Chain) fits(columns int) bool {
	last := max(int64(c.At)+Lanes*int64(c.Vectors), int64(c.Start)+1, int64(c.End)+1)
	if c.Spacing == 0 {
		last = max(int64(c.At)+int64(c.Vectors)-1, int64(c.Start), int64(c.End)) + Lanes
	}
	return c.wellFormed() && c.Start|c.End|c.At|c.Advance|c.Pooled >= 0 && last+int64(c.places()-1)*int64(c.Advance) <= int64(columns)
}

// places returns how many times the chain is measured.
func (c *Chain) places() int { return int(max(c.Repeats, c.Pooled)) }

func (c *Chain) wellFormed() bool { return uint32(c.Vectors-1) < MaxVectors && c.Repeats > 0 }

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

// accumulate is the portable loop. Fractions and knees are kept negative, since an
// int16 holds −1 in 15 bits and not 1.
func (a *chainArgs) accumulate(sums []Sums, panel *Panel, chains []Chain, group int) {
	for i := range chains {
		c := &chains[i]
		m := newMeasurer(c, a.knee)
		if c.Pooled > 0 {
			m.pool(sums[:c.Vectors], c, panel, a.unit2)
			sums = sums[c.Vectors:]
			continue
		}
		for r := range int(c.Repeats) {
			var totals [MaxVectors]Sums
			for first := 0; first < panel.Pairs; first += group {
				m.q = m.knees
				for j := first; j < min(first+group, panel.Pairs); j++ {
					m.addPair(c, panel.Values[j*panel.Stride+r*int(c.Advance):])
				}
				for v := range c.Vectors {
					totals[v].addGroup(&m.q[v])
				}
			}
			for v := range c.Vectors {
				if !a.add {
					sums[0] = Sums{}
				}
				for lane := range Lanes {
					sums[0].Squares[lane] += (totals[v].Squares[lane] - float32(m.knees[v][lane])*a.groups) * a.unit2
					sums[0].Hinges[lane] += totals[v].Hinges[lane] * a.unit4
				}
				sums = sums[1:]
			}
		}
	}
}

// A measurer is the portable loop's registers.
type measurer struct {
	tau      [Lanes]int16
	step     int16
	knees, q [MaxVectors][Lanes]int32
	lines    [Lanes]struct{ at, step Pair }
}

func newMeasurer(c *Chain, knee float32) (m measurer) {
	perRow := 1 / float32(c.Width) * math.MinInt16
	fraction := func(k float32) int16 { return int16(int32(math.RoundToEven(float64(k * perRow)))) }
	m.step = fraction(float32(max(1, Lanes*c.Spacing)))
	for lane := range Lanes {
		for v := range int(c.Vectors) {
			k, height := c.place(v, lane)
			if v == 0 {
				m.tau[lane] = fraction(k)
			}
			m.knees[v][lane] = int32(min(0, max(math.MinInt32, height*knee)))
		}
	}
	return m
}

func times(x, fraction int16) int16 { return int16((int32(x)*int32(fraction) + 1<<14) >> 15) }

// addPair adds to q the squares of one pair's cells.
func (m *measurer) addPair(c *Chain, run []Pair) {
	along, sliding := Lanes, 0
	if c.Spacing == 0 {
		along, sliding = 1, 1
	}
	for lane := range Lanes {
		start, end, line := &run[int(c.Start)+sliding*lane], &run[int(c.End)+sliding*lane], &m.lines[lane]
		fallA, fallB := start[0]-end[0], start[1]-end[1]
		line.at[0], line.at[1] = start[0]+times(fallA, m.tau[lane]), start[1]+times(fallB, m.tau[lane])
		line.step[0], line.step[1] = times(fallA, m.step), times(fallB, m.step)
	}
	for v := range int(c.Vectors) {
		q, cells := &m.q[v], (*[Lanes]Pair)(run[int(c.At)+v*along:])
		for lane := range Lanes {
			line := &m.lines[lane]
			a, b := int32(line.at[0]-cells[lane][0]), int32(line.at[1]-cells[lane][1])
			q[lane] += a*a + b*b
			line.at[0], line.at[1] = line.at[0]+line.step[0], line.at[1]+line.step[1]
		}
	}
}

func (m *measurer) pool(sums []Sums, c *Chain, panel *Panel, unit2 float32) {
	clear(sums)
	for r := range int(c.Pooled) {
		clear(m.q[:])
		for j := range panel.Pairs {
			m.addPair(c, panel.Values[j*panel.Stride+r*int(c.Advance):])
		}
		for v := range sums {
			for lane, q := range &m.q[v] {
				sums[v].Squares[lane] = max(sums[v].Squares[lane], float32(q)*unit2)
			}
		}
	}
}

// addGroup takes a group's q, less the knee.
func (s *Sums) addGroup(q *[Lanes]int32) {
	for lane, excess := range q {
		above := float32(excess &^ (excess >> 31))
		s.Squares[lane] += float32(excess)
		s.Hinges[lane] += above * above
	}
}

// CountTies adds to the sums of the intervals of two rows, which start in the panel's
// columns from at on, what those series weigh whose two values might be equal.
//
//	v := panel.Values[pair*panel.Stride+at+c:]
//	if |v[0] - 2*v[1] + v[2]| <= 2 in 16 bits { sums[c/Lanes].Squares[c%Lanes] += each }
//
// It does not count the panel's last idle series, which must be constant.
func CountTies(sums []Sums, panel *Panel, at, idle int, each float32) {
	require(panel.Pairs > 0 && panel.Pairs < 1<<14 && at >= 0 && at+len(sums)*Lanes+2 <= panel.Stride)
	values := panel.Values[:panel.Pairs*panel.Stride]
	race.Reads(values)
	race.Writes(sums)
	if set := kernels.Active(); set != kernels.Go {
		for i, step := 0, max(1, maxCall/panel.Pairs); i < len(sums); i += step {
			countTiesVector(set, &sums[i], min(step, len(sums)-i), &values[at+i*Lanes], 4*panel.Stride, panel.Pairs, int32(2*panel.Pairs-idle), each)
		}
		return
	}
	for c := range len(sums) * Lanes {
		ties := -idle
		for j := at + c; j < len(values); j += panel.Stride {
			for half := range 2 {
				if uint16(values[j][half]-2*values[j+1][half]+values[j+2][half]+2) <= 4 {
					ties++
				}
			}
		}
		sums[c/Lanes].Squares[c%Lanes] += float32(ties) * each
	}
}
