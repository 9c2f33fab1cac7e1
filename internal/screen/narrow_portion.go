package screen

import (
	"context"
	"math/bits"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A run is neighbouring chains over the same intervals, which repeat step rows apart.
type run struct {
	kind          pieceKind
	start, step   int32 // start is of the first interval
	first, chains int32 // in the portion
	at            int32 // where its sums start
	index         int32 // of its live lanes if it slides, and of its interval if it strides
}

// A portion is the runs that are tallied together, and the rows that they read.
type portion struct {
	runs   []run
	chains []simd.Chain
	live   []uint16
	size   int  // in vectors
	coarse bool // its runs are strides

	span interval.Interval // the least and the greatest row
	rows []int32           // of each column, from span.Start
}

// sharing is set in the first worker while all of them divide the series of its portion.
type sharing struct {
	ctx  context.Context
	step parallel.Step
	err  error
}

// narrowWorker is one thread's buffers for the narrow screen.
type narrowWorker struct {
	portion
	quantizer
	strider
	sharing sharing

	tallied []simd.Sums
	errors  roundingErrors // of the blocks that are in tallied
	marks   []uint16

	tooCoarse  bool
	unresolved []interval.Interval // the rows of the tiles that were
}

// startPanel begins a list of rows, which lie from first to last.
func (me *narrowWorker) startPanel(first, last int) {
	me.span, me.rows, me.converted = interval.Interval{Start: first, End: last}, me.rows[:0], false
}

// addRows lists so many rows, and returns the first one's column. A row outside the
// span is padding, and gets the nearest inside.
func (p *portion) addRows(first, step, count int) (column int32) {
	known := len(p.rows)
	p.rows = append(p.rows, make([]int32, count)...)
	row, last := int32(first-p.span.Start), int32(p.span.Width())
	for i := range p.rows[known:] {
		p.rows[known+i], row = max(0, min(row, last)), row+int32(step)
	}
	return int32(known)
}

func (p *portion) addRow(row int) (column int32) {
	p.rows = append(p.rows, int32(row-p.span.Start))
	return int32(len(p.rows) - 1)
}

// addRun divides so many vectors evenly among chains that follow on from c.
func (s *Screen) addRun(me *worker, r run, vectors int, live []uint16, c simd.Chain) {
	if me.size > 0 && me.size+vectors*int(c.Repeats) > s.narrow.portion {
		s.finishPortion(me)
	}
	r.first, r.chains, r.at = int32(len(me.chains)), int32(uint(vectors+simd.MaxVectors-1)/simd.MaxVectors), int32(me.size)
	if live != nil {
		r.index, me.live = int32(len(me.live)), append(me.live, live...)
	}
	me.runs, me.size = append(me.runs, r), me.size+vectors*int(c.Repeats)
	for left, chains := int32(vectors), r.chains; chains > 1; chains-- {
		c.Vectors = (left + chains - 1) / chains
		me.chains = append(me.chains, c)
		columns := c.Vectors
		if c.Spacing > 0 {
			columns *= simd.Lanes
		}
		c.At, c.Left, left = c.At+columns, c.Left+columns, left-c.Vectors
		vectors = int(left)
	}
	c.Vectors = int32(vectors)
	me.chains = append(me.chains, c)
}

// finishPortion tallies and judges the runs that have been added.
func (s *Screen) finishPortion(me *worker) {
	if me.size > 0 && !me.tooCoarse && me.sharing.err == nil {
		for len(me.rows)%simd.FrameRows != 0 {
			me.rows = append(me.rows, 0)
		}
		s.tallyPortion(me)
		if me.sharing.err == nil {
			s.judgePortion(me)
		}
	}
	me.runs, me.chains, me.live, me.size = me.runs[:0], me.chains[:0], me.live[:0], 0
}

func (s *Screen) tallyPortion(me *worker) {
	me.errors = roundingErrors{}
	if me.sharing.ctx == nil {
		for first := 0; first < s.p && !s.hopeless(&me.portion, me.errors); first += s.narrow.block {
			s.tallyNarrowBlock(me, &me.portion, first)
		}
		return
	}
	for i := range s.workers {
		s.workers[i].errors = roundingErrors{}
	}
	me.sharing.err = s.pool.Run(me.sharing.ctx, me.sharing.step)
	for i := 1; i < len(s.workers); i++ {
		other := &s.workers[i]
		switch {
		case other.errors.series == 0:
		case me.errors.series == 0:
			me.tallied, me.errors = append(me.tallied[:0], other.tallied...), other.errors
		default:
			addSums(me.tallied, other.tallied)
			me.errors.add(other.errors)
		}
	}
}

func addSums(sums, others []simd.Sums) {
	for i := range sums {
		sum, other := &sums[i], &others[i]
		for lane := range simd.Lanes {
			sum.Squares[lane] += other.Squares[lane]
			sum.Hinges[lane] += other.Hinges[lane]
		}
	}
}

func (s *Screen) tallySharedBlock(worker, block int) error {
	if me, shared := &s.workers[worker], &s.workers[0].portion; !s.hopeless(shared, me.errors) {
		s.tallyNarrowBlock(me, shared, block*s.narrow.block)
	}
	return nil
}

// tallyNarrowBlock adds the block that starts with a series to the worker's sums.
func (s *Screen) tallyNarrowBlock(me *worker, p *portion, first int) {
	series, fresh := min(s.narrow.block, s.p-first), me.errors.series == 0
	if fresh {
		me.tallied = roomFor(me.tallied, p.size)
	}
	if !me.converted {
		s.quantize(&me.quantizer, p, first, series)
		me.converted = series == s.p && p == &me.portion
	}
	me.errors.add(s.errorsOf(series, me.unit))
	if s.hopeless(p, me.errors) {
		return
	}
	simd.Accumulate(me.tallied, &me.panel, p.chains, simd.Grouping{
		Group: s.groups.pairs, Unit: float32(me.unit), Knee: float32(s.kneeFor(p)), Add: !fresh, Plain: len(s.limits.Hinges) == 0,
	})
	if s.limits.CountTies && s.pass[0].Width == 2 {
		idle := series % 2
		if first == 0 { // the skipped series look tied, wherever they are
			idle += s.p - s.sums.Active()
		}
		for _, r := range p.runs {
			if c := &p.chains[r.first]; c.Width == 2 {
				const height = 0.5
				simd.CountTies(me.tallied[r.at:][:c.Repeats], &me.panel, int(c.Start), idle, height)
			}
		}
	}
}

// roomFor is store.Resized with some to spare, since later portions are about as large.
func roomFor[T any](s []T, length int) []T {
	if length > cap(s) {
		s = make([]T, length+length/8)
	}
	return s[:length]
}

func (s *Screen) judgePortion(me *worker) {
	bounds, usable := s.narrowBounds(&me.portion, me.errors)
	if !usable {
		me.tooCoarse = me.tooCoarse || !me.coarse && me.runs[len(me.runs)-1].kind != rough
		return
	}
	margins := &noMargins
	if me.coarse {
		margins = &simd.Margins{Norms: me.margins[0][:], Hinges: me.margins[1][:]}
	}
	me.marks = store.Resized(me.marks, cap(me.tallied))
	simd.Exceed(me.marks, me.tallied, me.chains, &bounds, margins)
	for i := range me.runs {
		r := &me.runs[i]
		chains, marked := me.chains[r.first:][:r.chains], int32(0)
		for k := range chains {
			marked |= chains[k].Marked
		}
		switch {
		case r.kind == rough:
			s.noteRoughBlocks(me, r)
		case r.kind == striding:
			me.longs[r.index].clear(&chains[0], me.marks[r.at:])
		case marked == 0:
		case r.kind == sliding:
			me.suspectSlides(r, chains)
		default:
			me.suspectRuns(r, chains)
		}
	}
}

var noMargins = simd.Margins{Norms: make([]float32, simd.MaxVectors*simd.Lanes), Hinges: make([]float32, simd.MaxVectors*simd.Lanes)}

// marksOf gathers the masks of one repeat of a run.
func (me *worker) marksOf(r *run, chains []simd.Chain, repeat int) (masks []uint16, union uint16) {
	at, count := int(r.at), 0
	for k := range chains {
		vectors := int(chains[k].Vectors)
		for _, mask := range me.marks[at+repeat*vectors:][:vectors] {
			me.masks[count], union, count = mask, union|mask, count+1
		}
		at += chains[k].Size()
	}
	return me.masks[:count], union
}

func (me *worker) suspectSlides(r *run, chains []simd.Chain) {
	for repeat, live := range me.live[r.index:][:chains[0].Repeats] {
		if masks, union := me.marksOf(r, chains, repeat); union&live != 0 {
			start := int(r.start) + repeat*simd.Lanes
			me.suspectLanes(interval.Interval{Start: start, End: start + int(chains[0].Width)}, masks, union&live)
		}
	}
}

func (me *worker) suspectRuns(r *run, chains []simd.Chain) {
	for repeat := range chains[0].Repeats {
		masks, union := me.marksOf(r, chains, int(repeat))
		if union == 0 {
			continue
		}
		first, last := 0, len(masks)-1
		for masks[first] == 0 {
			first++
		}
		for masks[last] == 0 {
			last--
		}
		start := r.start + repeat*r.step
		split := start + chains[0].Left
		me.suspects = append(me.suspects, Suspect{
			start, start + chains[0].Width,
			split + int32(first*simd.Lanes+bits.TrailingZeros16(masks[first])), split + int32(last*simd.Lanes+bits.Len16(masks[last])-1),
		})
	}
}
