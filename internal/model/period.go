package model

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// calendar lists the periods that clocks and calendars give: an hour, a day, a
// week or a year, in the usual sampling intervals.
var calendar = []float64{7, 12, 24, 48, 52, 60, 96, 120, 144, 168, 240, 288, 336, 360, 365, 480, 672, 720, 1008, 1440, 2016, 2880, 3600, 5760, 8640, 10080, 17280, 86400}

// A line is a peak in a periodogram: a frequency in cycles a row, and its standard error.
type line struct{ frequency, doubt, height float64 }

const longestTransform = 1 << 12

// strongestLine looks at the start of a long series, and at all of it in block means.
func (w *worker) strongestLine(x []float64) line {
	if len(x) <= longestTransform {
		return w.periodogramPeak(x, 1, 3)
	}
	size := (len(x) + longestTransform - 1) / longestTransform
	means := blockMeans(sized(&w.values, len(x)/size), x, size)
	coarse, fine := w.periodogramPeak(means, float64(size), 3), w.periodogramPeak(x[:longestTransform], 1, longestTransform/(8*float64(size)))
	if fine.height > coarse.height {
		return fine
	}
	return coarse
}

// periodogramPeak returns the strongest peak that towers over the frequencies on both
// sides of it. It takes clipped differences, in which steps, spikes and wander are all harmless.
func (w *worker) periodogramPeak(x []float64, rowsEach, fewestCycles float64) (best line) {
	n := len(x) - 1
	size := 2 << bits.Len(uint(n-1))
	padded, sizes := sized(&w.sums, size), w.jumps[:0]
	clear(padded)
	previous, mean := math.NaN(), 0.0
	for t, v := range x {
		if jump := v - previous; jump == jump {
			padded[t-1], sizes = jump, append(sizes, math.Abs(jump))
		}
		if v == v {
			previous = v
		}
	}
	w.jumps = sizes
	if len(sizes) < 2*block {
		return best
	}
	limit := profileClip * largest(sizes, min(len(sizes)/block, 2*fewJumps))
	for t, v := range padded[:n] {
		padded[t] = clip(v, limit)
		mean += padded[t] / float64(n)
	}
	for t := range padded[:n] {
		edge := float64(2*t+1)/float64(n) - 1
		padded[t] = (padded[t] - mean) * (1 - edge*edge) * (1 - edge*edge)
	}
	if w.fft == nil || w.fft.Len() != size {
		w.fft = fourier.NewFFT(size)
	}
	power := sized(&w.spare, size/2+1)
	for k, c := range w.fft.Coefficients(sized(&w.spectrum, size/2+1), padded) {
		power[k] = square(real(c)) + square(imag(c))
	}
	perCycle := float64(size) / float64(n)
	lobe, reach := int(2*perCycle), int(20*perCycle)
	bar, strongest := lineHeight*(math.Log(float64(n))+2), 0.0
	// A cycle matters if it is a fair share of the series' variance, or of its differences'.
	var ofLevels, ofJumps float64
	for k := lobe; k < len(power); k++ {
		ofLevels, ofJumps = ofLevels+power[k]/square(float64(k)), ofJumps+power[k]
	}
	least := lineShare / perCycle
	for k := int((fewestCycles - lineSlack) * perCycle); k < len(power); k++ {
		// Dividing by the gain of differencing gives the power of the series itself.
		own := power[k] / square(float64(k))
		if own < strongest || own < least*ofLevels && power[k] < 5*least*ofJumps || power[k] < 4*power[k-lobe] || power[k] < slices.Max(power[k-lobe:min(k+lobe, len(power))]) {
			continue
		}
		background := w.middle(power[max(0, k-reach) : k-lobe+1])
		if above := power[min(k+lobe, len(power)):min(k+reach, len(power))]; k < 2*lobe+lobe {
			background = w.middle(above)
		} else {
			background = max(background, w.middle(above))
		}
		if height := power[k] / background; height > bar {
			peak := float64(k)
			if k+1 < len(power) { // the top of a parabola through the logarithms
				low, mid, high := math.Log(power[k-1]), math.Log(power[k]), math.Log(power[k+1])
				peak += (high - low) / (2 * (2*mid - low - high))
			}
			rows := float64(n) * rowsEach
			best, strongest = line{peak / float64(size) / rowsEach, (lineBias + 1/math.Sqrt(height)) / rows, height}, own
		}
	}
	return best
}

