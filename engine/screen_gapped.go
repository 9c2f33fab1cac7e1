package engine

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// With missing values each series has its own weight at each split, so the gapped
// kernels tally the squared CUSUMs themselves, from runs of sums and of counts.
// Both are measured from the tile's first row. No chord in time can be taken off,
// so a series far from its centre makes the rounding allowance large.

// tallyGappedBlock is tallyBlock with missing values.
func (w *Workspace) tallyGappedBlock(s *screener, plan *tilePlan, sums, counts *stripe, j, series int) {
	size, rows := w.block*w.tileStride, plan.rows
	s.tile, s.first, s.last = grown(s.tile, 2*size), grown(s.first, 2*w.block), grown(s.last, 2*w.block)
	tile := kernels.GappedTile{Tile: kernels.Tile{Values: s.tile[:size], Stride: w.tileStride, Runs: series}, Counts: s.tile[size:]}
	peak := kernels.Rises(tile.Values, tile.Stride, sums.from(rows.Start, j), sums.stride, rows.Width()+1, series)
	kernels.Rises(tile.Counts, tile.Stride, counts.from(rows.Start, j), counts.stride, rows.Width()+1, series)

	far := kernels.GappedLines{
		First: s.first[:series], FirstCount: s.first[w.block:][:series],
		Last: s.last[:series], LastCount: s.last[w.block:][:series], Stride: 1,
	}
	longPieces := 0
	for i := range plan.pieces {
		piece := &plan.pieces[i]
		sum2, sum8 := s.tally.sum2[piece.at:], s.tally.sum8[piece.at:]
		in := piece.interval
		start, end := in.Start-rows.Start, in.End-rows.Start
		switch piece.kind {
		case sliding:
			kernels.GappedSlideNorms(sum2, sum8, &tile, start, in.Width())
		case short:
			lines := kernels.GappedLines{
				First: tile.Values[start:], FirstCount: tile.Counts[start:],
				Last: tile.Values[end:], LastCount: tile.Counts[end:], Stride: tile.Stride,
			}
			kernels.GappedSplitNorms(sum2, sum8, piece.count, &tile, start+1, &lines)
		case long:
			ends := sums.ends(plan, in, longPieces)
			longPieces++
			sums.rises(far.First, far.Last, rows.Start, ends, j)
			counts.rises(far.FirstCount, far.LastCount, rows.Start, ends, j)
			peak = peakOfEnds(peak, &far, rows.Width())
			kernels.GappedSplitNorms(sum2, sum8, piece.count, &tile, piece.first-rows.Start, &far)
		}
	}
	s.tally.notePeak(float64(peak), series)
}

// rises writes how far two rows lie above the row origin, from column j on.
func (s *stripe) rises(first, last []float32, origin int, ends Interval, j int) {
	own := kernels.Chord{Start: s.from(ends.Start, j), End: s.from(ends.End, j), Last: 1}
	level := kernels.Chord{Start: s.from(origin, j), End: s.from(origin, j)}
	kernels.ChordGaps(first, last, &own, &level)
}

// peakOfEnds raises peak to each end of the lines, over the root of the fewest
// values between it and a split in a tile of so many rows.
func peakOfEnds(peak float32, lines *kernels.GappedLines, rows int) float32 {
	n := len(lines.First)
	last, firstCount, lastCount := lines.Last[:n], lines.FirstCount[:n], lines.LastCount[:n]
	square := peak * peak
	raise := func(end, values float32) {
		if end *= end; end > square*values && end > square {
			square = end / max(1, values)
		}
	}
	for j, first := range lines.First {
		raise(first, -firstCount[j])
		raise(last[j], lastCount[j]-float32(rows))
	}
	return float32(math.Sqrt(float64(square)))
}
