package ocd

import "github.com/hdcd-go/hdcd/internal/snapshot"

// transfer leaves out the screen's bounds and older prefix sums, which change no
// result.
func (m *multiscale) transfer(c *snapshot.Codec) {
	m.history.transfer(c, 1)
	c.Float(&m.diagonal)
	m.transferTails(c)
	m.transferPairs(c)
}

// transferTails takes the live tails, oldest first.
func (m *multiscale) transferTails(c *snapshot.Codec) {
	for i := range c.Count(len(m.tails.live), len(m.tailOf)) {
		if c.Loading() {
			m.tails.open(0, nil)
		}
		t := &m.tails.slots[m.tails.live[i]]
		c.Int64(&t.start)
		if !c.Require(t.start >= 0 && t.start < m.history.rows) {
			return
		}
		t.spanFrom = t.start
		if m.prime {
			t.spanFrom = m.windowStart(t)
		}
		for which := range len(t.sums) / m.history.width {
			c.Floats(m.vector(t, which)[:m.p])
		}
	}
}

// transferPairs takes each pair's walk and the number of its tail, which is 1 for
// the oldest and 0 for an empty one.
func (m *multiscale) transferPairs(c *snapshot.Codec) {
	numberOf := make([]int, len(m.tails.slots))
	for i, slot := range m.tails.live {
		numberOf[slot] = i + 1
	}
	perScale := 2 * m.history.width
	for pair := range m.tailOf {
		if pair%m.history.width >= m.p {
			continue
		}
		c.Float(&m.walks[pair])
		number := c.Count(numberOf[m.tailOf[pair]], len(m.tails.live))
		if c.Require((number > 0) == (m.walks[pair] > 0)) && c.Loading() && number > 0 {
			m.tailOf[pair] = m.tails.live[number-1]
			m.tails.owners[m.tailOf[pair]]++
			scale, bit := pair/perScale, pair%perScale
			m.active[scale*len(m.latest)+bit/64] |= 1 << (bit % 64)
		}
	}
}
