package engine

import (
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// A pieceKind is how an interval's splits are laid across vector lanes.
type pieceKind uint8

const (
	// sliding is kernels.Lanes intervals that start on neighbouring rows, one to a lane.
	sliding pieceKind = iota
	// short is a whole interval. It belongs to the tile in which it starts, and
	// the tile is extended to hold it.
	short
	// long is the part of an interval's splits that falls in the tile.
	long
)

// The widest intervals of the first two kinds.
const maxSliding, maxShort = 24, 128

// A piece is one call of a norm kernel.
type piece struct {
	kind         pieceKind
	live         uint16   // the uncut lanes of a sliding piece
	interval     Interval // that of lane 0, when sliding
	first, count int      // its splits
	at           int      // where its sums start in the tally
}

// size is the room that the piece takes in the tally.
func (p *piece) size() int {
	if p.kind == sliding {
		return p.count * kernels.Lanes
	}
	return kernels.Padded(p.count)
}

// A tilePlan lists the pieces of one tile in one pass.
type tilePlan struct {
	pieces []piece
	rows   Interval // the rows of the sums that they read, both ends included
	size   int
}

// planTile lists the pieces of the uncut intervals, and reports whether there are any.
func (w *Workspace) planTile(plan *tilePlan, tile int) bool {
	origin := tile * tileRows
	*plan = tilePlan{pieces: plan.pieces[:0], rows: Interval{w.n, 0}}
	from, _ := slices.BinarySearchFunc(w.segments, origin, func(s Interval, row int) int { return s.End - row })
	to := from
	for to < len(w.segments) && w.segments[to].Start < origin+tileRows {
		to++
	}
	for _, l := range w.pass {
		if l.step == 1 && l.width <= maxSliding {
			plan.addSliding(l, w.segments[from:to], origin)
		} else {
			plan.addSpread(l, w.segments[from:to], origin)
		}
	}
	plan.rows.Start &^= kernels.Lanes - 1 // keeps most loads aligned
	return len(plan.pieces) > 0
}

func (plan *tilePlan) addSliding(l layer, segments []Interval, origin int) {
	var live [tileRows / kernels.Lanes]uint16
	lastStart := origin
	for _, segment := range segments {
		first, end := l.starting(max(segment.Start, origin), min(segment.End-l.width, origin+tileRows-1))
		for first < end {
			lane := first % kernels.Lanes
			count := min(end-first, kernels.Lanes-lane)
			live[(first-origin)/kernels.Lanes] |= uint16((1<<count - 1) << lane)
			first, lastStart = first+count, end-1
		}
	}
	for g, lanes := range live {
		if start := origin + g*kernels.Lanes; lanes != 0 {
			reach := min(start+kernels.Lanes-1, lastStart) + l.width
			plan.add(piece{kind: sliding, live: lanes, interval: Interval{start, start + l.width}, count: l.width - 1}, start, reach)
		}
	}
}

func (plan *tilePlan) addSpread(l layer, segments []Interval, origin int) {
	earliest, latest := origin, origin+tileRows-1
	if l.width > maxShort {
		earliest, latest = origin-l.width+1, latest-1
	}
	for _, segment := range segments {
		for i, end := l.starting(max(segment.Start, earliest), min(segment.End-l.width, latest)); i < end; i++ {
			in := l.interval(i)
			if l.width <= maxShort {
				plan.add(piece{kind: short, interval: in, first: in.Start + 1, count: l.width - 1}, in.Start, in.End)
				continue
			}
			first, end := max(in.Start+1, origin), min(in.End, origin+tileRows)
			plan.add(piece{kind: long, interval: in, first: first, count: end - first}, first, end)
		}
	}
}

func (plan *tilePlan) add(p piece, firstRow, lastRow int) {
	p.at = plan.size
	plan.size += p.size()
	plan.pieces = append(plan.pieces, p)
	plan.rows = Interval{min(plan.rows.Start, firstRow), max(plan.rows.End, lastRow)}
}
