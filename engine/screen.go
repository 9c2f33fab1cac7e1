package engine

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/kernels"
)

// The screen bounds every split of a pass, which is a group of layers, in
// float32. It cuts time into tiles and the series into blocks. One block of one
// tile is converted once, and stays in cache while all the pass's intervals
// over it are accumulated.

const (
	tileRows    = 256
	blockSeries = 128 // the most in a block
	// passRate is the most splits in a pass for each row, and crowdedRate the most
	// while changes come so thick that they will cut most of the wider intervals.
	passRate    = 64
	crowdedRate = 6
)

// screenPlan is the blocking of the screen, and the state of the current pass.
type screenPlan struct {
	block, tileStride, rate int

	pass       []layer
	limits     Limits
	limitNorms norms
	roughness  []norms   // of each whole tile, or +Inf until it is measured
	shared     *tilePlan // the tile that all workers share, when they divide its series
	// flooded says that the suspects outgrew the budget, and the pass was given up.
	flooded atomic.Bool
}

// screener is one thread's buffers for the screen.
type screener struct {
	plan        tilePlan
	tally       tally
	tile        []float32
	first, last []float32 // the ends of a long interval's line
	masks       [maxMasks]uint16
	moving      [kernels.Lanes]float32
	safeTails   []float32 // the tails' limits in this tile
	suspects    []suspect
	stripes     [2][]float64 // sums and counts that were read from files
}

// planScreen keeps a thread's tile, and its tally, to a small part of the input's size.
func (w *Workspace) planScreen() {
	w.planSkips()
	rows := min(w.n+1, tileRows+maxShort)
	w.tileStride = kernels.Padded(rows+kernels.Lanes) | kernels.Lanes // an odd number of cache lines
	budget := int(min(2*w.values()/int64(len(w.workers)), 1<<30))     // in bytes
	blocks := ceilDiv(w.p, max(32, min(blockSeries, budget/(4*w.tileStride))))
	if threads := len(w.workers); blocks > threads {
		blocks = ceilDiv(blocks, threads) * threads
	}
	w.block = min(w.p, (ceilDiv(w.p, blocks)+7)&^7)
	w.rate = max(12, min(passRate, budget/(8*min(w.n, tileRows))))
}

// choosePass returns the leading layers that are to be screened together. A
// larger pass converts the sums less often, but screens more intervals that a
// narrower one of the same pass turns out to cut.
func (w *Workspace) choosePass(layers []layer, crowded bool) []layer {
	rate, splits := 0, int64(0)
	for i, l := range layers {
		rate += w.rateOf(l)
		if crowded {
			splits += w.liveSplits(l)
		}
		if i > 0 && (rate > w.rate || splits > crowdedRate*int64(w.n)) {
			return layers[:i]
		}
	}
	return layers
}

// rateOf is about how many splits of the layer are tallied for each row.
func (w *Workspace) rateOf(l layer) int {
	if w.slides(l) {
		return l.width - 1
	}
	return ceilDiv(l.width-1, l.step)
}

func (w *Workspace) liveSplits(l layer) (splits int64) {
	for _, segment := range w.segments {
		first, end := l.inside(segment)
		splits += int64(max(0, end-first)) * int64(l.width-1)
	}
	return splits
}

// screen leaves, with the workers, every split of the pass that may reach the
// limits, unless it is flooded.
func (w *Workspace) screen(ctx context.Context, pass []layer, goal float64) error {
	w.pass, w.limitNorms = pass, norms{math.Sqrt(w.limits.Sum2), eighthRoot(w.limits.Sum8)}
	w.shared = nil
	w.flooded.Store(false)
	for i := range w.workers {
		w.workers[i].suspects = w.workers[i].suspects[:0]
	}
	threads, tiles, blocks := len(w.workers), ceilDiv(w.n, tileRows), ceilDiv(w.p, w.block)
	cells := w.values() * int64(len(pass))
	// Tiles are the natural task. Short, wide data has too few, and is divided by series.
	byTile := min(tiles/threads, 16) >= min(blocks/threads, 16)
	if byTile && int64(min(w.n, tileRows))*int64(w.p) <= maxTaskValues {
		return w.run(ctx, (*Workspace).screenTile, tiles, cells, goal)
	}
	w.shared = &w.workers[0].screener.plan
	for tile := 0; tile < tiles && !w.flooded.Load(); tile++ {
		step := (goal - w.team.done) / float64(tiles-tile)
		if err := w.screenSharedTile(ctx, tile, cells/int64(tiles), w.team.done+step); err != nil {
			return err
		}
	}
	return nil
}

