package sparselik

import (
	"context"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// poisson is the model (18), with the randomised p-values (19).
type poisson struct {
	data    *engine.Workspace
	skipped []int
	table   *deviateTable
	busiest float64 // the largest mean of a series
	dice
}

func newPoisson(data *engine.Workspace, seed uint64) *poisson {
	_, p := data.Dims()
	return &poisson{data: data, table: sharedDeviateTable(), dice: newDice(seed, p)}
}

func (m *poisson) load(ctx context.Context, x engine.Matrix) (engine.Scaling, error) {
	scaling, err := m.data.LoadCounts(ctx, x)
	m.skipped, m.busiest = scaling.Skipped, 0
	for _, scale := range scaling.Scales {
		m.busiest = max(m.busiest, scale*scale)
	}
	return scaling, err
}

// counts gives the series' tallies in one window.
type counts struct{ kernels.CountTest }

func (m *poisson) countsIn(r *rows, w window, step int) (c counts) {
	c.Sums, c.Counts = r.of(w, step, 1)
	c.Left, c.Right = w.sides()
	c.Key, c.Keys = m.windowKey(w), m.seriesKeys
	return c
}

func (c *counts) tally(j int) (t tally) {
	t.left, t.right, t.leftRows, t.rightRows = c.Column(j)
	return t
}

func (m *poisson) logPValues(dst []float64, r *rows, w window, step int) int {
	c, oneSided := m.countsIn(r, w, step), 0
	for j := range dst {
		if t := c.tally(j); t.twoSided() {
			dst[j] = t.logP(uniform(c.Key, c.Keys[j]))
		} else {
			dst[j] = 0
			oneSided++
		}
	}
	return m.leaveOutSkipped(dst, oneSided)
}

// leaveOutSkipped clears the skipped series in each row of dst, and returns how
// many entries are informative.
func (m *poisson) leaveOutSkipped(dst []float64, oneSided int) int {
	if m.data.Gapped() {
		return len(dst) - oneSided // a skipped series then has no rows
	}
	informative := len(dst)
	for _, j := range m.skipped {
		for ; j < len(dst); j += len(m.seriesKeys) {
			dst[j] = 0
			informative--
		}
	}
	return informative
}

// dice give each series in each window a uniform number of its own. It is a
// hash, so it does not depend on the order in which windows are scored.
type dice struct {
	seed       uint64
	seriesKeys []uint32
}

func newDice(seed uint64, p int) dice {
	const sequence = 0x2545f4914f6cdd1d
	source := rand.NewPCG(seed, sequence)
	d := dice{source.Uint64(), make([]uint32, p)}
	for j := range d.seriesKeys {
		d.seriesKeys[j] = uint32(source.Uint64()) | 1
	}
	return d
}

func (d *dice) windowKey(w window) uint32 {
	key := d.seed + uint64(w.Start)*0x9e3779b97f4a7c15 + uint64(w.split)*0xd1b54a32d192ed03 + uint64(w.End)*0x8cb92ba72f3d8dd7
	key = (key ^ key>>32) * 0xbf58476d1ce4e5b9
	key = (key ^ key>>29) * 0x94d049bb133111eb
	return uint32(key>>32) | 1
}

// uniform returns a number strictly between 0 and 1. Multiplying by an odd key
// permutes the other keys, so a window's numbers are as independent as the
// series' keys, and a series' numbers as the windows' keys.
func uniform(windowKey, seriesKey uint32) float64 { return 0.5 + kernels.Jitter(windowKey, seriesKey) }
