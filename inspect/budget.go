package inspect

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// workerBytes is about the most that one projector holds, apart from the pool's
// pages: three bands and a few vectors, the Lanczos basis, and its records of splits.
func workerBytes(n, p int, nuclear bool) int64 {
	rows, width := int64(padded(n)), int64(padded(p))
	bytes := 8*(30*width+maxSteps*min(rows, width)) + 4*rows + columnBytes*maxPageSize
	if nuclear {
		bytes += 8 * admmMatrices * rows * width
	}
	return bytes
}

// threadsWithin is the most threads whose buffers take a small part of the budget.
func threadsWithin(budget engine.Budget, n, p int, nuclear bool) int {
	return int(min(max(1, budget.Memory/8/workerBytes(n, p, nuclear)), math.MaxInt32))
}

// claim sets aside the detector's own part of the budget, before the workspace
// plans how to spend the rest. The pages get a quarter at most.
func (d *Detector) claim(budget engine.Budget, simulation int64) {
	pages := d.score.pages.limit(budget.Memory / 4)
	bytes := pages + simulation + wildBytes*int64(len(d.drawn)) + int64(d.data.Workers())*workerBytes(d.n, d.p, d.opts.NuclearNorm)
	d.data.Claim(bytes - d.claimed)
	d.budget, d.claimed = budget, bytes
}

// Close gives back the memory and scratch space of the last matrix at once, rather
// than when the detector is collected. The last Result stays valid, and the
// detector can be used again.
func (d *Detector) Close() {
	if !d.made() {
		return
	}
	d.score.use(nil)
	d.data.Close()
	if d.halves != nil {
		d.halves.first.Close()
		d.halves.second.Close()
	}
}