// commonLine merges the lines that agree with the one that has the most support. It
// returns the index of the highest of them, or −1 if there is no line.
func commonLine(lines []line, n int) (common line, highest int) {
	highest = -1
	support := 0.0
	for _, centre := range lines {
		var weight, sum, total float64
		top := -1
		for i, l := range lines {
			if l.height > 0 && math.Abs(l.frequency-centre.frequency) < 0.5/float64(n)+2*l.doubt {
				weight, sum, total = weight+1/square(l.doubt), sum+l.frequency/square(l.doubt), total+math.Log(l.height)
				if top < 0 || l.height > lines[top].height {
					top = i
				}
			}
		}
		if total > support { // their errors may be shared
			common, highest, support = line{sum / weight, lines[top].doubt, lines[top].height}, top, total
		}
	}
	return common, highest
}

// exactPeriod prefers a period of the calendar, then a whole number of rows, if the line allows.
func (w *worker) exactPeriod(x []float64, l line) float64 {
	period := 1 / l.frequency
	doubt := max(3*l.doubt*period*period, period/glance)
	for _, usual := range calendar {
		if math.Abs(usual-period) <= doubt && doubt < period/20 {
			return usual
		}
	}
	// The strongest line may be a harmonic of a short whole period, as 3.5 is of a week.
	for times := 1.0; times <= block && times*doubt < harmonicDoubt && times*period*manyCycles <= float64(len(x)); times++ {
		if whole := math.Round(times * period); math.Abs(whole-times*period) <= times*3*l.doubt*period*period {
			return whole
		}
	}
	misfit := func(period float64) float64 {
		c, _ := w.fitCycle(x, period, 0)
		return c.squares / (c.values - float64(len(c.profile)))
	}
	best, least := period, misfit(max(2, period))*wholeGain
	const tried = 3
	for whole := math.Round(period) - tried; whole <= math.Round(period)+tried; whole++ {
		if math.Abs(whole-period) > doubt || whole < 2 {
			continue
		}
		if m := misfit(whole); m < least {
			best, least = whole, m
		}
	}
	return max(2, best)
}

// withPeriod adds a period to a list, in place of those that divide it.
func withPeriod(periods []float64, period float64) []float64 {
	return append(slices.DeleteFunc(periods, func(p float64) bool { return math.Mod(period, p) == 0 && period < 4*p }), period)
}

// findPeriods looks for cycles in a sample of the series that a short memory does not
// explain, one after another. It takes each out of the sample, which must then be loaded again.
func (m *Model) findPeriods() {
	group := thinned(m.where(func(s *series) bool { return s.suspect }), cycleSample)
	lines := make([]line, len(group))
	for round := 0; round < mostCycles; round++ {
		m.visit(group, func(w *worker, j int, _ *series, x []float64) {
			if i, _ := slices.BinarySearch(group, j); round == 0 || lines[i].height > 0 {
				lines[i] = w.strongestLine(x)
			}
		})
		period := m.confirmLine(group, lines)
		if period == 0 {
			break
		}
		m.periods = withPeriod(m.periods, period)
		m.edit(group, func(w *worker, _ int, _ *series, x []float64) { w.removeCycle(x, period, cycleAt) })
	}
	m.findTwice(group)
}

// confirmLine returns the period of the best supported line that folding confirms, or 0.
func (m *Model) confirmLine(group []int, lines []line) (period float64) {
	for period == 0 && m.panel.Err() == nil {
		common, highest := commonLine(lines, m.n)
		if highest < 0 {
			break
		}
		m.visit(group[highest:][:1], func(w *worker, _ int, _ *series, x []float64) {
			period = w.exactPeriod(x, common)
			evidence := 0.0
			if period*fewestCycles <= float64(m.n) && !slices.ContainsFunc(m.periods, func(known float64) bool { return math.Abs(1/known-1/period)*float64(m.n) < 0.5 }) {
				_, evidence = w.fitCycle(x, period, cycleAt)
			}
			if evidence < cycleAt+1 { // the search has its price
				period, lines[highest] = 0, line{}
			}
		})
	}
	return period
}
