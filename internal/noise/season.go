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
		y := slices.Clone(s.stretch(&w.lent, suspects[i], 0, min(s.n, mostRows)))
		if f.smoothness > -sharpSteps { // or else they are steps, however regular
			f.addLevels(y, 0, 1)
		}
		periods[i] = w.period(y)
	})
	for i, period := range periods {
		if period > 0 {
			seasons = append(seasons, Season{suspects[i], period})
		}
	}
	return seasons
}

// period is the longest cycle, seen at least four times, whose power towers over
// that of the frequencies on both sides. It is 0 if there is none.
func (w *scratch) period(y []float64) float64 {
	n := len(y)
	sum, count := observedSum(y)
	padded := make([]float64, 2<<bits.Len(uint(n-1)))
	for t, v := range y {
		padded[t] = orElse(v-sum/count, 0) * square(math.Sin(math.Pi*(float64(t)+0.5)/float64(n)))
	}
	spectrum := fourier.NewFFT(len(padded)).Coefficients(nil, padded)
	power := make([]float64, len(spectrum))
	for k, c := range spectrum {
		power[k] = square(real(c)) + square(imag(c))
	}
	perCycle := float64(len(padded)) / float64(n)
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
			return float64(len(padded)) / peak
		}
	}
	return 0
}
