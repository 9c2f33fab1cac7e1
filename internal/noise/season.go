package noise

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"
)

// findSeasons examines the series whose variance depends on the time scale, or
// a bounded sample of them, since only a warning hangs on it.
func (s *stage) findSeasons() (seasons []Season) {
	const mostExamined = 64
	suspects := thinned(s.where(func(f *fit) bool { return f.kind == noisy && (f.uneven || f.wanders) }), mostExamined)
	periods := make([]float64, len(suspects))
	s.each(len(suspects), func(w *scratch, i int) {
		const mostRows = 1 << 13
		f := &s.fits[suspects[i]]
		y := sized(&w.first, min(s.n, mostRows))
		copy(y, s.stretch(&w.lent, suspects[i], 0, len(y)))
		if f.smoothness > -sharpSteps { // or else they are steps, however regular
			f.addLevels(y, 0, 1)
		}
		if w.periodogram == nil || len(w.periodogram.taper) != len(y) {
			w.periodogram = newPeriodogram(len(y))
		}
		periods[i] = w.periodogram.period(y)
	})
	for i, period := range periods {
		if period > 0 {
			seasons = append(seasons, Season{suspects[i], period})
		}
	}
	return seasons
}

// A periodogram is the plan and the buffers for series of one length.
type periodogram struct {
	fft                  *fourier.FFT
	taper, padded, power []float64
	spectrum             []complex128
}

func newPeriodogram(n int) *periodogram {
	size := 2 << bits.Len(uint(n-1))
	g := &periodogram{
		fft: fourier.NewFFT(size), taper: make([]float64, n), padded: make([]float64, size),
		power: make([]float64, size/2+1), spectrum: make([]complex128, size/2+1),
	}
	for t := range g.taper {
		g.taper[t] = square(math.Sin(math.Pi * (float64(t) + 0.5) / float64(n)))
	}
	return g
}

// of returns the power of y at each frequency.
func (g *periodogram) of(y []float64) []float64 {
	sum, count := observedSum(y)
	for t, v := range y {
		g.padded[t] = orElse(v-sum/count, 0) * g.taper[t]
	}
	for k, c := range g.fft.Coefficients(g.spectrum, g.padded) {
		g.power[k] = square(real(c)) + square(imag(c))
	}
	return g.power
}

// period is the longest cycle, seen at least four times, whose power towers over
// that of the frequencies on both sides. It is 0 if there is none.
func (g *periodogram) period(y []float64) float64 {
	power, padded := g.of(y), float64(len(g.padded))
	perCycle := padded / float64(len(y))
	lobe, reach := int(2*perCycle), int(24*perCycle)
	least := 0.03 * total(power) / perCycle
	for k := int(3.8 * perCycle); k < len(power); k++ {
		if power[k] < least || power[k] < slices.Max(power[k-lobe:min(k+lobe, len(power))]) {
			continue
		}
		background := middle(power[max(1, k-reach) : k-lobe+1])
		if k+lobe < len(power) {
			background = max(background, middle(power[k+lobe:min(k+reach, len(power))]))
		}
		if power[k] > 30*background {
			peak := float64(k)
			if k+1 < len(power) { // the top of a parabola through the neighbours
				peak += orElse((power[k+1]-power[k-1])/(2*(2*power[k]-power[k-1]-power[k+1])), 0)
			}
			return padded / peak
		}
	}
	return 0
}
