package kinds

import (
	"math"
	"slices"
)

// A frame is one series in a window, ready to be fitted by generalised least squares.
type frame struct {
	grid
	coefficients vector // of the block means, less their chord
	chord, level float64
	// Under each noise: the slope of the best line, and the sum of squares that it leaves.
	slopes, left, lineSize byNoise
	floor                  float64 // under every such sum, for a series that is all but exact
	// The noises that are tried are those from first to last.
	first, last int
	// roughness has the energy of the second differences in each block.
	roughness vector
}

// A fit is a shape beside a line, under the noise that suits it best.
type fit struct {
	deviance float64 // −2 log likelihood, up to a constant of the frame
	noise    int
	size     float64 // the shape's coefficient
	slope    float64 // the line's
	variance float64 // the line's, were it alone
	// information is the reciprocal of the size's variance.
	information float64
}

// read takes the window of x around a row. It is cut short where the series is missing for
// long, and reports false if too little is left on either side.
func (w *worker) read(f *frame, s *series, x []float64, start, row, end int) bool {
	start, end = max(start, s.start), min(end, s.end)
	if row-start < shortestArm || end-row < shortestArm {
		return false
	}
	values := end - start
	if s.spacing > 1 {
		start, end, values = observedAround(x, start, row, end, max(3*int(s.spacing), (end-start)/longGapShare))
		if values < end-start {
			values = int(float64(values) / min(2, s.spacing)) // filling in must not make neighbouring blocks alike
		}
	}
	if values < fewestBlocks || float64(min(row-start, end-row)) < shortestArm*math.Floor(s.spacing) {
		return false
	}
	f.grid = grid{basisOf(min(mostBlocks, values/blockGrain*blockGrain)), start, end}
	x = x[start:end]
	if s.spacing > 1 {
		x = w.filled(x)
	}
	var means vector
	line := w.lineOn(f.grid)
	f.summarise(&means, x, line.edges[:])
	f.level = means[int(int64(row-start)*int64(f.blocks)/int64(end-start))]
	centre := func(block int) float64 { return float64(line.edges[block]+line.edges[block+1]) / 2 }
	origin, first := centre(0), means[0]
	f.chord = (means[f.blocks-1] - first) / (centre(f.blocks-1) - origin)
	for i := range f.blocks {
		means[i] -= first + float64(f.chord*(centre(i)-origin))
	}
	f.transform(&f.coefficients, &means)

	f.first, f.last, f.lineSize = 0, noises-1, line.own
	f.products(&f.left, &f.coefficients, &f.coefficients)
	f.products(&f.slopes, &f.coefficients, &line.coefficients)
	for noise, product := range f.slopes[:noises] {
		f.slopes[noise] = product / line.own[noise]
		f.left[noise] -= float64(product * f.slopes[noise])
	}
	const rounding = 1e-10
	f.floor = f.tolls[0] * (rounding*f.left[0] + square(leastNoise*s.noise*float64(f.blocks))/float64(end-start))
	return true
}

// summarise writes the block means of x, which is the frame's rows, and sets the roughness.
func (f *frame) summarise(means *vector, x []float64, edges []int) {
	previous, rise := x[0], x[1]-x[0]
	previous -= rise
	for i, start := 0, 0; i < f.blocks; i++ {
		end := edges[i+1] - f.start
		var sum, energy float64
		for _, v := range x[start:end] {
			sum, energy = sum+v, energy+square(v-previous-rise)
			previous, rise = v, v-previous
		}
		share := 1 / float64(end-start)
		means[i], f.roughness[i], start = sum*share, energy*share, end
	}
}

// observedAround returns the stretch around a row that has no gap of more than so many rows,
// from its first value to its last, and how many values it holds.
func observedAround(x []float64, start, row, end, longest int) (first, last, values int) {
	first, last = row, row
	for t := row - 1; t >= start && first-t <= longest; t-- {
		if !math.IsNaN(x[t]) {
			first, values = t, values+1
		}
	}
	for t := row; t < end && t-last < longest; t++ {
		if !math.IsNaN(x[t]) {
			last, values = t+1, values+1
		}
	}
	return first, last, values
}

