package noise

import "math"

// confirmBreaks keeps the breaks that clipped innovations bear out. The pilot's
// least squares can take a cluster of outliers for a segment, whose level would
// then escape the clipping.
func (f *fit) confirmBreaks(innovations []float64, deviation, limit float64, leaps map[int]float64) {
	heavy := min(1, 30*f.strayRate) // about 0.1 for Gaussian tails, and 1 for t₃
	kept, start := f.breaks[:0], 0
	for k, split := range f.breaks {
		end := boundary(f.breaks, k+1, len(innovations))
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
			countFar(short, centre, (1.5+heavy)*loudness*limit) >= max(f.burst, 2+int(3*heavy), len(short)*3/4)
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
