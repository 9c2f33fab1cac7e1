package live

import "slices"

// A plan is work that is done a little at a time, so that no one row waits for it. Its
// costs are nominal nanoseconds, so the row at which it ends depends only on the data.
type plan struct {
	stages []stage // the first is in hand
	added  int     // by the item in hand
	credit float64
}

// A stage is count items of one cost.
type stage struct {
	done, count int
	cost        float64
	do          func(i int)
}

// each adds a stage. Those that an item adds come next, in their order.
func (p *plan) each(count int, cost float64, do func(i int)) {
	p.stages = slices.Insert(p.stages, p.added, stage{0, count, cost, do})
	p.added++
}

// then adds a step that costs next to nothing.
func (p *plan) then(do func()) { p.each(1, 0, func(int) { do() }) }

// advance works for so much more, and reports whether all is done.
func (p *plan) advance(credit float64) bool {
	for p.credit += credit; len(p.stages) > 0 && p.credit > 0; {
		s := p.stages[0]
		p.stages[0].done++
		if s.done+1 >= s.count {
			p.stages = p.stages[1:]
		}
		if s.done < s.count {
			p.added, p.credit = 0, p.credit-s.cost
			s.do(s.done)
		}
	}
	return len(p.stages) == 0
}
