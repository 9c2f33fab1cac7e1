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

// confirmBreaks keeps the breaks that clipped innovations bear out. The pilot's
// least squares can take a cluster of outliers for a segment, whose level would
// then escape the clipping.
func (f *fit) confirmBreaks(innovations []float64, deviation, limit float64, leaps map[int]float64) {
	heavy := min(1, 30*f.strayRate) // about 0.1 for Gaussian tails, and 1 for t₃
	kept, start := f.breaks[:0], 0
	for k, split := range f.breaks {
		end := len(innovations)
		if k+1 < len(f.breaks) {
			end = f.breaks[k+1]
		}
		// The first innovation of a segment holds the jump into it.
		short, long := innovations[start+1:split], innovations[split+1:end]
		if len(short) > len(long) {
			short, long = long, short
		}
		// Both sides are judged by the noise of the shorter, or that around the
		// break, if either is louder.
		loudness := math.Sqrt(max(1, roughness(short)/square(deviation)/0.75))
		if around := loudnessAround(innovations, split) / deviation; around > 2 {
			loudness = max(loudness, around)
		}
		centre := middle(long)
		shortMean, longMean := clippedMean(short, centre, loudness*limit), clippedMean(long, centre, loudness*limit)
		rows, others := float64(len(short)), float64(len(long))
		evidence := square((shortMean-longMean)/(loudness*deviation)) * rows * others / (rows + others)
		stands := evidence > f.threshold*(0.35+0.5*heavy*min(1, 16/rows)) ||
			countFar(short, centre, (1.5+heavy)*loudness*limit) >= max(f.longest, 2+int(3*heavy), len(short)*3/4)
		// A step leaves 1−φ of its jump in the rows that follow, and a shock far less.
		shock := rows < 32 && split+1+len(short) == end &&
			(1-f.phi)*math.Abs(innovations[split]-middle(innovations[start+1:split])) > 2*math.Abs(middle(short)-centre)+2*limit
		if _, leap := leaps[split]; leap || stands && !shock {
			kept, start = append(kept, split), split
		}
	}
	f.breaks = kept
}

// loudnessAround is the deviation of x on the louder side of a
// split, which neither outliers nor other steps raise.
func loudnessAround(x []float64, split int) float64 {
	const reach = 12
	louder := max(medianJump(window(x, split-reach-1, reach)), medianJump(window(x, split+reach+1, reach)))
	return louder * medianToDeviation / math.Sqrt2
}

// clippedMean is that of x − centre, clipped at ±limit.
func clippedMean(x []float64, centre, limit float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += clampOften(v-centre, limit)
	}
	return sum / float64(len(x))
}

// countFar counts the values that lie further than distance from centre, on the side that has more.
func countFar(x []float64, centre, distance float64) int {
	var above, below int
	for _, v := range x {
		above, below = above+oneIf(v-centre > distance), below+oneIf(v-centre < -distance)
	}
	return max(above, below)
}

// leaps returns the size of each break in a random walk whose jump is beyond
// anything that light-tailed innovations make. The filter would erase them.
func (f *fit) leaps(innovations []float64, limit float64) map[int]float64 {
	if !f.drifts() || f.jumpRate > 0.02 {
		return nil
	}
	leaps := map[int]float64{}
	for _, split := range f.breaks {
		if math.Abs(innovations[split]-middle(window(innovations, split, 3))) > (7+500*f.jumpRate)*limit {
			leaps[split] = innovations[split]
		}
	}
	return leaps
}

// showLeaps gives each leap a step in the levels that a method will find.
func (f *fit) showLeaps(leaps map[int]float64) {
	lift := 0.0
	for k, split := range f.breaks {
		if size, leap := leaps[split]; leap {
			lift += math.Copysign(plainStep/4, size)
		}
		f.levels[k+1] += lift
	}
}

// clip centres the innovations on their levels, clips them and scales both.
func (f *fit) clip(innovations []float64, limit, leastScale float64) {
	f.levels = make([]float64, len(f.breaks)+1)
	squares := 0.0
	f.segments(len(innovations), func(k, start, end int) {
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
