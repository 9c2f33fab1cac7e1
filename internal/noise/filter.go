package noise

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// clipAt is where innovations are clipped, in deviations. It costs Gaussian
// noise 3% of its efficiency.
const clipAt = 1.6

// filter turns a prepared series into its clipped innovations around its levels,
// both in deviations of the innovations. leastScale is in the data's units.
func (w *scratch) filter(f *fit, x []float64, leastScale float64) {
	u := w.gather(x, f.count)
	if f.kind == noisy {
		toInnovations(u, f.phi, &w.first)
		limit := f.limit()
		leaps := f.leaps(u, limit)
		f.confirmBreaks(u, f.deviation(), limit, leaps)
		f.clip(u, limit, leastScale)
		calm(u)
		w.judgeWander(f, u)
		f.showLeaps(leaps)
	} else {
		clear(u)
	}
	scatter(x, u)
	if f.count < len(x) {
		placesToRows(f.breaks, x)
	}
}

// toInnovations takes φ times its predecessor from each value of x but the first.
func toInnovations(x []float64, phi float64, buffer *[]float64) {
	copy(sized(buffer, len(x)), x)
	kernels.AddScaled(x[1:], -phi, *buffer)
}

// deviation is that of the innovations, as the unit's definition implies it.
func (f *fit) deviation() float64 { return math.Sqrt(1 + max(f.phi, -0.5)) }

func (f *fit) limit() float64 { return max(clipAt*f.deviation(), 1.1*f.quantum, f.leastLimit) }

// clip centres the innovations on their levels, clips them and scales both.
func (f *fit) clip(innovations []float64, limit, leastScale float64) {
	f.levels = make([]float64, len(f.breaks)+1)
	squares := 0.0
	eachSegment(f.breaks, len(innovations), func(k, start, end int) {
		part := innovations[start:end]
		// The mean is the more precise centre, unless outliers have moved it.
		centre := middle(part[1:])
		if mean := total(part[1:]) / float64(len(part)-1); math.Abs(mean-centre) < limit/3 {
			centre = mean
		}
		// The first value has no predecessor at its own level. It still tells where a
		// change lies, unless the filter has altered it much.
		if math.Abs(f.phi) > 0.3 {
			part[0] = centre
		} else if k > 0 {
			part[0] -= f.phi * (centre - f.levels[k-1]) / (1 - f.phi)
		} else {
			part[0] -= f.phi * centre / (1 - f.phi)
		}
		var sum, sumSquares float64
		for t, v := range part {
			v = clampOften(v-centre, limit)
			part[t], sum, sumSquares = v, sum+v, sumSquares+float64(v*v)
		}
		mean := sum / float64(len(part))
		squares += sumSquares - sum*mean
		f.levels[k] = centre + mean
		floats.AddConst(-mean, part)
	})
	freedom := len(innovations) - len(f.levels)
	if math.Abs(f.phi) > 0.3 {
		freedom -= len(f.levels)
	}
	// The floor keeps a rare tick of a coarse sensor from being many deviations.
	f.scale = max(math.Sqrt(max(squares, 0)/float64(max(1, freedom))), max(f.deviation()/2, f.quantum/3), leastScale/f.unit)
	floats.Scale(1/f.scale, innovations)
	floats.AddConst(-f.levels[0], f.levels)
	floats.Scale(1/f.scale, f.levels)
}

// calm scales down the residuals wherever a series' own noise has grown, since a
// change in variance is not one in the mean.
func calm(r []float64) {
	const rows, loud = 24, 1.9
	if len(r) < 2*rows {
		return
	}
	var heard [3]float64 // the roughness of the last block, this one and the next
	heard[2] = roughness(r[:rows])
	for start := 0; start < len(r); start += rows {
		heard = [3]float64{heard[1], heard[2], 0}
		if start+rows < len(r) {
			heard[2] = roughness(r[min(start+rows, len(r)-rows):][:rows])
		}
		if louder := max(heard[0], heard[2]); heard[1] > loud || heard[1] > 1.3 && louder > loud {
			floats.Scale(1/math.Sqrt(max(heard[1], louder)), r[start:min(start+rows, len(r))])
		}
	}
}

// roughness is the variance of x by its differences, which a step hardly raises.
func roughness(x []float64) float64 {
	squares, previous := 0.0, x[0]
	for _, v := range x[1:] {
		squares, previous = squares+square(v-previous), v
	}
	return squares / float64(2*max(1, len(x)-1))
}
