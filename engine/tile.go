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
	// rough is the tile itself, measured so that long intervals can skip it.
	rough
)

// The widest intervals of the first two kinds.
const maxSliding, maxShort = 64, 128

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
	listed []piece
	rows   Interval // the rows of the sums that they read, both ends included
	taken  int      // how many have been in a portion

	// The portion that is being tallied.
	pieces []piece
	size   int
	stripe int // how many series to read at once
}

// planTile lists the pieces of the uncut intervals.
func (w *Workspace) planTile(plan *tilePlan, tile int) {
	origin := tile * tileRows
	*plan = tilePlan{listed: plan.listed[:0], rows: Interval{w.n, 0}}
	from, _ := slices.BinarySearchFunc(w.segments, origin, func(s Interval, row int) int { return s.End - row })
	to := from
	for to < len(w.segments) && w.segments[to].Start < origin+tileRows {
		to++
	}
	for _, l := range w.pass {
		switch segments := w.segments[from:to]; {
		case w.slides(l):
			plan.addSliding(l, segments, origin)
		case l.width <= maxShort:
			plan.addShort(l, segments, origin)
		default:
			w.addLong(plan, l, segments, tile)
		}
	}
	w.addRoughness(plan, tile)
	plan.rows.Start &^= kernels.Lanes - 1 // keeps most loads aligned
}

// A portion ends once it has so many splits, or so many long pieces. That keeps a
// thread's tally and stripes within its footprint, however dense the seeding. With
// the default seeding, a tile is one portion.
const portionSplits, portionLongs = 1 << 15, 160

// nextPortion turns to the next pieces of the tile, and reports whether there are any.
func (w *Workspace) nextPortion(plan *tilePlan) bool {
	first, longs := plan.taken, 0
	if first == len(plan.listed) {
		return false
	}
	for plan.size = 0; plan.taken < len(plan.listed) && plan.size < portionSplits && longs < portionLongs; plan.taken++ {
		p := &plan.listed[plan.taken]
		p.at = plan.size
		plan.size += p.size()
		if p.kind == long {
			longs++
		}
	}
	plan.pieces = plan.listed[first:plan.taken]
	plan.stripe = w.stripeWidth(plan)
	return true
}

// slides reports whether a layer is cheaper in sliding pieces. They tally an
// interval at every start, wanted or not, but need far fewer calls.
func (w *Workspace) slides(l layer) bool {
	callCost, padded := 2000, kernels.Padded(l.width-1) // in cells
	if kernels.Active() == kernels.AVX2 {
		callCost, padded = 500, ceilDiv(l.width-1, 8)*8
	}
	if w.gapped {
		callCost = 500
	}
	return l.width == 2 || l.width <= maxSliding && l.step*(l.width-1)*(w.block+3) < padded*(w.block+3)+callCost
}

func (plan *tilePlan) addSliding(l layer, segments []Interval, origin int) {
	var live [tileRows / kernels.Lanes]uint16
	lastStart := origin
	for _, segment := range segments {
		i, end := l.starting(max(segment.Start, origin), min(segment.End-l.width, origin+tileRows-1))
		for i < end {
			start, count := l.interval(i).Start, 1
			lane := start & (kernels.Lanes - 1)
			if l.step == 1 {
				count = min(end-i, kernels.Lanes-lane)
			}
			live[(start-origin)/kernels.Lanes] |= uint16((1<<count - 1) << lane)
			i, lastStart = i+count, start+count-1
		}
	}
	for g, lanes := range live {
		if start := origin + g*kernels.Lanes; lanes != 0 {
			reach := min(start+kernels.Lanes-1, lastStart) + l.width
			plan.add(piece{kind: sliding, live: lanes, interval: Interval{start, start + l.width}, first: start + 1, count: l.width - 1}, start, reach)
		}
	}
}

func (plan *tilePlan) addShort(l layer, segments []Interval, origin int) {
	for _, segment := range segments {
		for i, end := l.starting(max(segment.Start, origin), min(segment.End-l.width, origin+tileRows-1)); i < end; i++ {
			in := l.interval(i)
			plan.add(piece{kind: short, interval: in, first: in.Start + 1, count: l.width - 1}, in.Start, in.End)
		}
	}
}

func (w *Workspace) addLong(plan *tilePlan, l layer, segments []Interval, tile int) {
	origin := tile * tileRows
	for _, segment := range segments {
		for i, end := l.starting(max(segment.Start, origin-l.width+1), min(segment.End-l.width, origin+tileRows-2)); i < end; i++ {
			if in := l.interval(i); !w.clears(in, tile) {
				first, end := max(in.Start+1, origin), min(in.End, origin+tileRows)
				plan.add(piece{kind: long, interval: in, first: first, count: end - first}, first, end)
			}
		}
	}
}

func (plan *tilePlan) add(p piece, firstRow, lastRow int) {
	plan.listed = append(plan.listed, p)
	plan.rows = Interval{min(plan.rows.Start, firstRow), max(plan.rows.End, lastRow)}
}
