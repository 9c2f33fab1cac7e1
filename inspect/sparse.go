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
	live    bool      // whether any band has a live split
	support []float64 // 1 for a series with an entry, and otherwise 0
	longest int       // the row of T with the largest norm

	pages   []kernels.Band // the first is kept between intervals
	filled  int            // columns in the last page
	scratch kernels.Band
	// One number for each row of a band. As locals they would escape under the race detector.
	squares, product [kernels.BandRows]float64
}

// A band records where the columns of kernels.BandRows splits are stored.
type band struct {
	page, at, count int32
	// live has a bit for each split whose CUSUMs are long enough to reach the floor.
	live uint8
}

// notStored is the page of a band that did not fit, and is computed on each use.
const notStored = -1

func (b band) isLive(row int) bool { return b.live>>row&1 != 0 }

// squaredFloor is the squared length that a vector needs for a projection of it to
// reach floor. The slack covers the rounding of sums over a million series and more.
func squaredFloor(floor float64) float64 { return floor * floor * (1 - 1e-6) }

func (m *sparseCusums) build(in engine.Interval, lambda, floor float64) {
	m.interval, m.lambda, m.columns, m.live = in, lambda, 0, false
	m.bands = grown(m.bands, m.rows()/kernels.BandRows)
	m.support, m.scratch.Places = grown(m.support, m.width), grown(m.scratch.Places, m.width)
	clear(m.support)
	least, longest := squaredFloor(floor), -1.0
	for b := range m.bands {
		if b%64 == 0 && m.shared.isCancelled() {
			m.live = false
			return
		}
		clear(m.squares[:])
		block := m.band(b)
		places := m.scratch.Places[:kernels.ColumnsAbove(m.scratch.Places, &m.squares, block, lambda)]
		record := m.reserve(len(places))
		for r, square := range &m.squares {
			if square >= least {
				record.live |= 1 << r
			}
			if square > longest {
				m.longest, longest = b*kernels.BandRows+r, square
			}
		}
		for _, j := range places {
			m.support[j] = 1
		}
		if record.page != notStored {
			stored := m.stored(record)
			copy(stored.Places, places)
			stored.Shrink(block, lambda)
		}
		m.bands[b], m.columns, m.live = record, m.columns+len(places), m.live || record.live != 0
	}
}

// supportReaches reports whether a live split still reaches floor on the series
// that have an entry. The direction is 0 on the others, under either norm.
func (m *sparseCusums) supportReaches(floor float64) bool {
	least := squaredFloor(floor)
	if kernels.WeightedSquares(m.row(m.longest), m.support) >= least {
		return true
	}
	for i := range m.splits() {
		if i != m.longest && m.bands[i/kernels.BandRows].isLive(i%kernels.BandRows) && kernels.WeightedSquares(m.row(i), m.support) >= least {
			return true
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

// release gives up the entries. The bands' live splits stay valid.
func (m *sparseCusums) release() {
	if m.filled = 0; len(m.pages) > 1 {
		m.shared.pages.giveBack(m.pages[1:])
		m.pages = m.pages[:1]
	}
}

func (m *sparseCusums) stored(b band) kernels.Band {
	page := &m.pages[b.page]
	return kernels.Band{Columns: page.Columns[b.at:][:b.count], Places: page.Places[b.at:][:b.count]}
}

// entries returns band b, which is valid until the next call.
func (m *sparseCusums) entries(b int) kernels.Band {
	switch record := m.bands[b]; {
	case record.page != notStored:
		return m.stored(record)
	case record.count == 0:
		return kernels.Band{}
	}
	block := m.band(b)
	m.scratch.Columns = grown(m.scratch.Columns, m.width)
	entries := m.scratch
	entries.Places = entries.Places[:kernels.ColumnsAbove(entries.Places, &m.squares, block, m.lambda)]
	entries.Shrink(block, m.lambda)
	return entries
}

func bandOf(x []float64, b int) *[kernels.BandRows]float64 {
	return (*[kernels.BandRows]float64)(x[b*kernels.BandRows:])
}

func (m *sparseCusums) transposeTimes(dst, u []float64) {
	clear(dst)
	for b := range m.bands {
		m.entries(b).TransposeTimes(dst, bandOf(u, b))
	}
}

// seriesGram is MᵀM, for M = soft(T, λ).
type seriesGram struct{ *sparseCusums }

func (m seriesGram) apply(dst, x []float64) {
	clear(dst)
	for b := range m.bands {
		clear(m.product[:])
		entries := m.entries(b)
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
	for b := range m.bands {
		m.entries(b).Times(bandOf(dst, b), g.vector)
	}
}
