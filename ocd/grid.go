package ocd

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd/internal/simd/grid"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

var gridMethod = definition{
	name: "grid", statistics: []int{dense, sparse}, locates: true,
	start:   func(p int, _ Options) procedure { return newGridTest(p) },
	vectors: func(int, Options) float64 { return 2*reservedSums + 1 },
	fitted:  gridFitted,
}

// gridTest is the test of Moen, "A grid-based methodology for fast online
// changepoint detection", for a mean known to be 0 and with constant penalties.
//
// It keeps the prefix sums S at no more than 2 log₂ t earlier rows z, two to each
// doubling of the lag t − z. For each of those and each series, C² is
// (S_t − S_z)²/(t − z), with only the observed rows counted. A statistic is the
// largest A/r over the lags and over its levels.
type gridTest struct {
	p         int
	denseRate float64
	levels    []level // the sparse ones, by rising cut

	now     prefix
	stored  []prefix // oldest first
	free    []prefix
	squares []float64
	margin  float64 // the share that is added to the variance of the rows
}

// A level's sum is A = Σ (C² − mean) over the series with C² > cut.
type level struct {
	cut, mean, rate float64 // the paper's a², ν and r
}

// A prefix is the sums of the stream's first rows.
type prefix struct {
	rows, missing int64 // missing counts values
	sums, counts  []float64
	counted       bool // counts is filled in; until a value is missing it need not be
}

// reservedSums suffices for 10⁷ rows without an alarm, and two more for each doubling.
// The pages of those not yet used are not touched.
const reservedSums = 48

// mostSums suffices for any number of rows.
const mostSums = 128

func gridLevels(p int) (denseRate float64, levels []level) {
	const l = math.Ln2
	root := math.Sqrt(float64(p) * l)
	for s := 1.0; s <= root; s *= 2 {
		cut := 2 * math.Log(math.E*root*root/(s*s))
		a := math.Sqrt(cut)
		mean := 1 + a*distuv.UnitNormal.Prob(a)/upperTail(a)
		levels = append(levels, level{cut, mean, s*math.Log1p(root/s) + l})
	}
	slices.Reverse(levels)
	return root + l, levels
}

// upperTail is 1 − Φ(a), without the cancellation.
func upperTail(a float64) float64 { return math.Erfc(a/math.Sqrt2) / 2 }

func newGridTest(p int) *gridTest {
	g := &gridTest{p: p, squares: make([]float64, padded(p)), stored: make([]prefix, 0, reservedSums)}
	g.denseRate, g.levels = gridLevels(p)
	g.reserve(reservedSums)
	g.now = g.take()
	return g
}

func (g *gridTest) reserve(count int) {
	width := padded(g.p)
	sums, counts := make([]float64, count*width), make([]float64, count*width)
	for i := range count {
		g.free = append(g.free, prefix{sums: sums[i*width:][:width], counts: counts[i*width:][:width]})
	}
}

func (g *gridTest) take() prefix {
	if len(g.free) == 0 {
		g.reserve(2)
	}
	last := g.free[len(g.free)-1]
	g.free = g.free[:len(g.free)-1]
	return last
}

// advance adds S_{t−1} to the grid, and drops at most one sum from it. That leaves
// the lags 1, and 2h + (t − 1) mod h and 3h + (t − 1) mod h for h = 1, 2, 4, …
func (g *gridTest) advance(row *evidence) {
	g.margin = varianceMargin(g.p, row.varianceError)
	last := g.now
	t := last.rows + 1
	dropped := t - 4*(last.rows&-last.rows)
	if t == 3 {
		dropped = 1
	} else if dropped < 2 {
		dropped = 0
	}
	if i := slices.IndexFunc(g.stored, func(z prefix) bool { return z.rows == dropped }); i >= 0 {
		g.free = append(g.free, g.stored[i])
		g.stored = slices.Delete(g.stored, i, i+1)
	}
	g.now = g.take()
	g.now.rows, g.now.missing = t, last.missing+int64(row.missing)
	grid.Add(g.now.sums, last.sums, row.values())
	g.now.counted = g.now.missing > 0
	if g.now.counted {
		grid.Add(g.now.counts, g.countsOf(&last), row.observed)
	}
	if t == 1 {
		g.free = append(g.free, last)
	} else {
		g.stored = append(g.stored, last)
	}
}

