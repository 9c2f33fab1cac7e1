package simd

import "math"

// accumulate is the portable loop. Fractions and knees are kept negative, since an
// int16 holds −1 in 15 bits and not 1.
func (a *chainArgs) accumulate(sums []Sums, panel *Panel, chains []Chain, group int) {
	for i := range chains {
		c := &chains[i]
		m := newMeasurer(c, a.knee)
		if c.Pooled > 0 {
			m.pool(sums[:c.Vectors], c, panel, a.unit2)
			sums = sums[c.Vectors:]
			continue
		}
		for r := range int(c.Repeats) {
			var totals [MaxVectors]Sums
			for first := 0; first < panel.Pairs; first += group {
				m.q = m.knees
				for j := first; j < min(first+group, panel.Pairs); j++ {
					m.addPair(c, panel.Values[j*panel.Stride+r*int(c.Advance):])
				}
				for v := range c.Vectors {
					totals[v].addGroup(&m.q[v])
				}
			}
			for v := range c.Vectors {
				if !a.add {
					sums[0] = Sums{}
				}
				for lane := range Lanes {
					sums[0].Squares[lane] += (totals[v].Squares[lane] - float32(m.knees[v][lane])*a.groups) * a.unit2
					sums[0].Hinges[lane] += totals[v].Hinges[lane] * a.unit4
				}
				sums = sums[1:]
			}
		}
	}
}

// A measurer is the portable loop's registers.
type measurer struct {
	tau      [Lanes]int16
	step     int16
	knees, q [MaxVectors][Lanes]int32
	lines    [Lanes]struct{ at, step Pair }
}

func newMeasurer(c *Chain, knee float32) (m measurer) {
	perRow := 1 / float32(c.Width) * math.MinInt16
	fraction := func(k float32) int16 { return int16(int32(math.RoundToEven(float64(k * perRow)))) }
	m.step = fraction(float32(max(1, Lanes*c.Spacing)))
	for lane := range Lanes {
		for v := range int(c.Vectors) {
			k, height := c.place(v, lane)
			if v == 0 {
				m.tau[lane] = fraction(k)
			}
			m.knees[v][lane] = int32(min(0, max(math.MinInt32, height*knee)))
		}
	}
	return m
}

func times(x, fraction int16) int16 { return int16((int32(x)*int32(fraction) + 1<<14) >> 15) }

// addPair adds to q the squares of one pair's cells.
func (m *measurer) addPair(c *Chain, run []Pair) {
	along, sliding := Lanes, 0
	if c.Spacing == 0 {
		along, sliding = 1, 1
	}
	for lane := range Lanes {
		start, end, line := &run[int(c.Start)+sliding*lane], &run[int(c.End)+sliding*lane], &m.lines[lane]
		fallA, fallB := start[0]-end[0], start[1]-end[1]
		line.at[0], line.at[1] = start[0]+times(fallA, m.tau[lane]), start[1]+times(fallB, m.tau[lane])
		line.step[0], line.step[1] = times(fallA, m.step), times(fallB, m.step)
	}
	for v := range int(c.Vectors) {
		q, cells := &m.q[v], (*[Lanes]Pair)(run[int(c.At)+v*along:])
		for lane := range Lanes {
			line := &m.lines[lane]
			a, b := int32(line.at[0]-cells[lane][0]), int32(line.at[1]-cells[lane][1])
			q[lane] += a*a + b*b
			line.at[0], line.at[1] = line.at[0]+line.step[0], line.at[1]+line.step[1]
		}
	}
}

func (m *measurer) pool(sums []Sums, c *Chain, panel *Panel, unit2 float32) {
	clear(sums)
	for r := range int(c.Pooled) {
		clear(m.q[:])
		for j := range panel.Pairs {
			m.addPair(c, panel.Values[j*panel.Stride+r*int(c.Advance):])
		}
		for v := range sums {
			for lane, q := range &m.q[v] {
				sums[v].Squares[lane] = max(sums[v].Squares[lane], float32(q)*unit2)
			}
		}
	}
}

// addGroup takes a group's q, less the knee.
func (s *Sums) addGroup(q *[Lanes]int32) {
	for lane, excess := range q {
		above := float32(excess &^ (excess >> 31))
		s.Squares[lane] += float32(excess)
		s.Hinges[lane] += above * above
	}
}
