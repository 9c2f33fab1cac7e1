package live

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// A search holds what a replay has shown of how the series move together.
type search struct {
	series      []int // a sample
	quick, slow view
	slowFactors int
}

// A view is the sample's scores in the last rows of a replay, summed over blocks of them.
type view struct {
	first, block int
	sums         [][]float64
}

// searchedSeries grows with p, since among many series a fainter factor matters.
func searchedSeries(p int) int { return min(p, max(mostPaired, min(p/16, 8*mostPaired))) }

func (s *search) begin(p, rows int) {
	s.series = spaced(searchedSeries(p), p)
	for v, block := range map[*view]int{&s.quick: 1, &s.slow: max(slowBlock, rows/settledRows)} {
		count := min(rows/block, settledRows)
		v.first, v.block = rows-count*block, block
		if v.sums == nil {
			v.sums = table(count, len(s.series))
		}
	}
}

func (s *search) note(t int, scores []float64) {
	for _, v := range [...]*view{&s.quick, &s.slow} {
		if t < v.first {
			continue
		}
		sums := v.sums[(t-v.first)/v.block]
		if (t-v.first)%v.block == 0 {
			clear(sums)
		}
		for i, j := range s.series {
			sums[i] += clamp(orZero(scores[j]), outlierAt)
		}
	}
}

// addFactors adds one if any shows, from row to row or else over blocks of rows, and then looks again.
func (f *fit) addFactors() {
	if len(f.common.loadings) >= min(mostFactors, f.p-1, f.length()/rowsPerFactor) {
		return
	}
	f.seek(&f.search.quick, func() {
		if f.search.slowFactors < mostSlowFactors && len(f.search.slow.sums) >= rowsPerFactor {
			f.search.slowFactors++
			f.seek(&f.search.slow, func() {})
		}
	})
}

// seek looks, by the power method, for a direction in which a view varies more than
// independent series could. It leaves the view as it is.
func (f *fit) seek(v *view, otherwise func()) {
	const rounds, firstLook, secondLook, hopeless = 24, 5, 12, 0.75
	rows, width, series := v.sums, len(f.search.series), 0
	for _, j := range f.search.series {
		if f.at(j).hasNoise() {
			series++
		}
	}
	edge := square(math.Sqrt(float64(series)) + math.Sqrt(float64(len(rows))) + edgeSlack)
	scales, weights := f.balance(rows)
	direction, next, path := make([]float64, width), make([]float64, width), make([]float64, len(rows))
	rng, found := rand.New(rand.NewPCG(1, 2)), true
	for i := range next {
		next[i] = rng.NormFloat64()
	}
	var round func(k int)
	round = func(k int) {
		size := math.Sqrt(kernels.Dot(next, next))
		found = size > 0 && (k <= firstLook || size > hopeless*edge) && (k <= secondLook || size > edge)
		if !found || k == rounds {
			return
		}
		floats.MulTo(direction, next, scales)
		floats.Scale(1/size, direction)
		clear(next)
		f.each(len(rows), float64(width)/2, func(t int) {
			path[t] = weights[t] * kernels.Dot(rows[t], direction)
			kernels.AddScaled(next, path[t], rows[t])
		})
		f.then(func() {
			floats.Mul(next, scales)
			round(k + 1)
		})
	}
	f.then(func() { round(0) })
	f.then(func() {
		if found {
			f.addFactor(v, path)
		} else {
			otherwise()
		}
	})
}