// varianceMargin allows for an error in the variance that all series share. The dense
// threshold lies some four deviations above the mean of Σ C², which for very many series
// is a smaller share than any learnt model is good for. The two add as independent errors.
func varianceMargin(p int, varianceError float64) float64 {
	const deviations = 4
	share := deviations * math.Sqrt(2/float64(p))
	return math.Hypot(share, varianceError) - share
}

// countsOf returns the number of values of each series in z.
func (g *gridTest) countsOf(z *prefix) []float64 {
	if !z.counted {
		z.counted = true
		for j := range g.p {
			z.counts[j] = float64(z.rows)
		}
	}
	return z.counts
}

func (g *gridTest) measure(floor triple) triple {
	if len(g.stored) == 0 {
		return triple{}
	}
	best := triple{dense: math.Inf(-1), sparse: math.Inf(-1)}
	for i := range g.stored {
		d, s := g.measureLag(&g.stored[i], floor[sparse])
		if d > best[dense] {
			best[dense] = d
		}
		if s > best[sparse] {
			best[sparse] = s
		}
	}
	return best
}

// mostlyOnePass is the number of series up to which the lowest cut usually rules out
// the others, so that its squares are not worth keeping.
const mostlyOnePass = 4096

// measureLag returns A/r of the dense level, and the largest of the sparse ones. It
// skips a level that cannot reach the floor: from the cut c in hand to the largest
// square M, (C² − ν)₊ lies below its chord, and so A ≤ Σ (C² − c)₊ · (M − ν)₊/(M − c).
func (g *gridTest) measureLag(z *prefix, floor float64) (dense, sparse float64) {
	// The squares are left as scale × C².
	scale, observed, cut := (1+g.margin)*float64(g.now.rows-z.rows), float64(g.p), math.Inf(1)
	if len(g.levels) > 0 {
		cut = g.levels[0].cut
	}
	var totals grid.Totals
	kept := true
	switch {
	case z.missing != g.now.missing:
		scale = 1 + g.margin
		totals, observed = grid.GappedSquares(g.squares, g.now.sums, z.sums, g.now.counts, g.countsOf(z), cut*scale)
	case g.p > mostlyOnePass:
		totals = grid.Squares(g.squares, g.now.sums, z.sums, cut*scale)
	default:
		totals, kept = grid.Total(g.now.sums, z.sums, cut*scale), false
	}
	unit := 1 / scale
	dense = (totals.All*unit - observed) / g.denseRate
	if totals.Kept == 0 {
		return dense, 0
	}
	sparse, largest := math.Inf(-1), totals.Largest*unit
	for i, l := range g.levels {
		excess := totals.Above*unit - cut*float64(totals.Kept)
		switch {
		case i == 0:
		case floor > 0 && excess*(largest-l.mean) < screenMargin*floor*l.rate*(largest-cut):
			continue
		case kept:
			totals = totals.Narrow(g.squares, l.cut*scale)
		default:
			totals = grid.Total(g.now.sums, z.sums, l.cut*scale)
		}
		cut = l.cut
		if a := (totals.Above*unit - l.mean*float64(totals.Kept)) / l.rate; a > sparse {
			sparse = a
		}
	}
	return dense, sparse
}

func (g *gridTest) inherit(from procedure) {
	old, ok := from.(*gridTest)
	if !ok {
		return
	}
	widen := func(z prefix) prefix {
		wider := g.take()
		wider.rows, wider.missing, wider.counted = z.rows, z.missing+z.rows*int64(g.p-old.p), true
		copy(wider.sums, z.sums)
		copy(wider.counts, old.countsOf(&z))
		return wider
	}
	g.free = append(g.free, g.now)
	g.now = widen(old.now)
	for _, z := range old.stored {
		g.stored = append(g.stored, widen(z))
	}
}

func (g *gridTest) reset() {
	g.free, g.stored = append(g.free, g.stored...), g.stored[:0]
	g.now.rows, g.now.missing, g.now.counted = 0, 0, false
	clear(g.now.sums)
}

func (g *gridTest) transfer(c *snapshot.Codec) {
	c.Float(&g.margin)
	g.transferPrefix(c, &g.now)
	for i := range c.Count(len(g.stored), mostSums) {
		if c.Loading() {
			g.stored = append(g.stored, g.take())
		}
		g.transferPrefix(c, &g.stored[i])
		c.Require(g.stored[i].rows < g.now.rows)
	}
}

func (g *gridTest) transferPrefix(c *snapshot.Codec, z *prefix) {
	c.Int64(&z.rows, &z.missing)
	c.Floats(z.sums[:g.p])
	if z.missing > 0 {
		z.counted = true
		c.Floats(z.counts[:g.p])
	}
}
