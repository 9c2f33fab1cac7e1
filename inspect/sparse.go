package inspect

import (
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// sparseCusums is soft(T, λ), the solution (14) but for its scale. Most of it is 0.
type sparseCusums struct {
	cusums
	lambda  float64
	bands   []band
	columns int       // kept by all the bands together
	support []float64 // 1 for a series with an entry, and otherwise 0
	leader  int       // the band with the longest row of T

	pages   []kernels.Band // the first is kept between intervals
	filled  int            // columns in the last page
	scratch [][kernels.BandRows]float64
	product [kernels.BandRows]float64 // as a local it would escape under the race detector
}

// A band records where the columns of kernels.BandRows splits are stored.
type band struct {
	page, at, count int32
	longest         float64 // the squared length of its longest row of T
}

// notStored is the page of a band that did not fit, and is computed on each use.
const notStored = -1

// build reports whether a row of T reaches floor, which it denies once cancelled.
func (m *sparseCusums) build(in engine.Interval, lambda, floor float64) (live bool) {
	m.interval, m.lambda, m.columns, m.leader = in, lambda, 0, 0
	m.bands, m.support = grown(m.bands, m.rows()/kernels.BandRows), grown(m.support, m.width)
	clear(m.support)
	for b := range m.bands {
		if b%64 == 0 && m.shared.isCancelled() {
			return false
		}
		block := m.band(b)
		places, longest := m.measure(block, lambda)
		record := m.reserve(len(places))
		for _, j := range places {
			m.support[j] = 1
		}
		if record.page != notStored {
			stored := m.stored(&record)
			copy(stored.Places, places)
			stored.Shrink(block, lambda)
		}
		record.longest = longest
		m.bands[b], m.columns = record, m.columns+len(places)
		if longest > m.bands[m.leader].longest {
			m.leader = b
		}
	}
	return m.bands[m.leader].longest >= squaredFloor(floor)
}

// supportReaches reports whether a row of T still reaches floor on the series that
// have an entry. The direction is 0 on the others, under either norm.
func (m *sparseCusums) supportReaches(floor float64) bool {
	least := squaredFloor(floor)
	for i := range m.bands {
		b := (m.leader + i) % len(m.bands) // the likeliest first
		if m.bands[b].longest < least {
			continue
		}
		block := m.band(b)
		for r := range m.rowsIn(b) {
			if kernels.WeightedSquares(m.rowOf(block, r), m.support) >= least {
				return true
			}
		}
	}
	return false
}

// reserve finds room for a band.
func (m *sparseCusums) reserve(count int) band {
	pool := &m.shared.pages
	if count == 0 {
		return band{page: notStored}
	}
	if len(m.pages) == 0 || m.filled+count > pool.pageSize {
		page, ok := pool.take(len(m.pages) == 0)
		if !ok {
			return band{page: notStored, count: int32(count)}
		}
		m.pages, m.filled = append(m.pages, page), 0
	}
	m.filled += count
	return band{page: int32(len(m.pages) - 1), at: int32(m.filled - count), count: int32(count)}
}

// release gives up the entries. The bands' lengths stay valid.
func (m *sparseCusums) release() {
	m.filled = 0
	if len(m.pages) > 1 {
		m.shared.pages.giveBack(m.pages[1:])
		m.pages = m.pages[:1]
	}
}

func (m *sparseCusums) stored(b *band) kernels.Band {
	page := &m.pages[b.page]
	return kernels.Band{Columns: page.Columns[b.at:][:b.count], Places: page.Places[b.at:][:b.count]}
}

// entries yields the bands that are not empty. Each is valid until the next.
func (m *sparseCusums) entries(yield func(b int, entries kernels.Band) bool) {
	for b := range m.bands {
		switch record := &m.bands[b]; {
		case record.count == 0:
		case record.page != notStored:
			if !yield(b, m.stored(record)) {
				return
			}
		case !yield(b, m.computed(b)):
			return
		}
	}
}

func (m *sparseCusums) computed(b int) kernels.Band {
	block := m.band(b)
	m.scratch = grown(m.scratch, m.width)
	entries := kernels.Band{Columns: m.scratch}
	entries.Places, _ = m.measure(block, m.lambda)
	entries.Shrink(block, m.lambda)
	return entries
}

func bandOf(x []float64, b int) *[kernels.BandRows]float64 {
	return (*[kernels.BandRows]float64)(x[b*kernels.BandRows:])
}

func (m *sparseCusums) transposeTimes(dst, u []float64) {
	clear(dst)
	for b, entries := range m.entries {
		entries.TransposeTimes(dst, bandOf(u, b))
	}
}

// seriesGram is MᵀM, for M = soft(T, λ).
type seriesGram struct{ *sparseCusums }

func (m seriesGram) apply(dst, x []float64) {
	clear(dst)
	for _, entries := range m.entries {
		clear(m.product[:])
		entries.Times(&m.product, x)
		entries.TransposeTimes(dst, &m.product)
	}
}

// splitGram is MMᵀ, for a projector's M. It overwrites the projector's direction.
type splitGram struct{ *projector }

func (g splitGram) apply(dst, u []float64) {
	m := &g.sparse
	m.transposeTimes(g.vector, u)
	clear(dst)
	for b, entries := range m.entries {
		entries.Times(bandOf(dst, b), g.vector)
	}
}
