package model

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/kernels"
)

// farthest bounds a series in its units, so that no square overflows.
const farthest = 1e100

// standardise puts u in units of its noise from row to row, and takes a first
// look at its memory. It uses only differences, of which a change touches one.
func (w *worker) standardise(s *series, u []float64) {
	jumps := sized(&w.jumps, len(u)-1)
	kernels.Deviations(jumps, u, 0)
	s.origin = w.middle(u)
	if !w.measureUnit(s, u, jumps) {
		return
	}
	toUnits(u, s.origin, s.unit)
	// Under independence the two sums agree, whatever the distribution.
	const limit = 3 * math.Sqrt2
	one, two := along.Gaps(u[2:], u[1:], limit), along.Gaps(u[2:], u, limit)
	s.variance = max(one/float64(2*len(u)-4), 1e-6)
	if len(u) < 2*block && s.traits&Coarse == 0 { // one step is much of the sum
		s.variance = min(s.variance, 1)
	}
	s.ownMemory = max(-1, min(two/max(one, tiny)-1, 1))
	if s.ownMemory > memoryOfShort && len(u) >= 12*longLag {
		w.lookFurther(s, u)
	}
}

// lookFurther lowers the memory of a series that is smooth from row to row but soon
// forgets, as a moving average does, or a held reading behind a filter.
func (w *worker) lookFurther(s *series, u []float64) {
	rises := sized(&w.spare, len(u)-longLag)
	for t := range rises {
		rises[t] = math.Abs(u[t+longLag] - u[t])
	}
	far := w.median(rises) / quartile
	near := forgetGain * along.Gaps(u[1:], u, 2*far) / float64(len(u)-1)
	if memory := 1 - near/square(far); memory < min(s.ownMemory, 1)-forgetAt {
		s.ownMemory, s.variance, s.forgets = memory, near/2, true
	}
}

func toUnits(u []float64, origin, unit float64) {
	along.Clip(u, u, origin, min(1/unit, math.MaxFloat64), farthest)
}

// measureUnit sets the unit and the kind. It reports whether the series varies at all.
func (w *worker) measureUnit(s *series, u, jumps []float64) bool {
	usual := w.median(jumps)
	// A second mode, a long tail or rare counts are part of the noise, and no outliers.
	beyond, moves := along.Outside(jumps, 0, tailAt/quartile*usual), along.Outside(jumps, 0, 0)
	spared := max(len(jumps)/10, min(fewJumps/2, len(jumps)/2))
	s.kind, s.unit = steady, usual/quartile/math.Sqrt2
	// Where nearly all jumps are large the noise is louder, which is allowed for later.
	for start := 0; beyond > spared && usual > 0 && start+4*block <= len(jumps); start += 4 * block {
		if large := along.Outside(jumps[start:][:4*block], 0, tailAt/quartile*usual); large > loudShare*4*block {
			beyond -= large
		}
	}
	if beyond > spared {
		copy(sized(&w.spare, len(jumps)), jumps)
		s.unit, s.isWide = largest(w.spare, spared)/tailAt/math.Sqrt2, usual > 0
	}
	if moves == 0 {
		s.kind = skipped
		return false
	}
	if 4*moves > 3*len(jumps) {
		return true
	}
	// Where values often tie, a usual tick is within the clipping.
	ticks, kept := sized(&w.spare, len(jumps)+1), 0
	for t, jump := range jumps {
		ticks[kept] = jump
		kept += count(jump > 0)
		s.loneTicks += count(jump > 0) & count(u[min(t+2, len(u)-1)] == u[t])
	}
	ticks = ticks[:kept]
	s.traits |= Coarse
	s.unit = max(s.unit, w.median(ticks)/clipAt*min(1, 2-2*float64(moves)/float64(len(jumps))))
	if moves < fewJumps+count(s.loneTicks > 0) && usual == 0 {
		s.kind, s.unit, s.traits = noiseless, largest(ticks, moves-1), s.traits|Noiseless
	}
	return true
}

// loudness returns, for each block of rows, how many times larger the jumps
// around it are than the series' usual ones; or nil if they nowhere stand out.
// The median of five blocks ignores a burst, and keeps the edge of a loud stretch.
func (w *worker) loudness(u []float64, drift float64) []float64 {
	blocks := (len(u) - 1) / block
	if blocks < 5 {
		return nil
	}
	sums := sized(&w.jumps, len(u)-1)
	kernels.Deviations(sums, u, drift)
	for size := 1; size < block; size *= 2 {
		sums = along.Pairs(sums, sums)
	}
	// The usual sum is at least that of Gaussian noise, which spares most series a median.
	const window, least = 5, block * 2 / math.SqrtPi
	if !anyMajority(sums, window, loudAt*least) {
		return nil
	}
	usual := max(w.median(sums), least)
	if !anyMajority(sums, window, loudAt*usual) {
		return nil
	}
	loud := sized(&w.loud, len(u)/block+1)
	for b := range loud {
		near, above := (*[window]float64)(sums[max(0, min(b-window/2, blocks-window)):]), 0
		for _, sum := range near {
			above += count(sum > loudAt*usual)
		}
		loud[b] = 1
		if 2*above > window {
			low, high := max(min(near[0], near[1]), min(near[2], near[3])), min(max(near[0], near[1]), max(near[2], near[3]))
			loud[b] = robust.MiddleOf(low, high, near[4]) / usual
		}
	}
	previous := loud[0]
	for b, now := range loud {
		loud[b], previous = max(previous, now, loud[min(b+1, len(loud)-1)]), now
	}
	return loud
}

// anyMajority reports whether most of some window of neighbouring values are above a bar.
func anyMajority(x []float64, window int, bar float64) bool {
	above := 0
	for i, v := range x {
		above += count(v > bar)
		if i >= window {
			above -= count(x[i-window] > bar)
		}
		if 2*above > window {
			return true
		}
	}
	return false
}

// longRun is the variance of a long mean times its length, for unit variance
// and a lag-1 coefficient. A negative one earns no credit.
func longRun(memory float64) float64 {
	memory = max(0, min(memory, highestMemory))
	return (1 + memory) / (1 - memory)
}
