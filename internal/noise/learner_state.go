package noise

import "github.com/hdcd-go/hdcd/internal/snapshot"

// Transfer saves the learner's whole state, or loads it into a new learner with
// the same arguments. The order of the values is a stored format: see package
// snapshot before changing it.
func (l *Learner) Transfer(c *snapshot.Codec) {
	p := len(l.scalings)
	c.Int64(&l.seen)
	l.nextFit = c.Count(l.nextFit, keptRows(p))
	kept := c.Count(len(l.kept)/p, keptRows(p))
	l.kept = l.kept[:kept*p]
	c.Floats(l.kept)
	c.Require(l.nextFit == 0 && kept == 0 || int64(kept) == l.seen && kept < l.nextFit)

	fitted := l.seen >= int64(l.firstFit)
	if c.Version > 1 {
		fitted = len(l.tracks) > 0
		c.Bool(&fitted)
		c.Int(&l.alarms)
	}
	if !fitted {
		return // the rest comes from a fit
	}
	for j := range l.scalings {
		g := &l.scalings[j]
		c.Float(&g.origin, &g.unit, &g.weight)
	}
	l.common.transfer(c, p)
	if c.Loading() {
		l.tracks = make([]track, p+len(l.common.loadings))
	}
	for j := range l.tracks {
		l.tracks[j].transfer(c)
	}
	c.Bool(&l.wasLoud)
}

func (f *commonFactors) transfer(c *snapshot.Codec, p int) {
	count := c.Count(len(f.loadings), mostFactors)
	if count == 0 {
		return
	}
	if c.Loading() {
		f.loadings, f.own, f.wide, f.near = table(count, p), make([]float64, p), make([]float64, p), make([]float64, p)
	}
	for _, loadings := range f.loadings {
		c.Floats(loadings)
	}
	c.Floats(f.own)
	c.Floats(f.wide)
	c.Floats(f.near)
}

func (t *track) transfer(c *snapshot.Codec) {
	for _, k := range [...]*coefficients{&t.inUse, &t.estimated} {
		c.Float(&k.phi, &k.gamma, &k.tighten)
		c.Int(&k.persist)
	}
	c.Float(&t.floor, &t.count, &t.meanX, &t.meanY, &t.xx, &t.xy, &t.squares, &t.freedom, &t.previous, &t.expected)
	c.Float(&t.latest, &t.memory, &t.memorySquares, &t.memoryProducts, &t.outliers, &t.runLeast)
	c.Int(&t.run)
	if c.Version == 1 {
		t.weight = t.count
		return
	}
	c.Float(&t.weight)
	c.Bool(&t.restarted)
	c.Int(&t.training)
}
