package model

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/kernels"
)

// A contrast is the mean of half rows less that of the half before. At level k, half is 2^k.

// stride is how far apart the contrasts of one width are taken.
func stride(half int) int { return max(1, half/4) }

// widthsFor returns how many levels a series is long enough to be judged at.
func widthsFor(values int) (widths int) {
	for 1<<widths <= max(2, values/widestShare) && 4<<widths <= values && widths < mostWidths {
		widths++
	}
	return widths
}

// reachable is the share of the contrasts at a level that the events of one series may touch.
func reachable(values, level int) float64 {
	return ownEvents * float64(int(1)<<level) / float64(values)
}

// A ruler is a restless series, with its slope and its loud stretches.
type ruler struct {
	u        []float64
	drift    float64
	loudSums []float64 // prefix sums of the loudness of the blocks, or nil
	usual    float64   // the deviation that its jumps imply, tails included
}

func (w *worker) rulerFor(u []float64, drift float64) ruler {
	const loudest = 1e9 // keeps the digits of the sums
	r := ruler{u: u, drift: drift}
	if loud := w.loudness(u, drift); loud != nil {
		r.loudSums = sized(&w.loudSums, len(loud)+1)
		r.loudSums[0] = 0
		for b, v := range loud {
			r.loudSums[b+1] = r.loudSums[b] + min(v, loudest)
		}
	}
	return r
}

// drift is the usual change from one row to the next.
func (w *worker) drift(u []float64) float64 {
	lag, rises := max(1, min(block, len(u)/(2*block))), w.spare[:0]
	for t := lag; t < len(u); t += max(1, lag/2, len(u)/glance) {
		rises = append(rises, u[t]-u[t-lag])
	}
	w.spare = rises
	return w.median(rises) / float64(lag)
}

// loudness is its mean over the rows within half of a place. At the narrowest
// widths the far tail is measured, and answers for a part of it.
func (r *ruler) loudness(at, half int) float64 {
	if r.loudSums == nil {
		return 1
	}
	first, end := max(0, at-half)/block, min(len(r.u)-1, at+half-1)/block+1
	loud := (r.loudSums[end] - r.loudSums[first]) / float64(end-first)
	if half <= 2 {
		return max(1, loud/loudAt)
	}
	return loud
}

// contrasts calls visit with those of each level in turn, less the drift and over the
// loudness. Contrast i is at place half + i·stride(half). Adding neighbouring sums, where
// prefix sums would subtract, keeps a huge value from spoiling the rest.
func (w *worker) contrasts(r *ruler, visit func(level int, c []float64)) {
	sums := sized(&w.sums, len(r.u))
	copy(sums, r.u)
	for level := range widthsFor(len(r.u)) {
		half := 1 << level
		step := stride(half)
		lag := half / step
		c := append(sized(&w.spare, len(sums))[:0], sums[lag:]...)
		kernels.AddScaled(c, -1, sums)
		along.Clip(c, c, r.drift*float64(half)*float64(half), 1/float64(half), farthest)
		// The loudness is looked up once a block.
		for first, each := 0, max(1, block/step); r.loudSums != nil && first < len(c); first += each {
			if loud := r.loudness(half+(first+each/2)*step, half); loud > 1 {
				for i := first; i < min(len(c), first+each); i++ {
					c[i] /= loud
				}
			}
		}
		visit(level, c)
		kept := 0
		for i, thin := 0, stride(2*half)/step; i+lag < len(sums); i, kept = i+thin, kept+1 {
			sums[kept] = sums[i] + sums[i+lag]
		}
		sums = sums[:kept]
	}
}

