package screen

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A run is neighbouring chains over the same intervals, and their repeats.
type run struct {
	kind          pieceKind
	start         int32 // of the first interval
	first, chains int32 // in the portion
	at            int32 // where its sums start
	index         int32 // of its layer if it is pooled, its live lanes if it slides, and its interval if it strides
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
	centrer
	strider
	sharing sharing

	// The block that was last converted.
	blockErrors roundingErrors
	centred     bool // it is in the centrer, and not the quantizer
	converted   bool // it holds every series of the current rows

	tallied      []simd.Sums
	errors       roundingErrors // of the blocks that are in tallied
	marks        []uint16
	bounds       simd.Bounds
	boundsAreSet bool   // for every portion of the current rows
	redo         uint64 // a bit for each layer whose pooled runs were marked

	tooCoarse  bool
	unresolved []interval.Interval // the rows of the tiles that were
}

// startPanel begins a list of rows, which lie from first to last.
func (me *narrowWorker) startPanel(first, last int) {
	me.span, me.rows, me.converted = interval.Interval{Start: first, End: last}, me.rows[:0], false
	me.boundsAreSet = false
}

// addRows lists so many rows, and returns the first one's column. A row outside the
// span is padding, and gets the nearest inside.
func (p *portion) addRows(first, step, count int) (column int32) {
	known := len(p.rows)
	p.rows = slices.Grow(p.rows, count)[:known+count]
	row, last, rows := int32(first-p.span.Start), int32(p.span.Width()), p.rows[known:]
	for i := range rows {
		rows[i], row = max(0, min(row, last)), row+int32(step)
	}
	return int32(known)
}

func (p *portion) addRow(row int) (column int32) {
	p.rows = append(p.rows, int32(row-p.span.Start))
	return int32(len(p.rows) - 1)
}

// beginRun returns the first chain of a run that has so many sums, for the caller to fill in.
func (s *Screen) beginRun(me *worker, size int) *simd.Chain {
	if me.size > 0 && me.size+size > s.narrow.portion {
		s.finishPortion(me)
	}
	me.runs, me.chains = append(me.runs, run{}), append(me.chains, simd.Chain{})
	r := &me.runs[len(me.runs)-1]
	r.first, r.at, me.size = int32(len(me.chains)-1), int32(me.size), me.size+size
	return &me.chains[r.first]
}

// endRun divides so many vectors evenly among that chain and those that must follow on from it.
func (p *portion) endRun(kind pieceKind, start, vectors int) *run {
	r, left := &p.runs[len(p.runs)-1], int32(vectors)
	r.kind, r.start, r.chains = kind, int32(start), (left+simd.MaxVectors-1)/simd.MaxVectors
	for chains := r.chains; chains > 1; chains-- {
		p.chains = append(p.chains, p.chains[len(p.chains)-1])
		c, next := &p.chains[len(p.chains)-2], &p.chains[len(p.chains)-1]
		c.Vectors = simd.MaxVectors
		if left <= (simd.MaxVectors-1)*chains {
			c.Vectors--
		}
		columns := c.Vectors * max(1, simd.Lanes*c.Spacing)
		next.At, next.Left, left = c.At+columns, c.Left+columns, left-c.Vectors
	}
	p.chains[len(p.chains)-1].Vectors = left
	return r
}

// finishPortion tallies and judges the runs that have been added.
func (s *Screen) finishPortion(me *worker) {
	if me.size > 0 && !me.tooCoarse && me.sharing.err == nil && !s.flooded.Load() {
		for len(me.rows)%simd.FrameRows != 0 {
			me.rows = append(me.rows, 0)
		}
		s.tallyPortion(me)
		if me.sharing.err == nil {
			s.judgePortion(me)
			s.checkFlood(me)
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
		other := &s.workers[i]
		other.errors, other.converted = roundingErrors{}, other.converted && other == me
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
		s.convert(me, p, first, series)
		me.converted = series == s.p && p == &me.portion
	}
	me.errors.add(me.blockErrors)
	if s.hopeless(p, me.errors) {
		return
	}
	g := simd.Grouping{Group: s.groups.pairs, Unit: float32(me.unit), Knee: float32(s.kneeFor(p)), Add: !fresh}
	if me.centred {
		simd.AccumulateGapped(me.tallied, &me.gapped, p.chains, g)
	} else {
		g.RoundFrom = int32(min(math.Ceil(me.unit*me.unit/s.roundedSquare()), simd.MaxWidth))
		simd.Accumulate(me.tallied, &me.panel, p.chains, g)
	}
	if s.limits.CountTies && s.pass[0].Width == 2 {
		s.countTies(me, p, first, series)
	}
}

// convert puts a block into 16 bits, or else centres it: if it has gaps, or if there are
// counts at hand and it would take more than its share of the error.
func (s *Screen) convert(me *worker, p *portion, first, series int) {
	me.centred = s.hasGaps(p.span, first, series)
	if !me.centred {
		s.quantize(&me.quantizer, p, first, series)
		me.blockErrors = s.errorsOf(series, me.unit)
		me.centred = s.sums.Gapped() && s.hopeless(p, s.errorsOf(s.p, me.unit))
	}
	if me.centred {
		s.centre(&me.centrer, p, first, series)
		me.blockErrors = s.gappedErrors(&me.centrer)
	}
}

func (s *Screen) countTies(me *worker, p *portion, first, series int) {
	skipped := 0
	if first == 0 { // they look tied, wherever they are
		skipped = s.p - s.sums.Active()
	}
	for _, r := range p.runs {
		c := &p.chains[r.first]
		switch sums := me.tallied[r.at:][:c.Repeats]; {
		case c.Width > 2:
		case me.centred:
			s.countGappedTies(me, sums, int(c.Start), skipped)
		default:
			simd.CountTies(sums, &me.panel, int(c.Start), skipped+series%2, pairHeight)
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
	if !me.boundsAreSet {
		var usable bool
		me.bounds, usable = s.narrowBounds(&me.portion, me.errors)
		if !usable {
			me.tooCoarse = me.tooCoarse || !me.coarse && me.runs[len(me.runs)-1].kind != rough
			return
		}
		me.boundsAreSet = me.converted
	}
	margins := &noMargins
	if me.coarse {
		margins = &me.margins
	}
	me.marks = store.Resized(me.marks, cap(me.tallied))
	simd.Exceed(me.marks, me.tallied, me.chains, &me.bounds, margins)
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
		case r.kind == pooled:
			me.redo |= 1 << r.index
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
		start := r.start + repeat*chains[0].Advance
		split := start + chains[0].Left
		me.suspects = append(me.suspects, Suspect{
			start, start + chains[0].Width,
			split + int32(first*simd.Lanes+bits.TrailingZeros16(masks[first])), split + int32(last*simd.Lanes+bits.Len16(masks[last])-1),
		})
	}
}
