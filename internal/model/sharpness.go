package model

import (
	"math"
)

// sharpness is twice the log Bayes factor of the steps against smooth movement: a
// line, a wandering level or a wandering slope. A step that shows in its one jump
// is left out of both.
func (p *pilot) sharpness(s *series) float64 {
	n, memory := len(p.u), max(0, s.memory)
	y := sized(&p.sums, n)
	p.limit *= 2
	p.allResiduals(y, s)
	p.limit /= 2
	variance := square(max(s.scale, leastScale))
	var squares, level, price, doubtful, sure, previous float64
	for k := range s.levels {
		start, end := bounds(s.steps, k, n)
		if k > 0 {
			first, _ := bounds(s.steps, k-1, n)
			shift := (s.levels[k] - s.levels[k-1]) / p.loudOver(first, start, end)
			near, _ := p.rise(first, start, end, 3)
			far, rows := p.rise(first, start, end, 9)
			abrupt, local := near/far > abruptShare, square(far)*rows/(math.Pi/2*variance*p.longRun)
			switch {
			case !abrupt && math.Abs(s.levels[k]-s.levels[k-1]) > rampAt*p.limit:
				return math.Inf(-1)
			case abrupt && local > p.price*sureStep:
				sure += local - p.price
				if math.Abs(shift) < rampAt*p.limit {
					level += shift - far
				}
			default:
				a, b := float64(start-first), float64(end-start)
				evidence := square(shift) * a * b / (a + b) / (variance * p.longRun)
				level, doubtful = level+clip(shift, plainStep), doubtful+1
				price += math.Log(1+evidence) + 2*math.Log(1+min(evidence/2, (a+b)/2))
			}
		}
		offset := mean(y[start:end])
		for t := start; t < end; t++ {
			innovation := y[t] - offset - float64(memory*previous)
			previous, squares = y[t]-offset, squares+square(innovation)
			y[t] = innovation + float64((1-memory)*level)
		}
	}
	if doubtful == 0 {
		return sure
	}
	cost := func(squares float64) float64 { return float64(n) * math.Log(max(squares, tiny)) }
	slope, rest, explained := fitLine(y)
	best := cost(rest) + math.Log(1+explained/variance)
	for gain := min(0.5, slowestGain*(doubtful+1)/float64(n)); gain < min(mostGain, fastestGain*(doubtful+1)/float64(n)); gain *= 2 {
		best = min(best, cost(forecastErrors(y, slope, gain)))
	}
	return best - cost(squares) - price
}

// fitLine returns the least-squares slope of y, and the sums of squares that it leaves and explains.
func fitLine(y []float64) (slope, rest, explained float64) {
	n := float64(len(y))
	var sum, squares, moment float64
	for t, v := range y {
		sum, squares, moment = sum+v, squares+square(v), moment+float64(v*(float64(t)-(n-1)/2))
	}
	slope = 12 * moment / (n * (n*n - 1))
	return slope, squares - sum*sum/n - slope*moment, slope * moment
}

// forecastErrors is the least sum of squared errors of three exponential smoothers
// with one gain: of the level, of the level with a known slope, and of both.
func forecastErrors(y []float64, slope, gain float64) float64 {
	first := y[:min(len(y), int(1/gain)+1)]
	plain := mean(first)
	drifting := plain - slope*float64(len(first)-1)/2
	level, rise, slopeGain := drifting, slope, gain*gain/(2-gain)
	var a, b, c float64
	for _, v := range y {
		e, f, g := v-plain, v-drifting, v-level
		a, b, c = a+square(e), b+square(f), c+square(g)
		rise += float64(slopeGain * g)
		plain, drifting, level = plain+float64(gain*e), drifting+slope+float64(gain*f), level+rise+float64(gain*g)
	}
	// Fitting the start, and the slope, is worth a little.
	toll := 1 + 3/float64(len(y))
	return min(a, b*toll, c*toll) * toll
}
