package panel

import (
	"math"
	"slices"
	"sync"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// How many series to copy at once: whole cache lines of each row, or for a matrix in blocks a page.
const usualGroup, ampleGroup = 8, 512

// Load copies the matrix into the panel, and edits each series while it is in cache.
// The earliest infinite value stops the panel with an *engine.DataError.
func (m *Panel) Load(edit Task) {
	var mutex sync.Mutex
	var first *engine.DataError
	m.load(func(worker, j int, x []float64) {
		row := firstInfinite(x)
		if row < 0 {
			edit(worker, j, x)
			return
		}
		mutex.Lock()
		defer mutex.Unlock()
		if first == nil || row < first.Row || row == first.Row && j < first.Series {
			first = &engine.DataError{Row: row, Series: j, Value: x[row], Err: engine.ErrInfinite}
		}
	})
	if first != nil {
		m.failure.Note(first)
	}
}

func firstInfinite(x []float64) int {
	if squares := kernels.Dot(x, x); squares-squares == 0 {
		return -1
	}
	return slices.IndexFunc(x, func(v float64) bool { return math.IsInf(v, 0) })
}

func (m *Panel) load(edit Task) {
	onDisk := !m.held
	if !m.makeValues(onDisk) {
		return
	}
	switch group := m.group(); {
	case !onDisk:
		group = usualGroup
		if m.source.InBlocks() {
			group = ampleGroup
		}
		m.eachGroup(max(1, min(group, m.p/m.pool.Active())), true, edit)
	case group > 0:
		m.eachGroup(group, true, edit)
	default:
		m.transpose()
		m.lend(m.p, nil, true, edit)
	}
}

// Read runs a task on a copy of each series of the matrix, which the panel does not keep.
func (m *Panel) Read(do Task) {
	if group := m.group(); group > 0 {
		m.eachGroup(group, false, do)
	} else if m.makeValues(true) {
		m.transpose()
		m.lend(m.p, nil, false, do)
	}
}

func (m *Panel) makeValues(onDisk bool) bool {
	values := int64(m.n) * int64(m.p)
	if m.values.Held == nil && !onDisk {
		m.values = recycled.Get(values, m.budget())
	}
	return m.Err() == nil && m.succeeds(m.values.Make(values, onDisk, m.budget().ScratchDir))
}

// group returns how many series to copy into a worker's buffer at once, or 0 if so few
// would fit that each few would cost a pass over the whole matrix.
func (m *Panel) group() int {
	const longRun, mostCopied = 64, 1 << 20
	group := ampleGroup
	if m.room > 0 {
		group = int(min(ampleGroup, m.room/8/int64(m.n)))
	}
	if !m.source.InBlocks() {
		return max(1, min(group, usualGroup, mostCopied/m.n))
	}
	if group < longRun && 3*group < m.p {
		return 0
	}
	return min(group, parallel.Tasks(m.p, m.pool.Active()))
}

// eachGroup copies the matrix a group of series at a time.
func (m *Panel) eachGroup(group int, keep bool, do Task) {
	m.each(parallel.Tasks(m.p, group), func(worker, number int) {
		first := number * group
		count := min(group, m.p-first)
		var block []float64
		if keep && m.values.File == nil {
			block = m.values.Held[m.offset(first):][:count*m.n]
		} else {
			m.lent[worker] = store.Resized(m.lent[worker], count*m.n)
			block = m.lent[worker]
		}
		m.source.CopySeries(block, first, count)
		if !m.succeeds(m.source.Err()) {
			return
		}
		for i := range count {
			do(worker, first+i, block[i*m.n:][:m.n])
		}
		if keep {
			m.succeeds(m.values.WriteValues(block, m.offset(first)))
		}
	})
}

// transpose copies the matrix into the file, in one pass over its rows.
func (m *Panel) transpose() {
	const ampleValues = 1 << 21
	rooms := m.lent[:m.pool.Active()]
	for i := range rooms {
		rooms[i] = store.Resized(rooms[i], int(min(ampleValues, m.room/8)))
	}
	m.succeeds(store.Transpose(m.ctx, m.pool, m.values, store.Matrix(m.source), rooms, 0))
}
