package live

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/simd/forecast"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// firstVersionRows is the most rows that a state of version 1 kept.
const firstVersionRows = 512

// migrate loads a state of version 1. That had no readers, and in place of the slow
// average of a series it had one of the scores.
func (m *Model) migrate(c *snapshot.Codec) {
	p := m.kept.p
	most := max(128, min(firstVersionRows, 1<<22/p))
	c.Int64(&m.rows)
	nextFit, kept := c.Count(0, most), c.Count(0, most)
	m.kept.values = append(m.kept.values, make([]float64, kept*p)...)
	c.Floats(m.kept.values)
	if !c.Require(m.rows >= 0 && (nextFit == 0 && kept == 0 || int64(kept) == m.rows && kept < nextFit)) {
		return
	}
	firstFit := min(m.options.Train, most)
	if m.rows < int64(firstFit) {
		m.due = max(m.due, kept+1)
		return
	}
	f := newFilter(p)
	m.filter, m.due = f, nextFit
	f.rows, f.weights = max(firstFit, int(min(m.rows*2/3, int64(most)))), make([]float64, p)
	for j := range p {
		var unit float64
		c.Float(&f.origin[j], &unit, &f.weights[j])
		f.scale[j] = 1 / unit
	}
	f.common.transfer(c, p)
	for j := range f.width() {
		f.at(j).migrate(c)
	}
	c.Bool(&f.wasLoud)
	for j, origin := range f.origin {
		if math.IsNaN(origin) {
			f.drop(j)
		}
	}
	m.listUntracked()
}

func (t track) migrate(c *snapshot.Codec) {
	var inUse coefficients
	for _, k := range [...]*coefficients{&inUse, &t.next} {
		var phi, gamma, tighten float64
		c.Float(&phi, &gamma, &tighten)
		persist := c.Count(0, longestRun)
		// No shocks were counted, so none is yet taken for a jump.
		*k = coefficients{phi: float32(phi), beta: float32(gamma * (1 - phi)), gain: 1, rules: rules{float32(outlierAt - tighten), plainStep, 1, float32(persist)}}
	}
	var floor, expected, latest, memory, memorySquares, memoryProducts, outliers, runLeast float64
	var run int
	i := t.i
	c.Float(&floor, &t.Weight[i], &t.MeanX[i], &t.MeanY[i], &t.XX[i], &t.XY[i], &t.Squares[i], &t.Freedom[i], &t.Previous[i], &expected)
	c.Float(&latest, &memory, &memorySquares, &memoryProducts, &outliers, &runLeast)
	c.Int(&run)

	t.Floor[i], t.up, t.down = square(floor), float32(outliers/2), float32(outliers/2)
	t.run, t.runLeast = int16(max(-longestRun, min(run, longestRun))), float32(runLeast)
	if run != 0 {
		t.Previous[i] = expected
	}
	// The slow average gets sums that repeat its coefficient, and leave the other as it was.
	variance := t.variance()
	t.MeanS[i], t.Slow[i], t.Local[i] = t.MeanX[i], t.MeanX[i]+memory*math.Sqrt(variance), variance
	t.SS[i] = variance * memorySquares
	t.SY[i] = float64(t.next.beta) * t.SS[i]
	t.ScoreSquares[i] = max(0, t.Freedom[i]-warmUp)
	t.RecentSquares[i] = t.ScoreSquares[i] * forecast.RecentRate / (2 - forecast.RecentRate)
	t.MemorySquares[i] = t.ScoreSquares[i] * forecast.MemoryRate / (2 - forecast.MemoryRate)
	next := t.next
	t.next = inUse
	t.adopt()
	t.next = next
}
