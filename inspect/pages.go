package inspect

import (
	"sync"

	"github.com/hdcd-go/hdcd/kernels"
)

// A pagePool lends the threads room for their sparse matrices. Large shifts in
// many series make those dense, so the pool is what bounds the memory.
type pagePool struct {
	pageSize int   // in columns; any band fits in one page
	usual    int64 // the quota where there is no budget

	mu          sync.Mutex
	free        []kernels.Band
	made, quota int64
}

const (
	maxPageSize = 4096 // unless one band needs more
	columnBytes = 8*kernels.BandRows + 4
)

// plan allows three quarters of the size of the input.
func (p *pagePool) plan(n, width int) {
	columns := int64(padded(n)/kernels.BandRows) * int64(width)
	p.pageSize = max(width, int(min(columns/8, maxPageSize)))
	p.usual = columns / 4 * 3 / int64(p.pageSize)
}

// limit keeps new pages within so many bytes, unless that is 0, and returns the
// most that the pages may take.
func (p *pagePool) limit(bytes int64) int64 {
	pageBytes := int64(p.pageSize) * columnBytes
	p.quota = p.usual
	if bytes > 0 {
		p.quota = min(p.usual, bytes/pageBytes)
	}
	return p.quota * pageBytes
}

// take returns a page if the quota allows. A thread's first is never refused.
func (p *pagePool) take(first bool) (page kernels.Band, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if last := len(p.free) - 1; last >= 0 {
		page, p.free = p.free[last], p.free[:last]
		return page, true
	}
	if p.made >= p.quota && !first {
		return page, false
	}
	p.made++
	return kernels.Band{Columns: make([][kernels.BandRows]float64, p.pageSize), Places: make([]int32, p.pageSize)}, true
}

func (p *pagePool) giveBack(pages []kernels.Band) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.free = append(p.free, pages...)
}
