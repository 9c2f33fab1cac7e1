package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/sums"
	"github.com/hdcd-go/hdcd/kernels"
)

// With missing values each series has its own weight at each split, so the gapped
// kernels tally the squared CUSUMs themselves, from runs of sums and of counts.
// Both are measured from the tile's first row. No chord in time can be taken off,
// so a series far from its centre makes the rounding allowance large.

// tallyGappedBlock is tallyBlock with missing values.
func (s *Screen) tallyGappedBlock(me *worker, plan *tilePlan, sums, counts *sums.Stripe, b block) {
	j, series := b.column, b.series
	size, rows := s.block*s.tileStride, plan.Rows
	me.tile, me.first, me.last = store.Resized(me.tile, 2*size), store.Resized(me.first, 2*s.block), store.Resized(me.last, 2*s.block)
	tile := kernels.GappedTile{Tile: kernels.Tile{Values: me.tile[:size], Stride: s.tileStride, Runs: series}, Counts: me.tile[size:]}
	peak := kernels.Rises(tile.Values, tile.Stride, sums.From(rows.Start, j), sums.Stride, rows.Width()+1, series)
	peak = b.weighTile(&tile.Tile, rows.Width()+1, peak)
	kernels.Rises(tile.Counts, tile.Stride, counts.From(rows.Start, j), counts.Stride, rows.Width()+1, series)

	far := kernels.GappedLines{
		First: me.first[:series], FirstCount: me.first[s.block:][:series],
		Last: me.last[:series], LastCount: me.last[s.block:][:series], Stride: 1,
	}
	longPieces := 0
	for i := range plan.pieces {
		piece := &plan.pieces[i]
		in := piece.interval
		start, end := in.Start-rows.Start, in.End-rows.Start
		switch piece.kind {
		case sliding, short:
			lines := kernels.GappedLines{
				First: tile.Values[start:], FirstCount: tile.Counts[start:],
				Last: tile.Values[end:], LastCount: tile.Counts[end:], Stride: tile.Stride,
			}
			s.tallyGappedPiece(&me.tally, piece, &tile, start+1, &lines)
		case long:
			ends := sums.Ends(&plan.Tile, longPieces)
			longPieces++
			rises(sums, far.First, far.Last, rows.Start, ends, j)
			b.weighEnds(far.First, far.Last)
			rises(counts, far.FirstCount, far.LastCount, rows.Start, ends, j)
			peak = peakOfEnds(peak, &far, rows.Width())
			s.tallyGappedPiece(&me.tally, piece, &tile, piece.first-rows.Start, &far)
		}
	}
	me.tally.notePeak(float64(peak), series)
}

// tallyGappedPiece is tallyPiece with missing values, for a piece whose first split is in the column at.
func (s *Screen) tallyGappedPiece(t *tally, p *piece, tile *kernels.GappedTile, at int, lines *kernels.GappedLines) {
	switch {
	case len(s.tails) > 0:
		s.tallyWithTails(t, p, &simd.Cells{
			Values: tile.Values[at:], First: lines.First, Last: lines.Last,
			Counts: tile.Counts[at:], FirstCount: lines.FirstCount, LastCount: lines.LastCount,
			Stride: tile.Stride, LineStride: lines.Stride, Series: tile.Runs,
		})
	case p.kind == sliding:
		kernels.GappedSlideNorms(t.sum2[p.at:], t.sum8[p.at:], tile, at-1, p.interval.Width())
	default:
		kernels.GappedSplitNorms(t.sum2[p.at:], t.sum8[p.at:], p.count, tile, at, lines)
	}
}

// rises writes how far two rows lie above the row origin, from column j on.
func rises(s *sums.Stripe, first, last []float32, origin int, ends interval.Interval, j int) {
	own := kernels.Chord{Start: s.From(ends.Start, j), End: s.From(ends.End, j), Last: 1}
	level := kernels.Chord{Start: s.From(origin, j), End: s.From(origin, j)}
	kernels.ChordGaps(first, last, &own, &level)
}

// peakOfEnds raises peak to each end of the lines, over the root of the fewest
// values between it and a split in a tile of so many rows.
func peakOfEnds(peak float32, lines *kernels.GappedLines, rows int) float32 {
	n := len(lines.First)
	last, firstCount, lastCount := lines.Last[:n], lines.FirstCount[:n], lines.LastCount[:n]
	square := peak * peak
	raise := func(end, values float32) {
		end *= end
		if end > square*values && end > square {
			square = end / max(1, values)
		}
	}
	for j, first := range lines.First {
		raise(first, -firstCount[j])
		raise(last[j], lastCount[j]-float32(rows))
	}
	return float32(math.Sqrt(float64(square)))
}
