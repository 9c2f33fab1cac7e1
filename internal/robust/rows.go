package robust

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/simd/order"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// Where time runs down the rows, the two medians of a scale are found without
// transposing. Each step d gets the 16-bit key round(f·d), with a factor f for each
// series. Bisecting the keys leaves a few steps that might be the median, and only
// those are read again in float64.
//
// Why that is exact. The key never falls as d rises, so the middle steps are among
// those with the middle keys. For the second median, the distance between a step's key
// and the median's is within 1 + ε of f·|d − median|, and so are the two sides' order
// statistics. A step whose distance lies foldError or more outside the middle ones is
// then on that same side of the middle in float64. Keys are clamped, so both arguments
// need the bracket to stay clear of the ends of their range.
//
// A series for which that fails, or whose ties leave many steps, is left to Scale.

const (
	foldError = 3
	// The largest of the first probeRows steps gets probeKey. Under Gaussian noise it
	// is about two deviations, so the keys span eight on each side.
	probeRows, probeKey = 16, 4096
	// bandRows is how many rows are read at a time, so that memory sees few streams.
	bandRows = 16
	// The keys repay their fixed costs from fewestRows on, and leave the cache beyond mostRows.
	fewestRows, mostRows = 48, 1 << 13
	// With fewer series than this, the lanes that overlap cost more than the keys save.
	fewestSeries = 3 * order.Lanes
	// mostSlabs is how many groups of order.Lanes series share a pass over the rows.
	mostSlabs = 16
)

// RowGroup returns the most series of n rows to give ScaleRows, so that their keys
// stay in the second-level cache.
func RowGroup(n int) int {
	const cachedRows = 1 << 15
	return order.Lanes * max(1, min(mostSlabs, cachedRows/n))
}

// SuitsRows reports whether ScaleRows can take so many series of m, and is the quicker way.
func SuitsRows(m store.Matrix, count int) bool {
	n, _ := m.Dims()
	return m.HeldByRows() && count >= fewestSeries && count <= RowGroup(n) && n >= fewestRows && n <= mostRows && kernels.Active() != kernels.Go
}

// ScaleRows is Scale for the series of m from first on, one for each of scales. room
// must hold n values for each of them.
func (s *Scaler) ScaleRows(scales []float64, fallback []bool, m store.Matrix, first int, room []float64) {
	n, _ := m.Dims()
	count, rows := len(scales), (n+order.Grain-1)&^(order.Grain-1)
	slabs := (count + order.Lanes - 1) / order.Lanes
	keys := unsafe.Slice((*order.Row)(unsafe.Pointer(&room[0])), slabs*rows)
	room = room[2*len(keys):]
	column := func(slab int) int { return min(slab*order.Lanes, count-order.Lanes) } // the last may overlap

	var steps [mostSlabs]order.Steps
	probe, stride := m.Block(room, count, 0, probeRows, first, count)
	for i := range slabs {
		steps[i] = probeSteps(keys[:probeRows], probe[column(i):], stride)
	}
	band := min(max(bandRows, bandRows*mostSlabs/slabs/2), len(room)/count)
	for t := 0; t < n; t += band {
		height := min(band, n-t)
		values, stride := m.Block(room, count, t, height, first, count)
		for i := range slabs {
			order.Keys(keys[i*rows+t:][:height], values[column(i):], stride, &steps[i])
		}
	}

	s.marks = store.Resized(s.marks, rows)
	for i := range slabs {
		b := slab{matrix: &m, first: first + column(i), n: n, keys: keys[i*rows:][:rows], marks: s.marks, steps: &steps[i], picks: room}
		b.values, b.stride = m.InPlace(0, b.first)
		mads := b.deviations()
		for j := i * order.Lanes; j < min((i+1)*order.Lanes, count); j++ {
			scales[j], fallback[j] = madToDeviation*mads[j-column(i)], false
		}
	}
	s.scaleTheRest(scales, fallback, m, first, unsafe.Slice((*float64)(unsafe.Pointer(&keys[0])), count*n))
}

// scaleTheRest turns each run of series whose scale is still NaN, and scales them one by one.
func (s *Scaler) scaleTheRest(scales []float64, fallback []bool, m store.Matrix, first int, room []float64) {
	n, _ := m.Dims()
	for j := 0; j < len(scales); j++ {
		run := 0
		for run < order.Lanes && j+run < len(scales) && math.IsNaN(scales[j+run]) {
			run++
		}
		if run == 0 {
			continue
		}
		m.CopySeries(room, first+j, run)
		for i := range run {
			scales[j+i], fallback[j+i] = s.Scale(room[i*n:][:n])
		}
		j += run - 1
	}
}

// probeSteps returns the state in which to start on the rows.
func probeSteps(spare []order.Row, values []float64, stride int) (start order.Steps) {
	for l := range start.Last {
		start.Last[l] = math.NaN()
	}
	probe := start
	order.Keys(spare, values, stride, &probe)
	for l, peak := range probe.Peak {
		if factor := probeKey / peak; Finite(factor) {
			start.Factor[l] = factor
		}
	}
	return start
}

