package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// A block that has a gap among a portion's rows is measured in float32, along the same
// chains and into the same sums. Each series is less its mean over those rows, so a level
// far from its centre costs no precision. A series' height is at least ½, so an error in
// its y becomes at most √2 times as much in its CUSUM.

// gappedBlock is the most series in a block when values are missing. A value takes four
// times the room, and a smaller block is the likelier to have no gap.
const gappedBlock = 32

// A centrer holds one block of a portion's rows, with their counts.
type centrer struct {
	gapped       simd.GappedPanel
	gappedFrames []simd.GappedFrame
	peak         float64 // the largest magnitude among its sums
}

// hasGaps reports whether a block lacks a value among some rows. A skipped series lacks all.
func (s *Screen) hasGaps(rows interval.Interval, first, series int) bool {
	_, counts := s.sums.Padded()
	if counts == nil {
		return false
	}
	ends := counts[rows.End*s.p+first:][:series]
	for j, start := range counts[rows.Start*s.p+first:][:series] {
		if ends[j]-start < float64(rows.Width()) {
			return true
		}
	}
	return false
}

func (s *Screen) centre(c *centrer, p *portion, first, series int) {
	c.gappedFrames = store.Resized(c.gappedFrames, parallel.Tasks(series, simd.GappedFrameSeries))
	c.gapped.Series, c.gapped.Stride = series, p.panelStride()
	c.gapped.Values = roomFor(c.gapped.Values, 2*c.gapped.Stride*len(c.gappedFrames)*simd.GappedFrameSeries)

	sums, counts := s.sums.Padded()
	sums, counts = sums[p.span.Start*s.p+first:], counts[p.span.Start*s.p+first:]
	c.gappedFrames[len(c.gappedFrames)-1] = simd.GappedFrame{}
	for j, last := 0, p.span.Width()*s.p; j < series; j++ {
		frame, i := &c.gappedFrames[j/simd.GappedFrameSeries], j%simd.GappedFrameSeries
		frame.Sum[i], frame.Count[i], frame.Factor[i] = sums[j], counts[j], 1
		frame.Level[i] = (sums[last+j] - sums[j]) / max(1, counts[last+j]-counts[j])
		if len(s.weights) > 0 {
			frame.Factor[i] = float64(s.weights[first+j])
		}
	}
	c.peak = float64(simd.Centre(&c.gapped, sums, counts, s.p, p.rows, c.gappedFrames))
}

// gappedErrors are those of a block that has been centred.
func (s *Screen) gappedErrors(c *centrer) roundingErrors {
	e := s.errorsOf(c.gapped.Series, math.Sqrt2*(simd.GappedError*c.peak+sumsError*s.sumsPeak))
	return roundingErrors{series: e.series, inCusums: e.inUnits}
}

// countGappedTies is simd.CountTies for a run of two rows in a centred block.
func (s *Screen) countGappedTies(me *worker, sums []simd.Sums, at, idle int) {
	tile := kernels.Tile{Values: me.gapped.Values, Stride: 2 * me.gapped.Stride, Runs: me.gapped.Series}
	for i := range sums {
		s.tallyTies(sums[i].Squares[:], me, &tile, at+i*simd.Lanes, float32(me.peak))
		for lane := 0; idle > 0 && lane < simd.Lanes; lane++ {
			sums[i].Squares[lane] -= pairHeight * float32(idle)
		}
	}
}