// filled returns a copy of x, which starts and ends with a value, with a line across each gap.
func (w *worker) filled(x []float64) []float64 {
	w.values = append(w.values[:0], x...)
	last := 0
	for t, v := range x {
		if math.IsNaN(v) {
			continue
		}
		for gap := last + 1; gap < t; gap++ {
			w.values[gap] = x[last] + (v-x[last])*float64(gap-last)/float64(t-last)
		}
		last = t
	}
	return w.values
}

func (f *frame) deviance(tolled float64) float64 { return f.freedom() * math.Log(max(tolled, f.floor)) }

// straight returns the deviance of a line alone, and the noise that suits that best.
func (f *frame) straight() (deviance float64, best int) {
	for noise, left := range f.left[:noises] {
		if left*f.tolls[noise] < f.left[best]*f.tolls[best] {
			best = noise
		}
	}
	return f.deviance(f.left[best] * f.tolls[best]), best
}

func (w *worker) fit(f *frame, s shape) (best fit) {
	r := w.on(f.grid, s)
	var products byNoise
	f.products(&products, &f.coefficients, &r.coefficients)
	least := math.Inf(1)
	for noise := f.first; noise <= f.last; noise++ {
		// A shape that lies outside the window is a line there, and adds nothing.
		const rounding = 1e-11
		along := r.withLine[noise] / f.lineSize[noise]
		product, own := products[noise]-float64(f.slopes[noise]*r.withLine[noise]), r.own[noise]-float64(along*r.withLine[noise])
		size := 0.0
		if own > rounding*r.own[noise] {
			size = product / own
		}
		left := f.left[noise] - float64(size*product)
		if tolled := left * f.tolls[noise]; tolled < least {
			variance := max(left, f.floor/f.tolls[noise]) / f.freedom()
			least, best = tolled, fit{0, noise, size, f.chord + f.slopes[noise] - float64(size*along), variance / f.lineSize[noise], own / variance}
		}
	}
	best.deviance = f.deviance(least)
	return best
}

// loudness is how many times the noise on the louder side of a row exceeds that of the
// whole window, in variance. A bend rests on its shorter side, which may be the louder.
func (f *frame) loudness(row int) float64 {
	split := max(1, min(int(int64(row-f.start)*int64(f.blocks)/int64(f.end-f.start)), f.blocks-1))
	var sides [2]float64
	for i, energy := range f.roughness[:f.blocks] {
		sides[count(i >= split)] += energy
	}
	whole := (sides[0] + sides[1]) / float64(f.blocks)
	if whole == 0 {
		return 1
	}
	return max(1, max(sides[0]/float64(split), sides[1]/float64(f.blocks-split))/whole/evenLoudness)
}

// A group is the frames of the series that are fitted together.
type group struct {
	*worker
	frames []frame
}

func (g group) straight() (deviance float64) {
	for i := range g.frames {
		own, _ := g.frames[i].straight()
		deviance += own
	}
	return deviance
}

func (g group) deviance(s shape) (deviance float64) {
	for i := range g.frames {
		deviance += g.fit(&g.frames[i], s).deviance
	}
	return deviance
}

// under returns the group with each series' noise held at what suits a shape.
func (g group) under(s shape) group {
	g.held = append(g.held[:0], g.frames...)
	for i := range g.held {
		f := &g.held[i]
		f.first = g.fit(f, s).noise
		f.last = f.first
	}
	return group{g.worker, slices.Clip(g.held)}
}

// climb returns the row from low to high, near a first guess, at which a cost is least. Its steps
// halve from the given one.
func climb(row, step, low, high int, cost func(row int) float64) (int, float64) {
	row = max(low, min(row, high))
	least := cost(row)
	for step = max(1, step); step > 0; step /= 2 {
		for _, move := range [2]int{step, -step} {
			from := row
			for next := row + move; low <= next && next <= high; next += move {
				c := cost(next)
				if c >= least {
					break
				}
				row, least = next, c
			}
			if row != from {
				break
			}
		}
	}
	return row, least
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
