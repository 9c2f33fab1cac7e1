package live

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// A filter is one fit of the model. A row is read, put in units, split into common
// factors and what is left of each series, and scored by a track for each of those.
type filter struct {
	p             int
	readers       []reader // by column
	repeats       []repeat
	origin, scale []float64 // the latter is NaN for a series that has no track yet
	common        factors
	tracks                  // of each series, and then each factor
	weights       []float64 // below 1 where other series repeat the noise; nil if none does
	wasLoud       bool

	periods    []float64 // that any series has
	periodRows int       // searched for them
	examined   []int32   // the values that each series' reader was chosen on
	rows       int       // that the tracks and factors were fitted to

	parts, scores, measured []float64
}

func newFilter(p int) *filter {
	f := &filter{
		p: p, origin: make([]float64, p), scale: filled(p, math.NaN()), tracks: newTracks(p + mostFactors),
		examined: make([]int32, p), measured: make([]float64, p),
	}
	f.parts, f.scores = filled(len(f.tails), math.NaN()), make([]float64, len(f.tails))
	return f
}

// filterVectors is the most that a filter takes, in vectors of p float64, beside its readers.
const filterVectors = 28 + 11 + 7 + mostFactors + 4

func (f *filter) width() int { return f.p + len(f.common.loadings) }

func (f *filter) tracked(j int) bool { return !math.IsNaN(f.scale[j]) }

func (f *filter) findReader(j int) (int, bool) {
	return slices.BinarySearchFunc(f.readers, j, func(r reader, j int) int { return r.column - j })
}

// reader returns that of series j, or nil.
func (f *filter) reader(j int) *reader {
	if k, found := f.findReader(j); found {
		return &f.readers[k]
	}
	return nil
}

// split fills in the parts of the row with this number, and what was measured if any series has a reader.
func (f *filter) split(row []float64, number int64) {
	parts, origin, scale := f.parts[:len(row)], f.origin[:len(row)], f.scale[:len(row)]
	for j, x := range row {
		parts[j] = (x - origin[j]) * scale[j]
	}
	if len(f.readers) > 0 {
		copy(f.measured, row)
	}
	for k := range f.readers {
		r := &f.readers[k]
		j, x := r.column, r.read(row[r.column], number)
		parts[j], f.measured[j] = (x-origin[j])*scale[j], r.restore(x)
	}
	f.common.separate(parts, f.parts[f.p:f.width()], f.scores[:f.p])
}

// whiten returns the scores of a row, which last until the next call, and learns from it.
func (f *filter) whiten(row []float64, number int64) []float64 {
	f.split(row, number)
	count, energy := f.step(f.scores, f.parts, f.width())
	scores := f.scores[:f.p]
	if len(f.common.loadings) > 0 {
		floats.Mul(scores, f.common.own)
		for k, loadings := range f.common.loadings {
			kernels.AddScaled(scores, orZero(f.scores[f.p+k]), loadings)
		}
	}
	if f.weights != nil {
		floats.Mul(scores, f.weights)
	}
	for _, r := range f.repeats {
		if r.holds(row) {
			scores[r.column] = r.echo * scores[r.original]
		}
	}

	// Clipping each series cannot stop one loud row from adding up to a dense change.
	spread := math.Sqrt(2 / count)
	limit := count * (1 + loudAt*spread + 2*spread*spread)
	loud := count >= 4 && energy > limit
	if loud && !f.wasLoud {
		floats.Scale(limit/energy, scores)
	}
	f.wasLoud = loud
	return scores
}

// learnCycles follows whiten.
func (f *filter) learnCycles(number int64) {
	for k := range f.readers {
		r := &f.readers[k]
		if t := f.at(r.column); len(r.cycles) > 0 && t.run == 0 && !math.IsNaN(f.scores[r.column]) {
			r.learn(t.LastError[t.i]/f.scale[r.column], number)
		}
	}
}

// pools is the number of groups in which tracks are estimated. Each factor is one.
func (f *filter) pools() int { return max(1, f.p/poolSize) + len(f.common.loadings) }

func (f *filter) pool(g int) (first, end int) {
	groups := max(1, f.p/poolSize)
	if g >= groups {
		return f.p + g - groups, f.p + g - groups + 1
	}
	return share(g, groups, f.p), share(g+1, groups, f.p)
}

func (f *filter) adoptPool(g int) {
	for j, end := f.pool(g); j < end; j++ {
		f.at(j).adopt()
	}
}

// drop leaves series j with no track, reader or part in the factors.
func (f *filter) drop(j int) {
	f.origin[j], f.scale[j], f.examined[j] = 0, math.NaN(), 0
	f.at(j).clear()
	if k, found := f.findReader(j); found {
		f.readers = slices.Delete(f.readers, k, k+1)
	}
	f.repeats = slices.DeleteFunc(f.repeats, func(r repeat) bool { return r.column == j || r.original == j })
	if f.weights != nil {
		f.weights[j] = 1
	}
	for _, loadings := range f.common.loadings {
		loadings[j], f.common.own[j] = 0, 1
	}
}

// admit makes the only series of another filter series j.
func (f *filter) admit(j int, single *filter) {
	f.drop(j)
	f.origin[j], f.scale[j], f.examined[j] = single.origin[0], single.scale[0], single.examined[0]
	f.at(j).copyFrom(single.at(0))
	for _, r := range single.readers {
		k, _ := f.findReader(j)
		r.column = j
		f.readers = slices.Insert(f.readers, k, r)
	}
	if len(f.common.loadings) > 0 {
		f.common.wide[j], f.common.near[j] = farthest, farthest
	}
}

func (f *filter) widened(p int) *filter {
	wider := newFilter(p)
	wider.readers, wider.periods, wider.periodRows, wider.rows, wider.wasLoud = f.readers, f.periods, f.periodRows, f.rows, f.wasLoud
	wider.repeats = f.repeats
	copy(wider.origin, f.origin)
	copy(wider.scale, f.scale)
	copy(wider.examined, f.examined)
	wider.weights, wider.common = widened(f.weights, p, 1), f.common.widened(p)
	for j := range f.p {
		wider.at(j).copyFrom(f.at(j))
	}
	for k := range f.common.loadings {
		wider.at(p + k).copyFrom(f.at(f.p + k))
	}
	return wider
}
