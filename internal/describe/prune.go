package describe

import (
	"cmp"
	"container/heap"
	"math"
)

// prune drops the weakest change beside a segment shorter than minSegment until
// there is none, then the weakest until maxChanges are left. It returns the
// changes that remain and their segments.
//
// A method's own score would not do as the strength: a narrowest-first search
// scores every change on the shortest interval that just detects it.
func prune(changes []Change, parts []segment, minSegment, maxChanges int) ([]Change, []segment) {
	if minSegment <= 1 && (maxChanges == 0 || len(changes) <= maxChanges) {
		return changes, parts
	}
	c := newChain(parts)
	// A change too near an end has to go, so it must not first displace another.
	for k := 1; k < len(parts); k++ {
		if start := parts[k].start; start < minSegment || c.n-start < minSegment {
			c.drop(k)
		}
	}
	c.dropWeakest(func(before, after segment) bool {
		return min(before.end-before.start, after.end-after.start) < minSegment
	})
	if maxChanges > 0 {
		c.dropWeakest(func(_, _ segment) bool { return c.changes > maxChanges })
	}
	var kept []Change
	keptParts := []segment{parts[0]}
	for k := c.next[0]; k < len(parts); k = c.next[k] {
		kept, keptParts = append(kept, changes[k-1]), append(keptParts, parts[k])
	}
	return kept, keptParts
}

// strength is the evidence for a change between two segments: the larger of a
// dense and a sparse sum of squared CUSUMs, each less what noise would give.
func strength(before, after segment) float64 {
	p := float64(len(before.series))
	floor := 2 * math.Log(p)
	dense, sparse := -p-2*math.Sqrt(p), 0.0
	for j := range before.series {
		_, c2 := contrast(before.series[j], after.series[j])
		dense, sparse = dense+c2, sparse+max(c2-floor, 0)
	}
	return max(dense, sparse)
}

// A chain is a linked list of segments. Change k is the start of segment k.
type chain struct {
	parts          []segment
	previous, next []int
	version        []int // counts the merges beside each change; −1 once dropped
	n, changes     int
}

func newChain(parts []segment) *chain {
	c := &chain{parts: parts, version: make([]int, len(parts)), n: parts[len(parts)-1].end, changes: len(parts) - 1}
	for k := range parts {
		c.previous, c.next = append(c.previous, k-1), append(c.next, k+1)
	}
	return c
}

func (c *chain) drop(k int) {
	before, after := c.previous[k], c.next[k]
	c.parts[before].absorb(c.parts[k])
	c.next[before] = after
	c.version[before]++
	if after < len(c.parts) {
		c.previous[after] = before
		c.version[after]++
	}
	c.version[k] = -1
	c.changes--
}

// dropWeakest goes through the changes from the weakest up, and drops those
// that are unwanted. It measures a change again when a neighbour goes.
func (c *chain) dropWeakest(unwanted func(before, after segment) bool) {
	var queue weakestFirst
	offer := func(k int) {
		if k > 0 && k < len(c.parts) {
			heap.Push(&queue, candidate{strength(c.parts[c.previous[k]], c.parts[k]), k, c.version[k]})
		}
	}
	for k := c.next[0]; k < len(c.parts); k = c.next[k] {
		offer(k)
	}
	for len(queue) > 0 {
		weakest := heap.Pop(&queue).(candidate)
		if k := weakest.change; weakest.version == c.version[k] && unwanted(c.parts[c.previous[k]], c.parts[k]) {
			c.drop(k)
			offer(c.previous[k])
			offer(c.next[k])
		}
	}
}

type candidate struct {
	strength        float64
	change, version int
}

// weakestFirst is a heap. Of two equally strong changes, the later goes first.
type weakestFirst []candidate

func (h weakestFirst) Len() int      { return len(h) }
func (h weakestFirst) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h weakestFirst) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].strength, h[j].strength), cmp.Compare(h[j].change, h[i].change)) < 0
}
func (h *weakestFirst) Push(x any) { *h = append(*h, x.(candidate)) }
func (h *weakestFirst) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
