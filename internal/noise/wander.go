package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// judgeWander looks in the residuals r for slow variation that AR(1) missed.
func (w *scratch) judgeWander(f *fit, r []float64) {
	w.measureExcess(f, r)
	if f.smoothness = math.Inf(-1); len(f.breaks) == 0 || len(r) < 2*fewRows {
		return
	}
	y := sized(&w.first, len(r))
	copy(y, r)
	f.addLevels(y, 0, 1)
	// A large, sharp step is no part of the question, and would decide it alone.
	var doubtful staircase
	blunt := 0.0
	for k, split := range f.breaks {
		size := f.step(k)
		before, after := y[max(split-4, 0):split], y[split:min(split+4, len(y))]
		if near := total(after)/float64(len(after)) - total(before)/float64(len(before)); math.Abs(near) < max(3.5, 0.7*math.Abs(size)) {
			blunt += f.bluntness(r, k)
			doubtful.extend(split, size)
		}
	}
	steps := float64(len(doubtful.breaks))
	if sharp := len(f.breaks) - len(doubtful.breaks); steps == 0 || sharp >= max(3, len(doubtful.breaks)) {
		return
	}
	copy(y, r)
	doubtful.addLevels(y, 0, 1)
	// Steps and a smooth curve compete as likelihoods. The first two steps come
	// cheap: where the data cannot tell, a change is the answer that was asked for.
	price := 15*steps - 6*min(steps, 2)
	fitted := float64(len(r)) * math.Log(smoothError(y)/max(floats.Dot(r, r), 1e-9))
	f.smoothness = (price - fitted + 2*blunt) / steps
	// Calling it wander loses all but the largest steps, so a narrow win is not enough.
	f.wanders = f.smoothness*steps > 5 || f.smoothness > 0 && steps > 3 || blunt > 3.5*math.Sqrt(steps)
	if steps >= 3 && f.smoothness > -sharpSteps {
		f.excess *= math.Sqrt(2 + min(f.smoothness, 0)/sharpSteps)
	}
}

// sharpSteps is how far below 0 the smoothness must be to leave no doubt.
const sharpSteps = 4

// spreadWander settles the doubtful series as wandering if many others clearly
// are, and reports whether they are.
func spreadWander(fits []fit, distinct int) bool {
	stepped, wandering := 0, 0
	for j := range fits {
		if f := &fits[j]; f.kind == noisy && len(f.breaks) > 0 {
			if stepped++; f.wanders || f.smoothness > 1 {
				wandering++
			}
		}
	}
	if wandering < 2 || 4*wandering < stepped || 32*wandering < distinct {
		return false
	}
	for j := range fits {
		if f := &fits[j]; f.kind == noisy && len(f.breaks) > 0 && f.smoothness > -sharpSteps {
			f.wanders = true
		}
	}
	return true
}

// bluntness is a standard score for the residuals on each side of break k sloping
// the way of its step, as they do when a staircase is fitted to a curve.
func (f *fit) bluntness(r []float64, k int) float64 {
	start, split, end := 0, f.breaks[k], len(r)
	if k > 0 {
		start = (f.breaks[k-1] + split) / 2
	}
	if k+1 < len(f.breaks) {
		end = (f.breaks[k+1] + split + 1) / 2
	}
	score := (slopeScore(r[start:split]) + slopeScore(r[split:end])) / math.Sqrt2
	return clamp(score*math.Copysign(1, f.step(k)), 5)
}

// slopeScore is the least-squares slope of r over its standard error.
func slopeScore(r []float64) float64 {
	n, moment := float64(len(r)), 0.0
	fromMiddle := -(n - 1) / 2
	for _, v := range r {
		moment, fromMiddle = moment+float64(v*fromMiddle), fromMiddle+1
	}
	return moment / math.Sqrt(max(n*(n*n-1)/12, 1))
}

// smoothError is the least sum of squares that a line, or a moving average that
// predicts each value from those before it, leaves in y.
func smoothError(y []float64) float64 {
	var a, b, c, d, e movingAverage // an array would not stay in registers
	var sum, squares float64
	for _, v := range y {
		a, b, c, d, e = a.after(v, 0.6), b.after(v, 0.3), c.after(v, 0.14), d.after(v, 0.06), e.after(v, 0.025)
		sum, squares = sum+v, squares+float64(v*v)
	}
	n := float64(len(y))
	line := squares - sum*sum/n - square(slopeScore(y))
	return max(min(a.misses, b.misses, c.misses, d.misses, e.misses, line*math.Exp(3/n)), 0)
}

// A movingAverage is exponentially weighted, and sums its squared misses.
type movingAverage struct{ level, misses float64 }

func (m movingAverage) after(v, gain float64) movingAverage {
	miss := v - m.level
	return movingAverage{m.level + float64(gain*miss), m.misses + float64(miss*miss)}
}