func (w *Workspace) screenSharedTile(ctx context.Context, tile int, cells int64, goal float64) error {
	lead := &w.workers[0].screener
	for w.planTile(w.shared, tile); w.nextPortion(w.shared); {
		for i := range w.workers {
			w.workers[i].tally.reset(w.shared.size, len(w.limits.Tails))
		}
		if err := w.run(ctx, (*Workspace).screenSharedStripe, ceilDiv(w.p, w.shared.stripe), cells, goal); err != nil {
			return err
		}
		for i := 1; i < len(w.workers); i++ {
			lead.tally.add(&w.workers[i].tally)
		}
		w.judgeTile(lead)
	}
	return nil
}

// maxTaskValues keeps a task to tens of milliseconds, so that cancelling is prompt.
const maxTaskValues = 1 << 23

func (w *Workspace) screenTile(worker, tile int) {
	s := &w.workers[worker].screener
	if w.flooded.Load() {
		return
	}
	for w.planTile(&s.plan, tile); w.nextPortion(&s.plan); {
		s.tally.reset(s.plan.size, len(w.limits.Tails))
		for number := range ceilDiv(w.p, s.plan.stripe) {
			w.tallyStripe(s, &s.plan, number)
		}
		w.judgeTile(s)
	}
}

func (w *Workspace) screenSharedStripe(worker, number int) {
	w.tallyStripe(&w.workers[worker].screener, w.shared, number)
}

func (w *Workspace) tallyStripe(s *screener, plan *tilePlan, number int) {
	first := number * plan.stripe
	series := min(plan.stripe, w.p-first)
	sums, counts := w.readStripes(s, plan, first, series)
	for j := 0; j < series; j += w.block {
		if w.gapped {
			w.tallyGappedBlock(s, plan, &sums, &counts, j, min(w.block, series-j))
		} else {
			w.tallyBlock(s, plan, &sums, j, min(w.block, series-j))
		}
	}
}

// tallyBlock adds one block, from column j of a stripe, to the tally of every piece.
func (w *Workspace) tallyBlock(s *screener, plan *tilePlan, sums *stripe, j, series int) {
	s.tile = grown(s.tile, w.block*w.tileStride)
	s.first, s.last = grown(s.first, w.block), grown(s.last, w.block)
	tile := kernels.Tile{Values: s.tile, Stride: w.tileStride, Runs: series}
	rows := plan.rows
	peak := kernels.Bridges(s.tile, w.tileStride, sums.from(rows.Start, j), sums.stride, rows.Width()+1, series)
	s.tally.notePeak(float64(peak), series)

	longPieces := 0
	for i := range plan.pieces {
		piece := &plan.pieces[i]
		sum2, sum8 := s.tally.sum2[piece.at:], s.tally.sum8[piece.at:]
		in, column := piece.interval, piece.interval.Start-rows.Start
		switch piece.kind {
		case sliding:
			kernels.SlideNorms(sum2, sum8, &tile, column, in.Width())
			w.tallyTails(&s.tally, piece, &tile, column, nil, 0)
			if in.Width() == 2 && w.limits.CountTies {
				w.tallyTies(sum2, s, &tile, column, peak)
			}
		case short, rough:
			lines := kernels.Lines{First: s.tile[column:], Last: s.tile[column+in.Width():], Stride: w.tileStride, Span: in.Width()}
			kernels.SplitNorms(sum2, sum8, piece.count, &tile, column+1, &lines, 1)
			w.tallyTails(&s.tally, piece, &tile, column+1, &lines, 1)
		case long:
			ends := sums.ends(plan, in, longPieces)
			longPieces++
			own, frame := sums.chord(in, ends, piece, j), sums.chord(rows, rows, piece, j)
			kernels.ChordGaps(s.first[:series], s.last, &own, &frame)
			lines := kernels.Lines{First: s.first, Last: s.last, Stride: 1, Span: max(1, piece.count-1)}
			kernels.SplitNorms(sum2, sum8, piece.count, &tile, piece.first-rows.Start, &lines, 0)
			w.tallyTails(&s.tally, piece, &tile, piece.first-rows.Start, &lines, 0)
		}
	}
}

// chord is the line across the sums of an interval, from column j on, with its
// places at a piece's first and last splits. The stripe has its two rows at ends.
func (s *stripe) chord(in, ends Interval, piece *piece, j int) kernels.Chord {
	perRow := 1 / float64(in.Width())
	first := piece.first - in.Start
	return kernels.Chord{
		Start: s.from(ends.Start, j), End: s.from(ends.End, j),
		First: float64(first) * perRow, Last: float64(first+piece.count-1) * perRow,
	}
}