// balance plans scales that standardise the columns, and weights for the squares of the
// longest rows, so that one change or one wild row cannot pass for a factor.
func (f *fit) balance(rows [][]float64) (scales, weights []float64) {
	scales, weights = make([]float64, len(rows[0])), make([]float64, len(rows))
	f.each(len(rows), float64(len(scales)), func(t int) {
		for i, v := range rows[t] {
			scales[i] += square(v)
		}
	})
	f.then(func() {
		for i, squares := range scales {
			scales[i] = math.Sqrt(float64(len(rows)) / max(squares, 1))
		}
	})
	f.each(len(rows), float64(len(scales)), func(t int) {
		for i, v := range rows[t] {
			weights[t] += square(v * scales[i])
		}
	})
	f.then(func() {
		limit := slices.Sorted(slices.Values(weights))[len(rows)*7/8]
		for t, energy := range weights {
			weights[t] = orZero(limit / max(energy, limit))
		}
	})
	return scales, weights
}

// addFactor regresses every series on a factor's path through a view, and fits all again.
func (f *fit) addFactor(v *view, path []float64) {
	direction := make([]float64, f.p)
	f.replay(true, func(t int, scores []float64) {
		if t >= v.first {
			weight := path[(t-v.first)/v.block]
			for j, z := range scores {
				direction[j] += float64(weight * clamp(orZero(z), outlierAt))
			}
		}
	})
	f.then(func() {
		for j := range direction {
			direction[j] *= math.Sqrt(f.at(j).variance())
		}
		if f.common.add(direction) {
			f.startParts()
			f.fitTracks()
			f.then(f.addFactors)
		}
	})
}

// startParts guesses again at each factor, and at what they leave of each series.
func (f *fit) startParts() {
	c := &f.common
	paths := table(len(c.loadings), f.length())
	c.near = slices.Clone(c.wide)
	f.rewind()
	f.each(f.length(), f.rowCost(), func(t int) {
		f.split(f.kept.row(f.first+t), f.kept.first+int64(f.first+t))
		for k, path := range paths {
			path[t] = f.parts[f.p+k]
		}
	})
	f.each(f.width(), float64(startCost*f.length()), func(j int) {
		var x []float64
		if j >= f.p {
			x = paths[j-f.p]
		} else {
			x = f.measure(j)
			for t, v := range x {
				x[t] = clamp((v-f.origin[j])*f.scale[j], farthest)
			}
			for k, path := range paths {
				kernels.AddScaled(x, -c.loadings[k][j], path)
			}
		}
		x = f.observed(x)
		if len(x) < warmUp {
			f.starts[j].deviation = float32(math.NaN())
			return
		}
		guess, tick := f.guess(x), f.starts[j].tick
		f.starts[j] = guess.start(0, 1)
		f.starts[j].tick = tick
		if j < f.p {
			c.near[j] = guess.reach(nearAt, 1, max(float64(tick)/2, leastOwnNoise))
		}
	})
}

// discountTwins lets series that are still clearly correlated, as two sensors on one
// pipe are, count as one. So small a group does not show as a factor.
func (f *fit) discountTwins() {
	if f.p > mostPaired {
		return
	}
	rows := f.search.quick.sums
	n := float64(len(rows))
	columns, norms, redundancy := table(f.p, len(rows)), make([]float64, f.p), make([]float64, f.p)
	chance := (4*math.Log(float64(f.p)) + 8) / n
	f.each(f.p, n*(2+float64(f.p)/16), func(j int) {
		for t, row := range rows {
			columns[j][t] = row[j]
		}
		norms[j] = kernels.Dot(columns[j], columns[j])
		for i, other := range columns[:j] {
			if shared := square(kernels.Dot(columns[j], other)) / (norms[i] * norms[j]); shared > chance {
				// Copies that a factor has taken up already share one series' variance.
				shared *= min(1, 2*norms[i]/n) * min(1, 2*norms[j]/n)
				redundancy[i], redundancy[j] = redundancy[i]+shared, redundancy[j]+shared
			}
		}
	})
	f.each(f.p, 1, func(j int) { f.discount(j, redundancy[j]) })
}

func (f *fit) discount(j int, redundancy float64) {
	if redundancy == 0 {
		return
	}
	if f.weights == nil {
		f.weights = filled(f.p, 1)
	}
	f.weights[j] = 1 / math.Sqrt(1+redundancy)
}
