package live

import (
	"maps"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// Transfer saves the whole model, or loads it into a new one with the same arguments.
// The order of the values is a stored format: see package snapshot before changing it.
func (m *Model) Transfer(c *snapshot.Codec) {
	if c.Version == 1 {
		m.migrate(c)
		return
	}
	p := m.kept.p
	most := max(m.options.capacity(p), firstVersionRows)
	c.Int64(&m.rows)
	c.Int(&m.alarms)
	m.kept.transfer(c, most)
	m.due, m.since = c.Count(m.due, most), c.Count(m.since, m.kept.count())
	if !c.Require(m.rows >= int64(m.kept.count())) || !present(c, m.filter != nil) {
		c.Require(m.due > m.kept.count())
		return
	}
	if c.Loading() {
		m.filter = newFilter(p)
	}
	m.filter.transfer(c)
	m.transferNewcomers(c)
	m.transferFit(c)
}

func present(c *snapshot.Codec, is bool) bool {
	c.Bool(&is)
	return is
}

// transferList takes a length, and then each item. A damaged length costs no more memory than the file holds.
func transferList[T any](c *snapshot.Codec, list *[]T, most int, item func(*T)) {
	for i := range c.Count(len(*list), most) {
		if !c.Require(true) {
			return
		}
		if c.Loading() {
			*list = append((*list)[:i], *new(T))
		}
		item(&(*list)[i])
	}
}

func transferFloats(c *snapshot.Codec, list *[]float64, most int) {
	transferList(c, list, most, func(v *float64) { c.Float(v) })
}

func transferSingles(c *snapshot.Codec, values ...*float32) {
	for _, v := range values {
		wide := float64(*v)
		c.Float(&wide)
		*v = float32(wide)
	}
}

func (k *keptRows) transfer(c *snapshot.Codec, most int) {
	c.Int64(&k.first)
	transferFloats(c, &k.values, most*k.p)
	c.Require(k.first >= 0 && len(k.values)%k.p == 0)
}

func (m *Model) transferNewcomers(c *snapshot.Codec) {
	series := slices.Sorted(maps.Keys(m.newcomers))
	transferList(c, &series, m.kept.p, func(j *int) {
		*j = c.Count(*j, m.kept.p-1)
		if c.Loading() {
			m.newcomers[*j] = &newcomer{keptRows: keptRows{p: 1}}
		}
		m.newcomers[*j].transfer(c, math.MaxInt32)
		c.Int(&m.newcomers[*j].observed)
	})
	m.listUntracked()
}

// transferFit stores only the order of a fit in hand. Loading does its work again.
func (m *Model) transferFit(c *snapshot.Codec) {
	if !present(c, m.fit != nil) {
		c.Require(m.due == 0 || m.due > m.kept.count())
		return
	}
	var o order
	if !c.Loading() {
		o = m.fit.order
	}
	o.rows, o.since = c.Count(o.rows, m.kept.count()), m.since
	c.Bool(&o.urgent)
	transferList(c, &o.suspects, cycleSample, func(j *int) { *j = c.Count(*j, m.kept.p-1) })
	if c.Loading() && c.Require(o.since < o.rows && o.rows <= m.due) {
		m.fit = newFit(&m.kept, m.filter, o, m.options)
		for rows := m.due; rows <= m.kept.count(); rows++ {
			m.fit.advance(m.credit(rows), rows)
		}
	}
}

func (f *filter) transfer(c *snapshot.Codec) {
	c.Int(&f.rows, &f.periodRows)
	c.Bool(&f.wasLoud)
	transferList(c, &f.periods, math.MaxInt8, func(period *float64) { transferPeriod(c, period) })
	c.Floats(f.origin)
	c.Floats(f.scale)
	for j, values := range f.examined {
		f.examined[j] = int32(c.Count(int(values), math.MaxInt32))
	}
	column := -1
	transferList(c, &f.readers, f.p, func(r *reader) {
		r.transfer(c, f.p)
		c.Require(r.column > column)
		column = r.column
	})
	transferList(c, &f.repeats, f.p, func(r *repeat) {
		r.column, r.original = c.Count(r.column, f.p-1), c.Count(r.original, f.p-1)
		c.Float(&r.offset, &r.slope, &r.slack, &r.echo)
	})
	transferFloats(c, &f.weights, f.p)
	c.Require(f.weights == nil || len(f.weights) == f.p)
	f.common.transfer(c, f.p)
	for j := range f.width() {
		f.at(j).transfer(c)
	}
}

func transferPeriod(c *snapshot.Codec, period *float64) {
	c.Float(period)
	c.Require(*period >= 1 && *period <= math.MaxInt32)
}

func (r *reader) transfer(c *snapshot.Codec, p int) {
	r.column, r.traits = c.Count(r.column, p-1), storedTraits(c, r.traits)
	c.Float(&r.last)
	c.Int64(&r.lastRow)
	transferList(c, &r.cycles, math.MaxInt8, func(y *cycle) {
		transferPeriod(c, &y.period)
		c.Float(&y.seen)
		transferFloats(c, &y.profile, math.MaxInt32)
		c.Require(len(y.profile) > 0)
	})
}

// storedTraits names the traits one by one, so that package model may renumber them.
func storedTraits(c *snapshot.Codec, traits model.Traits) (stored model.Traits) {
	for _, trait := range [...]model.Traits{model.Counter, model.Held, model.Flag, model.Stuck, model.Relative, model.Season} {
		if present(c, traits&trait != 0) {
			stored |= trait
		}
	}
	return stored
}

func (f *factors) transfer(c *snapshot.Codec, p int) {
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

func (t track) transfer(c *snapshot.Codec) {
	for _, field := range fields(t.Block) {
		c.Float(&field[t.i])
	}
	c.Float(&t.shock, &t.tick)
	for _, r := range [...]*rules{&t.rules, &t.next.rules} {
		transferSingles(c, &r.limit, &r.jumpAt, &r.burst, &r.persist)
	}
	transferSingles(c, &t.next.phi, &t.next.beta, &t.next.follow, &t.next.gain, &t.forgotten, &t.up, &t.down, &t.shocks, &t.bursts, &t.runLeast)
	t.longestBurst = int16(c.Count(int(t.longestBurst), longestBurst))
	t.run = int16(c.Count(int(t.run)+longestRun, 2*longestRun) - longestRun)
	c.Bool(&t.restarted)
	c.Bool(&t.brief)
	c.Bool(&t.copied)
}
