package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A quantizer holds one block of a portion's rows in 16 bits. Each series is less its
// chord across those rows, and the block has the finest scale at which all of them fit.
type quantizer struct {
	panel    simd.Panel
	frames   []simd.Frame
	unit     float64 // what 1 in the panel stands for, or +Inf if no scale was found
	loudness float64 // how many times wider than noise the last block was
}

// noiseSpan is how far apart, over so many rows, the sums of a block of noise lie at
// most, less their chord, in 19 blocks of 20 (Kuiper's distribution).
func noiseSpan(rows int) float64 { return 2.45 * math.Sqrt(float64(rows)) }

// panelStride is an odd number of cache lines, with room past the last row for a kernel to read as padding.
func (p *portion) panelStride() int {
	return (parallel.Tasks(len(p.rows)+simd.ReachLags, simd.Lanes)+1)*simd.Lanes | simd.Lanes
}

func (s *Screen) quantize(q *quantizer, p *portion, first, series int) {
	q.frames = store.Resized(q.frames, parallel.Tasks(series, simd.FrameSeries))
	q.panel.Pairs = parallel.Tasks(series, 2)
	q.panel.Stride = p.panelStride()
	q.panel.Values = roomFor(q.panel.Values, q.panel.Stride*len(q.frames)*simd.FrameSeries/2)

	most := float64(simd.MaxSpan(s.groups.pairs))
	natural := noiseSpan(p.span.Width()) / most
	// Any finer, and the float64 roundings could hide a tie from simd.CountTies.
	// And an error that is a small share of what can be borne costs less than a second try.
	const harmless = 0.1 / (simd.LineError + typicalVector*simd.StepError)
	ample := harmless * min(s.toleratedError(), s.groups.limit) * math.Sqrt(s.leastHeight()/float64(s.p))
	if simd.Rounds() && !s.pools() && s.passIsShort() {
		ample = min(ample, math.Sqrt(s.roundedSquare())*(1-0x1p-10))
	}
	finest := max(natural, 4*sumsError*s.sumsPeak, min(ample, 8*natural))
	sums, _ := s.sums.Padded()
	src := sums[p.span.Start*s.p+first:]
	const tries, saturatedStep, headroom = 5, 32, 1.15
	q.unit = max(finest, natural*q.loudness)
	for try := range tries {
		s.setFrames(q, src, p.span.Width(), first, series)
		simd.Quantize(&q.panel, src, s.p, p.rows, q.frames)
		span, saturated := q.widest()
		needed := q.unit * (span + 1) / (most - 1)
		switch {
		case saturated:
			q.unit *= saturatedStep
		case span > most:
			q.unit = needed * (1 + 0x1p-10)
		case try < tries-2 && 2*max(finest, needed) < q.unit:
			q.unit = max(finest, needed*(1+0x1p-10))
		default:
			q.loudness = 0
			if needed > natural {
				q.loudness = headroom * needed / natural
			}
			return
		}
	}
	q.unit, q.loudness = math.Inf(1), 0
}

// setFrames is for sums whose last row is so many after their first.
func (s *Screen) setFrames(q *quantizer, src []float64, rows, first, series int) {
	q.frames[len(q.frames)-1] = simd.Frame{}
	starts, ends, scale, perRow := src[:series], src[rows*s.p:][:series], 1/q.unit, 1/float64(rows)
	for j, start := range starts {
		frame, i, factor := &q.frames[j/simd.FrameSeries], j%simd.FrameSeries, scale
		if len(s.weights) > 0 {
			factor *= float64(s.weights[first+j])
		}
		frame.Factor[i], frame.Offset[i], frame.Slope[i] = factor, factor*start, factor*perRow*(ends[j]-start)
		frame.Low[i], frame.High[i] = 0, 0
	}
}

// widest returns the greatest distance between two values of one series.
func (q *quantizer) widest() (span float64, saturated bool) {
	var widest, least, most int32
	for i := range q.frames {
		frame := &q.frames[i]
		for j, low := range frame.Low {
			high := int32(frame.High[j])
			widest, least, most = max(widest, high-int32(low)), min(least, int32(low)), max(most, high)
		}
	}
	return float64(widest), least == math.MinInt16 || most == math.MaxInt16
}
