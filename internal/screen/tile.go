package screen

import (
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/sums"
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
	// striding is a long interval at the ends of a tile's strides, in the narrow screen.
	striding
	// pooled is short intervals of which the narrow screen keeps only the largest sums.
	pooled
)

// The widest intervals of the first two kinds.
const maxSliding, maxShort = 64, 128

// A piece is one call of a norm kernel.
type piece struct {
	kind         pieceKind
	live         uint16            // the uncut lanes of a sliding piece
	interval     interval.Interval // that of lane 0, when sliding
	first, count int               // its splits
	at           int               // where its sums start in the tally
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
	sums.Tile // the rows that they read, and the long intervals of the portion
	listed    []piece
	taken     int // how many have been in a portion

	// The portion that is being tallied.
	pieces []piece
	size   int
	stripe int // how many series to read at once
}

// planTile lists the pieces of the uncut intervals.
func (s *Screen) planTile(plan *tilePlan, tile int) {
	if s.narrowly {
		tile = s.left[tile]
	}
	origin := tile * tileRows
	*plan = tilePlan{listed: plan.listed[:0], Tile: sums.Tile{Rows: interval.Interval{Start: s.n}, Long: plan.Long}}
	segments := s.segmentsOver(interval.Interval{Start: origin, End: origin + tileRows})
	for _, l := range s.pass {
		switch {
		case s.slides(l):
			plan.addSliding(l, segments, origin)
		case l.Width <= maxShort:
			plan.addShort(l, segments, origin)
		default:
			s.addLong(plan, l, segments, tile)
		}
	}
	s.addRoughness(plan, tile)
	plan.Rows.Start &^= kernels.Lanes - 1 // keeps most loads aligned
}

// A portion ends once it has so many splits, or so many long pieces. That keeps a
// thread's tally and stripes within its footprint, however dense the seeding. With
// the default seeding, a tile is one portion.
const portionSplits, portionLongs = 1 << 15, 160

// roomyTails is how many tails the footprint has room for beside so many splits.
const roomyTails = 4

// nextPortion turns to the next pieces of the tile, and reports whether there are any.
func (s *Screen) nextPortion(plan *tilePlan) bool {
	first := plan.taken
	if first == len(plan.listed) {
		return false
	}
	plan.Long = plan.Long[:0]
	most := portionSplits * roomyTails / max(roomyTails, len(s.tails))
	for plan.size = 0; plan.taken < len(plan.listed) && plan.size < most && len(plan.Long) < portionLongs; plan.taken++ {
		p := &plan.listed[plan.taken]
		p.at = plan.size
		plan.size += p.size()
		if p.kind == long {
			plan.Long = append(plan.Long, p.interval)
		}
	}
	plan.pieces = plan.listed[first:plan.taken]
	plan.stripe = s.stripeWidth(plan)
	return true
}

// stripeWidth returns how many series to take at once: a whole number of blocks.
func (s *Screen) stripeWidth(plan *tilePlan) int {
	blocks := s.sums.StripeSeries(&plan.Tile) / s.block
	if plan == s.shared {
		blocks = min(blocks, parallel.Tasks(s.p, s.block)/len(s.workers))
	}
	return max(1, blocks) * s.block
}

// slides reports whether a layer is cheaper in sliding pieces. They tally an
// interval at every start, wanted or not, but need far fewer calls.
func (s *Screen) slides(l interval.Layer) bool {
	callCost, padded := 2000, kernels.Padded(l.Width-1) // in cells
	if kernels.Active() == kernels.AVX2 {
		callCost, padded = 500, parallel.Tasks(l.Width-1, 8)*8
	}
	if s.sums.Gapped() {
		callCost = 500
	}
	return l.Width == 2 || l.Width <= maxSliding && l.Step*(l.Width-1)*(s.block+3) < padded*(s.block+3)+callCost
}

// markStarts sets a bit of live for each row from origin on at which one of the layer's
// intervals in the segments starts, and returns the last such row.
func markStarts(live []uint16, l interval.Layer, segments []interval.Interval, origin int) (lastStart int) {
	for _, segment := range segments {
		i, end := l.Starting(max(segment.Start, origin), min(segment.End-l.Width, origin+len(live)*kernels.Lanes-1))
		for i < end {
			start, count := l.At(i).Start, 1
			lane := start & (kernels.Lanes - 1)
			if l.Step == 1 {
				count = min(end-i, kernels.Lanes-lane)
			}
			live[(start-origin)/kernels.Lanes] |= uint16((1<<count - 1) << lane)
			i, lastStart = i+count, start+count-1
		}
	}
	return lastStart
}

func (plan *tilePlan) addSliding(l interval.Layer, segments []interval.Interval, origin int) {
	var live [tileRows / kernels.Lanes]uint16
	lastStart := markStarts(live[:], l, segments, origin)
	for g, lanes := range live {
		if start := origin + g*kernels.Lanes; lanes != 0 {
			reach := min(start+kernels.Lanes-1, lastStart) + l.Width
			plan.add(piece{kind: sliding, live: lanes, interval: interval.Interval{Start: start, End: start + l.Width}, first: start + 1, count: l.Width - 1}, start, reach)
		}
	}
}

func (plan *tilePlan) addShort(l interval.Layer, segments []interval.Interval, origin int) {
	for _, segment := range segments {
		for i, end := l.Starting(max(segment.Start, origin), min(segment.End-l.Width, origin+tileRows-1)); i < end; i++ {
			in := l.At(i)
			plan.add(piece{kind: short, interval: in, first: in.Start + 1, count: l.Width - 1}, in.Start, in.End)
		}
	}
}

func (s *Screen) addLong(plan *tilePlan, l interval.Layer, segments []interval.Interval, tile int) {
	origin := tile * tileRows
	for _, segment := range segments {
		for i, end := l.Starting(max(segment.Start, origin-l.Width+1), min(segment.End-l.Width, origin+tileRows-2)); i < end; i++ {
			if in := l.At(i); !s.clears(in, tile) {
				first, end := max(in.Start+1, origin), min(in.End, origin+tileRows)
				plan.add(piece{kind: long, interval: in, first: first, count: end - first}, first, end)
			}
		}
	}
}

func (plan *tilePlan) add(p piece, firstRow, lastRow int) {
	plan.listed = append(plan.listed, p)
	plan.Rows = interval.Interval{Start: min(plan.Rows.Start, firstRow), End: max(plan.Rows.End, lastRow)}
}
