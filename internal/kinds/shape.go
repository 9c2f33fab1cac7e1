package kinds

// A form is one way for a series to leave a line.
type form uint8

const (
	hinge    form = iota // the slope changes: row from is the first to leave the old line
	ramp                 // the level moves evenly in the rows from to to−1, which for one row is a step
	parabola             // the slope changes all the time
)

// A shape is a form in its place.
type shape struct {
	form     form
	from, to int
}

func bendAt(row int) shape { return shape{form: hinge, from: row} }
func stepAt(row int) shape { return shape{ramp, row, row + 1} }

// mean is that of the shape over the rows from start to end−1, in a window that begins at origin.
func (s shape) mean(origin, start, end int) float64 {
	// risen is the sum of max(0, t − row + 1) over those rows.
	risen := func(row int) float64 {
		first, last := float64(max(start, row)-row+1), float64(end-row)
		if last < first {
			return 0
		}
		return (first + last) * (last - first + 1) / 2
	}
	rows := float64(end - start)
	switch s.form {
	case hinge:
		return risen(s.from) / rows
	case ramp:
		return (risen(s.from) - risen(s.to)) / rows
	}
	return square(float64(start+end-1-2*origin)/2) + (square(rows)-1)/12
}

// A grid cuts the rows from start to end−1 into blocks.
type grid struct {
	*basis
	start, end int
}

func (g grid) edge(block int) int {
	return g.start + int(int64(g.end-g.start)*int64(block)/int64(g.blocks))
}

// A regressor is a shape on a grid, transformed.
type regressor struct {
	grid         grid
	shape        shape
	edges        [mostBlocks + 1]int
	coefficients vector
	// Its products with itself and with the grid's line.
	own, withLine byNoise
}

// regressors keeps the last ones made, since most series share their grid.
type regressors struct{ line, other regressor }

func (r *regressors) lineOn(g grid) *regressor {
	if r.line.grid != g {
		r.line.set(g, bendAt(g.start))
	}
	return &r.line
}

func (r *regressors) on(g grid, s shape) *regressor {
	if o := &r.other; o.grid != g || o.shape != s {
		o.set(g, s)
		g.products(&o.withLine, &o.coefficients, &r.lineOn(g).coefficients)
	}
	return &r.other
}

func (r *regressor) set(g grid, s shape) {
	var means vector
	if r.grid != g {
		for i := range g.blocks + 1 {
			r.edges[i] = g.edge(i)
		}
	}
	for i := range g.blocks {
		means[i] = s.mean(g.start, r.edges[i], r.edges[i+1])
	}
	r.grid, r.shape = g, s
	g.transform(&r.coefficients, &means)
	g.products(&r.own, &r.coefficients, &r.coefficients)
}
