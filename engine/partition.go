package engine

import "slices"

// A cutRule returns the splits, from first to last, that accepting a change
// closes. No interval that holds a closed split is used again.
type cutRule func(c Change) (first, last int)

func cutAtChange(c Change) (first, last int) { return c.Index, c.Index }

func cutWholeInterval(c Change) (first, last int) { return c.Interval.Start + 1, c.Interval.End - 1 }

// partition is the changes accepted so far, and the segments between them.
type partition struct {
	changes         []Change
	closed          []uint64   // a bit for each split
	segments, spare []Interval // in order
}

func (p *partition) resetPartition(n int) {
	p.changes = p.changes[:0]
	p.closed = grown(p.closed, n/64+1)
	clear(p.closed)
	p.segments = append(p.segments[:0], Interval{0, n})
}

// isCut reports whether the interval holds a closed split.
func (p *partition) isCut(in Interval) bool {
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
func (p *partition) accept(ranked []Change, cut cutRule) {
	known := len(p.changes)
	for _, c := range ranked {
		if p.isCut(c.Interval) {
			continue
		}
		for split, last := cut(c); split <= last; split++ {
			p.closed[split>>6] |= 1 << (split & 63)
		}
		p.changes = append(p.changes, c)
	}
	if fresh := p.changes[known:]; len(fresh) > 0 {
		sortByIndex(fresh)
		p.divideSegments(fresh, cut)
	}
}

func (p *partition) divideSegments(sorted []Change, cut cutRule) {
	divided := p.spare[:0]
	for _, segment := range p.segments {
		for len(sorted) > 0 && sorted[0].Index < segment.End {
			first, last := cut(sorted[0])
			divided = append(divided, Interval{segment.Start, first})
			segment.Start, sorted = last, sorted[1:]
		}
		divided = append(divided, segment)
	}
	p.segments, p.spare = divided, p.segments
}

func (p *partition) dropSegmentsBelow(width int) {
	p.segments = slices.DeleteFunc(p.segments, func(s Interval) bool { return s.Width() < width })
}

func sortByIndex(changes []Change) {
	slices.SortFunc(changes, func(a, b Change) int { return a.Index - b.Index })
}
