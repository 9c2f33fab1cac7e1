package search

import (
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A cutRule returns the splits, from first to last, that accepting a change
// closes. No interval that holds a closed split is used again.
type cutRule func(c Change) (first, last int)

func cutAtChange(c Change) (first, last int) { return c.Index, c.Index }

func cutWholeInterval(c Change) (first, last int) { return c.Interval.Start + 1, c.Interval.End - 1 }

// partition is the changes accepted so far, and the segments between them.
type partition struct {
	changes         []Change            // in order of index
	closed          []uint64            // a bit for each split
	segments, spare []interval.Interval // in order
}

func (p *partition) resetPartition(n int) {
	p.changes = p.changes[:0]
	p.closed = store.Resized(p.closed, n/64+1)
	clear(p.closed)
	p.segments = append(p.segments[:0], interval.Interval{Start: 0, End: n})
}

// isCut reports whether the interval holds a closed split.
func (p *partition) isCut(in interval.Interval) bool {
	first, last := in.Start+1, in.End-1
	mask := ^uint64(0) << (first & 63)
	for _, word := range p.closed[first>>6 : last>>6] {
		if word&mask != 0 {
			return true
		}
		mask = ^uint64(0)
	}
	return p.closed[last>>6]&mask<<(63-last&63) != 0
}

// accept takes the ranked candidates in turn, unless a better one has cut them.
// That is the papers' recursion: the best of a segment, then of both sides.
// It overwrites ranked.
func (p *partition) accept(ranked []Change, cut cutRule) {
	fresh := ranked[:0]
	for _, c := range ranked {
		if p.isCut(c.Interval) {
			continue
		}
		for split, last := cut(c); split <= last; split++ {
			p.closed[split>>6] |= 1 << (split & 63)
		}
		fresh = append(fresh, c)
	}
	if len(fresh) > 0 {
		sortByIndex(fresh)
		p.divideSegments(fresh, cut)
		p.merge(fresh)
	}
}

// merge adds sorted changes to those accepted, working from the end.
func (p *partition) merge(sorted []Change) {
	old := len(p.changes)
	p.changes = append(p.changes, sorted...)
	for fresh := len(sorted); fresh > 0; {
		if to := &p.changes[old+fresh-1]; old > 0 && p.changes[old-1].Index > sorted[fresh-1].Index {
			*to, old = p.changes[old-1], old-1
		} else {
			*to, fresh = sorted[fresh-1], fresh-1
		}
	}
}

func (p *partition) divideSegments(sorted []Change, cut cutRule) {
	divided := p.spare[:0]
	for _, segment := range p.segments {
		for len(sorted) > 0 && sorted[0].Index < segment.End {
			first, last := cut(sorted[0])
			divided = append(divided, interval.Interval{Start: segment.Start, End: first})
			segment.Start, sorted = last, sorted[1:]
		}
		divided = append(divided, segment)
	}
	p.segments, p.spare = divided, p.segments
}

func (p *partition) dropSegmentsBelow(width int) {
	p.segments = slices.DeleteFunc(p.segments, func(s interval.Interval) bool { return s.Width() < width })
}

func sortByIndex(changes []Change) { sortBy(changes, func(c Change) int { return c.Index }) }

func sortByStart(changes []Change) { sortBy(changes, func(c Change) int { return c.Interval.Start }) }

// sortBy is quick on changes that are already in order, as one thread leaves them.
func sortBy(changes []Change, key func(Change) int) {
	for i := 1; i < len(changes); i++ {
		if key(changes[i]) < key(changes[i-1]) {
			slices.SortFunc(changes, func(a, b Change) int { return key(a) - key(b) })
			return
		}
	}
}
