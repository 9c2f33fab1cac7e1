package inspect

import (
	"sync"

	"github.com/hdcd-go/hdcd/kernels"
)

// A pagePool lends the threads room for their sparse matrices. Large shifts in
// many series make those dense, so the pool is what bounds the memory.
type pagePool struct {
	pageSize int // in columns; any band fits in one page

	mu    sync.Mutex
	free  []kernels.Band
	quota int // how many more pages may be made
}

// plan allows three quarters of the size of the input.
func (p *pagePool) plan(n, width int) {
	columns := padded(n) / kernels.BandRows * width
	p.pageSize = max(width, min(columns/8, 4096))
	p.quota = columns / 4 * 3 / p.pageSize
}

// take returns a page if the quota allows. A thread's first is never refused.
func (p *pagePool) take(first bool) (page kernels.Band, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.free) - 1; last >= 0 {
		page, p.free = p.free[last], p.free[:last]
		return page, true
	}
	if p.quota <= 0 && !first {
		return page, false
	}
	p.quota--
	return kernels.Band{Columns: make([][kernels.BandRows]float64, p.pageSize), Places: make([]int32, p.pageSize)}, true
}

func (p *pagePool) giveBack(pages []kernels.Band) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free = append(p.free, pages...)
}