// A slab is order.Lanes neighbouring series, with their keys.
type slab struct {
	matrix   *store.Matrix
	first, n int
	values   []float64 // from the first series on, if the matrix holds float64
	stride   int
	keys     []order.Row
	marks    []byte
	steps    *order.Steps
	picks    []float64 // room for the steps that are read again
}

// deviations returns the median distance of each series' steps from their median, or
// NaN where the keys do not settle it.
func (b *slab) deviations() [order.Lanes]float64 {
	var gap, centre, top order.Row
	var medians [order.Lanes]float64
	for l := range gap {
		gap[l], top[l] = order.MaxKey, order.MaxKey
		if b.steps.Factor[l] == 0 || b.count(l) < MinRows || !Finite(2*float64(b.n)*b.steps.Peak[l]) {
			medians[l] = math.NaN()
		}
	}
	for r := b.n; r < len(b.keys); r++ {
		b.keys[r] = gap
	}
	medians = b.middles(&medians, &top, false)
	for l, median := range medians {
		if key := median * b.steps.Factor[l]; math.Abs(key) < order.MaxKey {
			centre[l] = int16(math.RoundToEven(key))
			top[l] = order.MaxKey - max(centre[l], -centre[l])
		} else {
			medians[l] = math.NaN()
		}
	}
	order.Fold(b.keys, &centre)
	mads := b.middles(&medians, &top, true)
	for l, mad := range mads {
		largest := 2 * (math.Abs(b.steps.Last[l]) + float64(b.n)*b.steps.Peak[l])
		if !(mad > roundingLevel(largest, largest, largest)) {
			mads[l] = math.NaN()
		}
	}
	return mads
}

func (b *slab) count(lane int) int { return b.n - int(b.steps.Missing[lane]) }

// middles returns the median of each series' steps or, once the keys are folded, of
// their distances from centres. It is NaN where the centre is, or the bracket reaches
// top or an end of the range that was searched.
func (b *slab) middles(centres *[order.Lanes]float64, top *order.Row, folded bool) (middles [order.Lanes]float64) {
	// Under noise there are about n/5000 steps to a key, and a bracket is to hold few.
	// The median is looked for within about ten of its standard errors of 0.
	first, last := 2*probeKey>>(bits.Len(uint(b.n))/2-2), 1<<bits.Len(uint(1024/b.n))
	start, margin := int16(-first), int16(0)
	if folded {
		first, start, margin = probeKey/2, 0, foldError
	}
	var bracket order.Bracket
	for l := range middles {
		bracket.Low[l], bracket.Rank[l] = start, uint16(max(0, b.count(l)-1)/2)
	}
	order.Bisect(b.keys, &bracket, first, last)
	for l, centre := range centres {
		low, high := bracket.Low[l], bracket.High[l]
		bracket.Low[l], bracket.High[l] = low-margin, high+margin
		if math.IsNaN(centre) || low == start || int(low-start) == 2*first-last || high >= top[l]-margin {
			bracket.Low[l], bracket.High[l] = 1, 0
		}
	}
	order.Mark(b.marks, b.keys, &bracket)

	most := 16 + b.n/16
	var picked [order.Lanes]int
	for r := 0; r < len(b.marks); r += 8 {
		for word := binary.LittleEndian.Uint64(b.marks[r:]); word != 0; word &= word - 1 {
			bit := bits.TrailingZeros64(word)
			l := bit % order.Lanes
			if picked[l] < most {
				b.picks[l*most+picked[l]] = b.step(r+bit/order.Lanes, l)
			}
			picked[l]++
		}
	}
	for l, count := range picked {
		middles[l] = math.NaN()
		if count == 0 || count > most {
			continue
		}
		picks, below := b.picks[l*most:][:count], int(bracket.Rank[l])
		for i := 0; folded && i < count; i++ {
			picks[i] = math.Abs(picks[i] - centres[l])
		}
		low, high := pair(picks, (b.count(l)-1)/2-below, b.count(l)/2-below)
		middles[l] = (low + high) / 2
	}
	return middles
}

// step returns the difference between an observed value and the one before it.
func (b *slab) step(row, lane int) float64 {
	if b.values != nil && b.steps.Missing[lane] == 1 { // the first row has no step
		at := row*b.stride + lane
		return b.values[at] - b.values[at-b.stride]
	}
	x := b.matrix.At(row, b.first+lane)
	for {
		row--
		if before := b.matrix.At(row, b.first+lane); !math.IsNaN(before) {
			return x - before
		}
	}
}

// pair returns the values of two ranks in x, which it sorts.
func pair(x []float64, i, k int) (float64, float64) {
	const few = 24
	if len(x) > few {
		slices.Sort(x)
		return x[i], x[k]
	}
	for next := 1; next < len(x); next++ {
		v, at := x[next], next
		for ; at > 0 && x[at-1] > v; at-- {
			x[at] = x[at-1]
		}
		x[at] = v
	}
	return x[i], x[k]
}
