package screen

import (
	"math/bits"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

// A strip is the short intervals that start in some rows of a tile.
type strip struct {
	interval.Interval
	segments []interval.Interval
	origin   int // the row of the panel's first column
}

// screenShortTile takes the intervals that start in a tile. The very first rows go by
// themselves, so that little is wasted if they shorten the pass.
func (s *Screen) screenShortTile(me *worker, tile interval.Interval, segments []interval.Interval) {
	const firstRows, fromRows = 32, 256
	if tile.Start == 0 && s.cutting && len(s.pass) > fewestLayers && s.n >= fromRows {
		rows := interval.Interval{End: firstRows}
		s.screenShortRows(me, rows, over(segments, rows))
		tile.Start, segments = firstRows, over(segments, interval.Interval{Start: firstRows, End: tile.End})
	}
	if !me.tooCoarse {
		s.screenShortRows(me, tile, segments)
	}
	// With gaps, the float32 screen would fail too, and every split of the tile be scored.
	switch early := s.cutting && (tile.Start <= max(firstRows, s.pilotRows) || s.sums.Gapped()); {
	case !me.tooCoarse || !early:
	case s.pass[0].Width == 2: // its narrowest layers will find the change that is to blame
		s.shorten(fewestLayers)
	default:
		s.shorten(s.layersInFloat32())
	}
}

// layersInFloat32 is how many of the pass's layers the float32 screen would take together.
func (s *Screen) layersInFloat32() int32 {
	rate := 0
	for i, l := range s.pass {
		rate += s.rateOf(l)
		if i > 0 && rate > s.rate {
			return int32(i)
		}
	}
	return int32(len(s.pass))
}

// screenShortRows tries the segments one by one if a huge change between them has left too
// few bits for all the rows at once.
func (s *Screen) screenShortRows(me *worker, rows interval.Interval, segments []interval.Interval) {
	const segmentRows = 32 // to a segment, on average
	known := len(me.suspects)
	s.screenShort(me, rows, segments)
	if me.tooCoarse && len(segments) > 1 && len(segments) <= s.narrow.shortRows/segmentRows {
		me.suspects, me.tooCoarse = me.suspects[:known], false
		for i := 0; i < len(segments) && !me.tooCoarse; i++ {
			s.screenShort(me, rows, segments[i:i+1])
		}
	}
}

// fewestLayers is the least that a pass is shortened to. They cost less than converting the sums.
const fewestLayers = 2

// shorten leaves at most so many layers in the pass.
func (s *Screen) shorten(layers int32) {
	for known := s.layers.Load(); layers < known && !s.layers.CompareAndSwap(known, layers); {
		known = s.layers.Load()
	}
}

// screenShort takes those of them that lie in the segments, from one panel.
func (s *Screen) screenShort(me *worker, tile interval.Interval, segments []interval.Interval) {
	if len(segments) == 0 {
		return
	}
	pass, known := s.pass[:s.layers.Load()], len(me.suspects)
	first, last := max(tile.Start, segments[0].Start), min(tile.End+pass[len(pass)-1].Width, segments[len(segments)-1].End)
	origin := first &^ (simd.Lanes - 1)
	me.startPanel(first, last)
	me.addRows(origin, 1, last+1-origin)
	if s.strides.measuresEarly {
		s.addRoughBlocks(me, origin, first, min(last, tile.End))
	}
	for from := tile.Start; from < min(tile.End, last) && !me.tooCoarse; from += s.narrow.stripRows {
		rows := interval.Interval{Start: from, End: min(from+s.narrow.stripRows, tile.End)}
		s.addStrip(me, pass, &strip{rows, over(segments, rows), origin})
		if from < s.pilotRows {
			pass = s.shortenIfThick(pass, me.suspects[known:], rows.End-tile.Start)
		}
	}
	s.finishPortion(me)
	if tile.Start < s.pilotRows {
		s.shortenIfThick(pass, me.suspects[known:], tile.Width())
	}
}

// pools reports whether a run needs no more than its largest ΣC², from one group.
func (s *Screen) pools() bool {
	return len(s.limits.Hinges) == 0 && s.p <= 2*s.groups.pairs && !s.sums.Gapped()
}

// addStrip first clears what it can in bulk, if the series are few and no change has been
// found: the narrowest layers by their reaches, and the others by their largest sums. Only
// the rest is taken interval by interval.
func (s *Screen) addStrip(me *worker, pass []interval.Layer, st *strip) {
	const mostPooled = 64 // layers, as the bits of a word
	if !s.pools() || len(st.segments) != 1 || len(pass) > mostPooled {
		for _, l := range pass {
			s.addLayer(me, l, st, unpooled)
		}
		return
	}
	reached := s.reachedLayers(pass)
	me.redo = 0
	for i, l := range pass {
		switch {
		case l.Width == 2: // its ties are added to each interval's sums
			s.addLayer(me, l, st, unpooled)
		case i >= reached:
			s.addLayer(me, l, st, int32(i))
		}
	}
	s.finishPortion(me)
	if reached > 0 && me.converted && !me.tooCoarse {
		s.addUnreached(me, pass[1:reached], st)
	}
	for redo := me.redo; redo != 0; redo &= redo - 1 {
		s.addLayer(me, pass[bits.TrailingZeros64(redo)], st, unpooled)
	}
}

// unpooled stands in place of the number of a layer that is to be pooled.
const unpooled = -1

// addLayer gives each lane an interval of its own, if that takes fewer vectors.
func (s *Screen) addLayer(me *worker, l interval.Layer, st *strip, pool int32) {
	if l.Width == 2 || l.Width <= maxSliding && l.Step*(l.Width-1) <= kernels.Padded(l.Width-1) {
		s.addSlidingRuns(me, l, st, pool)
	} else {
		s.addWholeRuns(me, l, st, pool)
	}
}

// mostRepeats is the most in a run that is not pooled, and the most vectors of starts in a strip.
const mostRepeats = 64

func (s *Screen) addSlidingRuns(me *worker, l interval.Layer, st *strip, pool int32) {
	if pool != unpooled {
		segment := st.segments[0]
		first, last := max(st.Start, segment.Start), min(st.End-1, segment.End-l.Width)
		if first <= last {
			s.addShortRun(me, l, first, st.origin, 0, (last-first)/simd.Lanes+1, pool)
		}
		return
	}
	var buffer [mostRepeats]uint16
	live := buffer[:st.Width()/simd.Lanes]
	markStarts(live, l, st.segments, st.Start)
	for g := 0; g < len(live); g++ {
		from := g
		for g < len(live) && live[g] != 0 {
			g++
		}
		if g > from {
			r := s.addShortRun(me, l, st.Start+from*simd.Lanes, st.origin, 0, g-from, unpooled)
			r.index, me.live = int32(len(me.live)), append(me.live, live[from:g]...)
		}
	}
}

func (s *Screen) addWholeRuns(me *worker, l interval.Layer, st *strip, pool int32) {
	for _, segment := range st.segments {
		for i, end := l.Starting(max(segment.Start, st.Start), min(segment.End-l.Width, st.End-1)); i < end; {
			start, count := l.At(i).Start, end-i
			if pool == unpooled {
				count = min(count, mostRepeats)
			}
			if l.At(i+count-1).Start != start+(count-1)*l.Step { // the last was moved back to the end
				count--
			}
			s.addShortRun(me, l, start, st.origin, 1, count, pool)
			i += count
		}
	}
}

// addShortRun adds the layer's intervals from a start on, in chains of the given spacing.
func (s *Screen) addShortRun(me *worker, l interval.Layer, start, origin int, spacing int32, repeats int, pool int32) *run {
	kind, vectors, advance, pooling := sliding, l.Width-1, simd.Lanes, 0
	if spacing > 0 {
		kind, vectors, advance = short, parallel.Tasks(l.Width-1, simd.Lanes), l.Step
	}
	if pool != unpooled {
		kind, repeats, pooling = pooled, 1, repeats
	}
	c, column := s.beginRun(me, vectors*repeats), int32(start-origin)
	c.Start, c.End, c.At, c.Left, c.Width, c.Spacing = column, column+int32(l.Width), column+1, 1, int32(l.Width), spacing
	c.Repeats, c.Pooled, c.Advance = int32(repeats), int32(pooling), int32(advance)
	r := me.endRun(kind, start, vectors)
	r.index = pool
	return r
}

// pilotShare is one over the share of the rows that may shorten a pass. What they have
// done of the wider layers is wasted.
const pilotShare = 8

// shortenIfThick ends the pass at the layer by which the suspects of so many rows have
// become thick. The changes behind them will cut most wider intervals.
func (s *Screen) shortenIfThick(pass []interval.Layer, suspects []Suspect, rows int) []interval.Layer {
	const rowsPerSuspect, ofOneChange = 3, 64
	thick := rows / rowsPerSuspect
	if len(suspects) < 2*max(ofOneChange, thick) {
		return pass
	}
	for i, l := range pass {
		for _, suspect := range suspects {
			if suspect.Interval().Width() == l.Width {
				thick--
			}
		}
		if thick > 0 || i+1 < fewestLayers {
			continue
		}
		s.shorten(int32(i + 1))
		return pass[:i+1]
	}
	return pass
}
