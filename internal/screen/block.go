package screen

import (
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/sums"
	"github.com/hdcd-go/hdcd/kernels"
)

func (s *Screen) tallyStripe(worker int, plan *tilePlan, number int) {
	me, first := &s.workers[worker], number*plan.stripe
	series := min(plan.stripe, s.p-first)
	sums, counts := s.sums.Stripes(worker, &plan.Tile, first, series)
	for j := 0; j < series; j += s.block {
		b := block{column: j, series: min(s.block, series-j)}
		if len(s.weights) > 0 {
			b.weights = s.weights[first+j:][:b.series]
		}
		if s.sums.Gapped() {
			s.tallyGappedBlock(me, plan, &sums, &counts, b)
		} else {
			s.tallyBlock(me, plan, &sums, b)
		}
	}
}

// A block is some series of a stripe, from a column on.
type block struct {
	column, series int
	weights        []float32 // nil if all are 1
}

// tallyBlock adds one block to the tally of every piece.
func (s *Screen) tallyBlock(me *worker, plan *tilePlan, sums *sums.Stripe, b block) {
	j, series := b.column, b.series
	me.tile = store.Resized(me.tile, s.block*s.tileStride)
	me.first, me.last = store.Resized(me.first, s.block), store.Resized(me.last, s.block)
	tile := kernels.Tile{Values: me.tile, Stride: s.tileStride, Runs: series}
	rows := plan.Rows
	peak := kernels.Bridges(me.tile, s.tileStride, sums.From(rows.Start, j), sums.Stride, rows.Width()+1, series)
	peak = b.weighTile(&tile, rows.Width()+1, peak)
	me.tally.notePeak(float64(peak), series)

	longPieces := 0
	for i := range plan.pieces {
		piece := &plan.pieces[i]
		in, column := piece.interval, piece.interval.Start-rows.Start
		switch piece.kind {
		case sliding:
			s.tallyPiece(&me.tally, piece, &tile, column, nil, 0)
			if in.Width() == 2 && s.limits.CountTies {
				s.tallyTies(me.tally.sum2[piece.at:], me, &tile, column, peak)
			}
		case short, rough:
			lines := kernels.Lines{First: me.tile[column:], Last: me.tile[column+in.Width():], Stride: s.tileStride, Span: in.Width()}
			s.tallyPiece(&me.tally, piece, &tile, column+1, &lines, 1)
		case long:
			ends := sums.Ends(&plan.Tile, longPieces)
			longPieces++
			own, frame := chord(sums, in, ends, piece, j), chord(sums, rows, rows, piece, j)
			kernels.ChordGaps(me.first[:series], me.last, &own, &frame)
			b.weighEnds(me.first, me.last)
			lines := kernels.Lines{First: me.first, Last: me.last, Stride: 1, Span: max(1, piece.count-1)}
			s.tallyPiece(&me.tally, piece, &tile, piece.first-rows.Start, &lines, 0)
		}
	}
}

// chord is the line across the sums of an interval, from column j on, with its
// places at a piece's first and last splits. The stripe has its two rows at ends.
func chord(s *sums.Stripe, in, ends interval.Interval, piece *piece, j int) kernels.Chord {
	perRow := 1 / float64(in.Width())
	first := piece.first - in.Start
	return kernels.Chord{
		Start: s.From(ends.Start, j), End: s.From(ends.End, j),
		First: float64(first) * perRow, Last: float64(first+piece.count-1) * perRow,
	}
}
