package model

import (
	"math"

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
	var one, two float64
	limit := 3 * math.Sqrt2
	for t, v := range u[2:] {
		jump := clip(v-u[t+1], limit)
		one, two = one+square(jump), two+square(clip(v-u[t], limit))
	}
	s.variance = max(one/float64(2*len(u)-4), 1e-6)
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
	far, near := w.median(rises)/quartile, 0.0
	for t, v := range u[1:] {
		near += square(clip(v-u[t], 2*far)) / float64(len(u)-1)
	}
	if memory := 1 - 1.3*near/square(far); memory < s.ownMemory-0.1 && memory < 0.9 {
		s.ownMemory, s.variance, s.forgets = memory, 1.3*near/2, true
	}
}

func toUnits(u []float64, origin, unit float64) {
	factor := min(1/unit, math.MaxFloat64)
	for t, v := range u {
		u[t] = clip((v-origin)*factor, farthest)
	}
}

// measureUnit sets the unit and the kind. It reports whether the series varies at all.
func (w *worker) measureUnit(s *series, u, jumps []float64) bool {
	usual := w.median(jumps)
	// A second mode, a long tail or rare counts are part of the noise, and no outliers.
	beyond, moves, spared := 0, 0, max(len(jumps)/10, min(fewJumps/2, len(jumps)/2))
	for _, jump := range jumps {
		beyond += count(jump > tailAt/quartile*usual)
		moves += count(jump > 0)
	}
	s.kind, s.unit = steady, usual/quartile/math.Sqrt2
	if beyond > spared {
		copy(sized(&w.spare, len(jumps)), jumps)
		s.unit = largest(w.spare, spared) / tailAt / math.Sqrt2
	}
	if moves == 0 {
		s.kind = skipped
		return false
	}
	if 4*moves > 3*len(jumps) {
		return true
	}
	// Where values often tie, a usual tick is within the clipping.
	ticks := sized(&w.spare, len(jumps))[:0]
	for t, jump := range jumps {
		if jump > 0 {
			ticks = append(ticks, jump)
			s.loneTicks += count(t+2 < len(u) && u[t+2] == u[t])
		}
	}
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
	jumps, means := sized(&w.jumps, len(u)-1), sized(&w.blocks, blocks)
	kernels.Deviations(jumps, u, drift)
	for b := range means {
		j := (*[block]float64)(jumps[b*block:])
		means[b] = ((j[0] + j[1]) + (j[2] + j[3]) + ((j[4] + j[5]) + (j[6] + j[7]))) / block
	}
	usual := max(w.median(means), 2/math.SqrtPi)
	loud, found := sized(&w.loud, len(u)/block+1), false
	for b := range loud {
		first, above := max(0, min(b-2, blocks-5)), 0
		for _, mean := range means[first:][:5] {
			above += count(mean > loudAt*usual)
		}
		if loud[b] = 1; above >= 3 {
			loud[b], found = max(1, w.median(means[first:][:5])/usual), true
		}
	}
	if !found {
		return nil
	}
	previous := loud[0]
	for b, now := range loud {
		loud[b], previous = max(previous, now, loud[min(b+1, len(loud)-1)]), now
	}
	return loud
}

// longRun is the variance of a long mean times its length, for unit variance
// and a lag-1 coefficient. A negative one earns no credit.
func longRun(memory float64) float64 {
	memory = max(0, min(memory, 0.95))
	return (1 + memory) / (1 - memory)
}
