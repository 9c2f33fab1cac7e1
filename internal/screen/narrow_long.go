package screen

import (
	"math"
	"math/bits"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A long interval is first measured at every sixteenth row, which clears most of the
// strides between them. Only the other strides are measured row by row.
//
// Within a stride, y is a straight line between its values at the two ends, plus the
// stride's own bridge. The largest norms of that bridge are the stride's roughness, and
// join the errors e of narrow_bounds.go. Both conditions there are convex in the line
// and h together, and easier for a larger h, which is concave along the stride. So if
// they hold at both ends, they hold all the way. An interval with a gap takes no strides,
// since its line is straight in each series' own count, and not in time.

const (
	strideRows = simd.Lanes
	// A tile has so many strides that their ends are the bits of a word.
	tileStrides = 63
	longRows    = tileStrides * strideRows
	// mostLongs is how many intervals are taken together. Their ends are rows of the panel.
	mostLongs = 256
)

// A roughness is the largest ‖y‖, and E, of a stride's bridge. They are negative until measured.
type roughness struct{ two, four float32 }

type strides struct {
	fromWidth     int     // the narrowest interval in which they repay their cost
	delta         float64 // δ, at their ends
	measuresEarly bool    // this short pass measures them, since it has their rows at hand
	roughness     []roughness
	pairs         int // the groups for which those were measured, or 0
}

// A longPiece is the strides of a tile that an interval still needs, as bits.
type longPiece struct {
	interval.Interval
	needs      uint64
	strides    bool  // it is wide enough, and has no gap
	start, end int32 // the columns of its ends
}

// A strider is one thread's part in that.
type strider struct {
	longs   []longPiece
	margins simd.Margins // the roughness on either side of each stride's start
}

// prepareStrides finds the height at which noise usually clears a stride, whose own middle has the height 4.
func (s *Screen) prepareStrides() {
	const bridge, usual, leastRoom = 4.0, 1.2, 1e-3
	st, g, noise := &s.strides, &s.groups, math.Sqrt(float64(s.sums.Active()))
	ratio := (noise + usual) / max(leastRoom, s.limitNorms.two-noise-usual)
	height := bridge * ratio * ratio
	st.delta = 1
	if len(s.limits.Hinges) > 0 {
		const leastDelta, mostDelta, shareOfRoom = 0.05, 0.5, 0.35
		st.delta = max(leastDelta, min(mostDelta, shareOfRoom*(g.limit/max(leastRoom, g.noise)-1)))
		atEnds, _ := s.noiseAgainst(g.pairs, g.knee/(1+st.delta), 0)
		whole, _ := s.noiseAgainst(g.pairs, 0, 0)
		room := g.limit/(1+st.delta) - usual*math.Sqrt(atEnds)
		height = max(height, bridge*usual*math.Sqrt(whole)/st.delta/max(leastRoom, room))
	}
	const widthsPerHeight = 5 // the middle of an interval has a quarter of its width
	st.fromWidth = int(min(widthsPerHeight*height, math.MaxInt32))
	if len(s.weights) > 0 || st.pairs != g.pairs {
		st.roughness, st.pairs = st.roughness[:0], g.pairs
	}
	widest := s.pass[len(s.pass)-1].Width
	lastShort := s.passIsShort() && 2*widest > s.narrow.shortWidth
	st.measuresEarly = lastShort && len(s.weights) == 0 && !s.sums.Gapped() && g.knee == 0 && max(st.fromWidth, widest) < s.n/2
	if len(st.roughness) == 0 && (st.measuresEarly || !s.passIsShort() && widest >= st.fromWidth) {
		st.roughness = store.Resized(st.roughness, s.n/strideRows)
		for i := range st.roughness {
			st.roughness[i].two = -1
		}
	}
}

// addRoughBlocks measures the strides from row first to row last, in a panel whose
// first column is the row origin.
func (s *Screen) addRoughBlocks(me *worker, origin, first, last int) {
	from, to := parallel.Tasks(first, strideRows), last/strideRows
	if from < to {
		stride := interval.Layer{Width: strideRows, Step: strideRows}
		s.addShortRun(me, stride, from*strideRows, origin, 1, to-from, unpooled).kind = rough
	}
}

func (s *Screen) noteRoughBlocks(me *worker, r *run) {
	two, four := s.errorNorms(me.errors, 0)
	const mostRootHeight = 2
	two += mostRootHeight * math.Sqrt(me.errors.inCusums.second)
	four += mostRootHeight * math.Sqrt(math.Sqrt(me.errors.inCusums.fourth))
	grow := 1 / s.narrowKeep()
	strides := s.strides.roughness[r.start/strideRows:][:me.chains[r.first].Repeats]
	for i := range strides {
		sums := &me.tallied[int(r.at)+i]
		var squares, hinges int32 // sums that are not negative order as their bits do
		for lane := range strideRows - 1 {
			squares = max(squares, int32(math.Float32bits(sums.Squares[lane])))
			hinges = max(hinges, int32(math.Float32bits(sums.Hinges[lane])))
		}
		strides[i] = roughness{
			two:  float32(grow * (math.Sqrt(float64(math.Float32frombits(uint32(squares)))) + two)),
			four: float32(grow * (math.Sqrt(math.Sqrt(float64(math.Float32frombits(uint32(hinges))))) + four)),
		}
	}
}

// screenLong takes the splits in the tile that starts at origin, of the intervals in a segment.
func (s *Screen) screenLong(me *worker, origin int, segment interval.Interval) {
	me.longs = me.longs[:0]
	for _, l := range s.pass {
		for i, end := l.Starting(max(segment.Start, origin-l.Width+1), min(segment.End-l.Width, origin+longRows-2)); i < end; i++ {
			in := l.At(i)
			first, last := max(0, in.Start+1-origin)/strideRows, min(longRows-1, in.End-1-origin)/strideRows
			me.longs = append(me.longs, longPiece{Interval: in, needs: bitsFrom(first, last), strides: l.Width >= s.strides.fromWidth && !s.hasGaps(in, 0, s.p)})
			if len(me.longs) == mostLongs {
				s.screenLongPieces(me, origin, segment)
			}
		}
	}
	s.screenLongPieces(me, origin, segment)
}

func bitsFrom(first, last int) uint64 { return (2<<(last&63) - 1) &^ (1<<(first&63) - 1) }

func (s *Screen) screenLongPieces(me *worker, origin int, segment interval.Interval) {
	if len(me.longs) > 0 && !me.tooCoarse {
		if slices.ContainsFunc(me.longs, func(piece longPiece) bool { return piece.strides }) {
			s.takeMargins(me, origin, segment)
			s.clearStrides(me, origin)
		}
		s.measureStrides(me, origin)
	}
	me.longs = me.longs[:0]
}

// takeMargins measures the roughness of the tile's strides in the segment, if that has not been done.
func (s *Screen) takeMargins(me *worker, origin int, segment interval.Interval) {
	first, last := max(origin, segment.Start), min(origin+longRows, segment.End)
	from, to := parallel.Tasks(first, strideRows), last/strideRows
	strides := s.strides.roughness[min(from, to):to]
	for _, r := range strides {
		if r.two < 0 {
			me.startPanel(from*strideRows, to*strideRows)
			me.addRows(from*strideRows, 1, len(strides)*strideRows+1)
			s.addRoughBlocks(me, from*strideRows, first, last)
			s.finishPortion(me)
			break
		}
	}
	const ends = 2 * (tileStrides + 1) // a chain's padding lies past the last
	me.margins.Norms, me.margins.Hinges = store.Resized(me.margins.Norms, ends), store.Resized(me.margins.Hinges, ends)
	norms, hinges := me.margins.Norms, me.margins.Hinges
	clear(norms)
	clear(hinges)
	for i, r := range strides {
		if r.two < 0 { // 16 bits could not resolve it
			r = roughness{two: float32(math.Inf(1))}
			strides[i] = r
		}
		at := from + i - origin/strideRows
		norms[at], norms[at+1] = max(norms[at], r.two), r.two
		hinges[at], hinges[at+1] = max(hinges[at], r.four), r.four
	}
}

// clearStrides measures the pieces at the ends of the strides.
func (s *Screen) clearStrides(me *worker, origin int) {
	span := interval.Interval{Start: s.n}
	for i := range me.longs {
		if piece := &me.longs[i]; piece.strides {
			span = interval.Interval{Start: min(span.Start, piece.Start), End: max(span.End, piece.End)}
		}
	}
	me.startPanel(span.Start, span.End)
	me.addRows(origin, strideRows, tileStrides+1)
	for i := range me.longs {
		if piece := &me.longs[i]; piece.strides {
			piece.start, piece.end = me.addRow(piece.Start), me.addRow(piece.End)
		}
	}
	me.coarse = true
	for i := range me.longs {
		piece := &me.longs[i]
		first, last := max(0, piece.Start+strideRows-origin)/strideRows, min(longRows, piece.End-1-origin)/strideRows
		if piece.strides && first < last {
			vectors := (last-first)/simd.Lanes + 1
			c := s.beginLongRun(me, piece, origin+first*strideRows, vectors)
			c.At, c.Margin, c.Spacing = int32(first), int32(first), strideRows
			me.endRun(striding, piece.Start, vectors).index = int32(i)
		}
	}
	s.finishPortion(me)
	me.coarse = false
}

// beginLongRun is beginRun for the splits of a piece from a row on.
func (s *Screen) beginLongRun(me *worker, piece *longPiece, row, vectors int) *simd.Chain {
	c := s.beginRun(me, vectors)
	c.Start, c.End, c.Left, c.Width, c.Repeats = piece.start, piece.end, int32(row-piece.Start), int32(piece.Width()), 1
	if s.pools() {
		c.Pooled = 1
	}
	return c
}

// clear drops the strides whose two ends are both inside the interval, and unmarked.
func (p *longPiece) clear(c *simd.Chain, masks []uint16) {
	var marked uint64
	for v, mask := range masks[:c.Vectors] {
		marked |= uint64(mask) << (v * simd.Lanes & 63)
	}
	inside := min(int(c.Width-1-c.Left)/strideRows, int(c.Vectors)*simd.Lanes-1)
	passed := bitsFrom(0, inside) &^ marked << (c.At & 63)
	p.needs &^= passed & (passed >> 1)
}

// measureStrides measures every split of the strides that are still needed. The panel holds only those.
func (s *Screen) measureStrides(me *worker, origin int) {
	longs, needed, span := me.longs[:0], uint64(0), interval.Interval{Start: s.n}
	for _, piece := range me.longs {
		if piece.needs != 0 {
			longs, needed = append(longs, piece), needed|piece.needs
			span = interval.Interval{Start: min(span.Start, piece.Start), End: max(span.End, piece.End)}
		}
	}
	if needed == 0 {
		return
	}
	me.startPanel(span.Start, span.End)
	for rest := needed; rest != 0; rest &= rest - 1 {
		me.addRows(origin+bits.TrailingZeros64(rest)*strideRows, 1, strideRows)
	}
	columnOf := func(row int) int32 {
		at := uint(row - origin)
		if at >= longRows || needed>>(at/strideRows)&1 == 0 {
			return me.addRow(row)
		}
		return int32(bits.OnesCount64(needed&(1<<(at/strideRows)-1))*strideRows + int(at%strideRows))
	}
	for i := range longs {
		longs[i].start, longs[i].end = columnOf(longs[i].Start), columnOf(longs[i].End)
	}
	stripStrides := min(s.narrow.stripRows/strideRows, tileStrides)
	for strip := bitsFrom(0, stripStrides-1); strip != 0; strip <<= stripStrides {
		for i := range longs {
			for piece := &longs[i]; piece.needs&strip != 0; {
				first := bits.TrailingZeros64(piece.needs)
				count, row := bits.TrailingZeros64(^(piece.needs >> first)), origin+first*strideRows
				if count > stripStrides+simd.MaxVectors { // a few more are not worth a run of their own
					count = stripStrides
				}
				c := s.beginLongRun(me, piece, row, count)
				c.At, c.Spacing = columnOf(row), 1
				me.endRun(long, piece.Start, count)
				piece.needs &^= bitsFrom(first, first+count-1)
			}
		}
	}
	s.finishPortion(me)
}