// measureWidths sets a restless series' own deviation at each level: the largest that
// any quantile of its contrasts implies, out to the furthest that its events cannot reach.
func (w *worker) measureWidths(s *series, u []float64) {
	s.drift = w.drift(u)
	r := w.rulerFor(u, s.drift)
	if r.loudSums != nil && slices.Max(w.loud) > volatileAt {
		s.traits |= Volatile
	}
	least := leastWidth
	s.widths, s.rarer, s.heaviness = [mostWidths]float32{math.Sqrt2}, [mostWidths]float32{1}, 1
	w.contrasts(&r, func(level int, c []float64) {
		rarest := min(0.5, max(tailAlone, reachable(len(u), level)))
		shares := [...]float64{rarest, max(rarest, tailInCompany), max(rarest, outerTail), max(rarest, innerTail), 0.5}
		var implied [len(shares)]float64
		w.sizes.upper(implied[:], shares[:], c)
		for i, share := range shares {
			implied[i] = max(least, implied[i]/deviate(share))
		}
		deviation := slices.Max(implied[1:])
		if level == 0 {
			s.heaviness = min(deviation/implied[len(implied)-1], heaviest)
		}
		s.widths[level], s.rarer[level] = float32(deviation), float32(max(1, implied[0]/deviation))
		least = deviation * leastGrowth
	})
	last := max(0, widthsFor(len(u))-1)
	if math.Abs(s.drift)*float64(len(u)) > wanderAt*float64(s.widths[last])*math.Sqrt(float64(len(u)>>last)) &&
		math.Abs(mean(u[len(u)/2:])-mean(u[:len(u)/2])) > math.Abs(s.drift)*float64(len(u))/4 {
		s.traits = s.traits&^Drift | Trend
	}
}

// extendTails widens the deviations at the levels that have too few contrasts to show their
// far tail, by how heavy the group's tails are where they can be seen.
func (m *Model) extendTails(group []int) {
	members, heaviness := float64(len(group)), 0.0
	for _, j := range group {
		heaviness += m.series[j].heaviness / members
	}
	heaviness = max(1, heaviness-heavyByChance*(1+1/math.Sqrt(members)))
	for _, j := range group {
		s := &m.series[j]
		for level := range widthsFor(s.count) {
			unseen := farTail - deviate(min(0.5, reachable(s.count, level)))
			s.widths[level] *= float32(math.Pow(heaviness, heavyPower*max(0, min(unseen, 1))))
		}
	}
}

// standOut looks again at contrast i, whose deviate z is large, and returns what is left of
// that beside its surroundings: less a slope that both sides share, and over a loudness that both have.
func (r *ruler) standOut(c []float64, i, half int, z float64) float64 {
	step := stride(half)
	at, away, slope, sides := half+i*step, 2*half/step, 1.0, 0
	for _, near := range [2]int{i - away, i + away} {
		if near >= 0 && near < len(c) {
			slope, sides = max(0, min(slope, c[near]/c[i])), sides+1
		}
	}
	reach := max(block, half)
	before, after := r.roughness(at-half-reach+1, at-half+1), r.roughness(at+half, at+half+reach)
	around := min(before, after)
	if min(at, len(r.u)-at) < half+3 { // one side is too short to tell
		around = max(before, after)
	}
	return z * (1 - slope*float64(min(sides, 1))) / max(1, around/(r.usual*r.loudness(at, half)))
}

// onset is the deviate of a jump that may be the first of a loud stretch. It must stand out from
// the calm before it. Such jumps are few, so it need stand out less from the stretch itself.
func (r *ruler) onset(at int) float64 {
	if at <= block || at+2*block >= len(r.u) || r.loudness(at, 1) == 1 {
		return 0
	}
	before, after := r.roughness(at-block, at), r.roughness(at+1, at+1+2*block)
	return math.Abs(r.u[at]-r.u[at-1]-r.drift) / (math.Sqrt2 * max(before*onsetCalm, after/onsetGain, r.usual))
}

// roughness is the deviation that the jumps into some places imply.
func (r *ruler) roughness(from, to int) (sum float64) {
	from, to = max(1, from), min(len(r.u), to)
	for t := from; t < to; t++ {
		sum += square(r.u[t] - r.u[t-1] - r.drift)
	}
	return math.Sqrt(sum / float64(2*max(1, to-from)))
}
