package kinds

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A search finds the bends of a panel.
type search struct {
	model   *model.Model
	panel   *panel.Panel
	n       int
	logRate float64
	series  []series
	judged  []int    // the series that have a say: those with values, but no copies
	shared  []*event // in order
	workers []worker
	parts   []part // of each series, in the bend last weighed
	frames  []frame
}

// bytesPerSeries covers a series, its part, and its proposals.
const bytesPerSeries = 384

// Bends finds the changes in slope in n rows of p modelled series, with about the given chance of
// a false one. steps are the changes in the mean. It returns the bends in order, and for each step
// whether they explain it away.
func Bends(ctx context.Context, m *model.Model, n, p int, steps []Step, rate float64) (bends []Bend, explained []bool, err error) {
	const vectors = 5
	held, err := m.Reopen(ctx, "finding changes in slope", store.Need{Shared: bytesPerSeries * int64(p), PerThread: store.Bytes(vectors, n)})
	if err != nil {
		return nil, nil, err
	}
	defer held.Close()
	defer m.Idle()
	s := &search{model: m, panel: held, n: n, logRate: math.Log(rate), series: make([]series, p), workers: make([]worker, held.Workers())}
	held.Load(func(worker, j int, x []float64) {
		if m.Reread(worker, j, x) {
			s.workers[worker].clean(&s.series[j], x, m.Summary(j).Traits)
		}
	})
	for j, one := range s.series {
		if one.end > one.start && !one.isCopy {
			s.judged = append(s.judged, j)
		}
	}
	if len(s.judged) == 0 {
		return nil, make([]bool, len(steps)), held.Err()
	}
	doubted, trials := s.placeSteps(steps)
	bends = s.describe(s.eliminate(append(trials, s.propose()...)))
	explained = make([]bool, len(steps))
	for _, k := range doubted {
		explained[k] = s.isExplained(steps[k], bends)
	}
	return bends, explained, held.Err()
}

// propose scans every series, and puts what it finds on trial.
func (s *search) propose() (trials []*event) {
	rungs, windows := ladderFor(s.n).rungs()
	own, bar := make([][]proposal, len(s.series)), proposeAt+2*math.Log(float64(len(s.judged)))
	s.panel.Visit(s.judged, func(worker, j int, x []float64) {
		w := &s.workers[worker]
		if w.totals == nil {
			w.totals = make([]cell, windows)
		}
		var cuts []int
		for _, e := range slices.Concat(s.shared, s.series[j].events) {
			if e.isStep {
				cuts = append(cuts, e.row)
			}
		}
		own[j] = w.scan(rungs, &s.series[j], x, cuts, bar)
	})
	totals := make([]cell, windows)
	for i := range s.workers {
		for k, c := range s.workers[i].totals {
			totals[k] = cell{totals[k].sum + c.sum, totals[k].series + c.series}
		}
	}
	joint := s.workers[0].proposeJointly(rungs, totals)
	for _, p := range joint {
		trials = append(trials, &event{row: p.row, series: everyone})
	}
	for j, found := range own {
		for _, p := range found {
			// A bend that many series show is tried once, for all of them.
			if !slices.ContainsFunc(joint, func(o proposal) bool { return o.block <= p.block && max(o.row-p.row, p.row-o.row) <= p.block }) {
				trials = append(trials, &event{row: p.row, series: j})
			}
		}
	}
	return trials
}

// eliminate drops the bends that do not stand, the weakest first, so that each of the others is
// judged again with more room. It returns those that are left.
func (s *search) eliminate(trials []*event) []*event {
	for _, e := range trials {
		s.add(e)
	}
	// Bends that stand may move, and so give their neighbours other bounds. That soon settles.
	const mostQuietRounds = 2
	for quiet := 0; quiet < mostQuietRounds && s.panel.Err() == nil; quiet++ {
		for _, e := range trials {
			if !e.judged || e.bounds != s.boundsOf(e) {
				s.try(e)
			}
		}
		slices.SortStableFunc(trials, func(a, b *event) int { return cmp.Compare(b.logChance, a.logChance) })
		// Whether a bend has just been given more room, which it is yet to be judged in.
		before := make([][2]int, len(trials))
		for i, e := range trials {
			before[i] = s.boundsOf(e)
		}
		kept, freed := trials[:0], map[int]bool{}
		for i, e := range trials {
			if e.stands || s.boundsOf(e) != before[i] || e.series == everyone && s.wasFreed(e, freed) {
				kept = append(kept, e)
				continue
			}
			s.remove(e)
			freed[e.row], quiet = freed[e.row] || e.series != everyone, -1
		}
		trials = kept
		for _, e := range trials {
			e.judged = e.judged && !(e.series == everyone && s.wasFreed(e, freed))
		}
	}
	return slices.DeleteFunc(trials, func(e *event) bool { return !e.stands })
}

// wasFreed reports whether a series has lost a bend of its own, at one of some rows, in the window of a shared one.
func (s *search) wasFreed(e *event, rows map[int]bool) bool {
	for row, own := range rows {
		if own && e.window[0] <= row && row < e.window[1] {
			return true
		}
	}
	return false
}

// try judges a bend between its neighbours, and moves it to its best row.
func (s *search) try(e *event) {
	e.judged, e.bounds, e.stands = true, s.boundsOf(e), false
	clearest := s.weigh(e)
	// A proposal is only near its bend, so it has at first some of the evidence.
	const hopeful = 0.25
	if places := s.logPlaces(e); len(clearest) == 0 || places-e.logChance < hopeful*(places-s.logRate) {
		return
	}
	g := s.groupOf(clearest, e.window, e.row)
	row, _ := g.under(bendAt(e.row)).bestBend(e.row, e.window)
	if row != e.row {
		s.remove(e)
		e.row = row
		s.add(e)
		g = s.groupOf(s.weigh(e), e.window, e.row)
	}
	e.stands = e.logChance < s.logRate && len(g.frames) > 0 && g.beatsRivals(e.row)
	if e.stands {
		e.confidence = g.under(bendAt(e.row)).interval(e.row, e.window)
	}
}

// weigh sets a bend's window and chance, and returns the series that show it best.
func (s *search) weigh(e *event) (clearest []int) {
	e.window = windowAt(e.row, e.bounds)
	if e.series != everyone {
		s.measure([]int{e.series}, e)
		e.logChance = s.logPlaces(e) - surpriseAlone(s.parts[e.series].evidence, len(s.judged))
		return []int{e.series}
	}
	clear(s.parts)
	s.measure(s.judged, e)
	most, sparsity := surprise(s.parts)
	e.logChance = s.logPlaces(e) - most
	clearest = slices.DeleteFunc(slices.Clone(s.judged), func(j int) bool { return s.parts[j].evidence < diffuseMean })
	slices.SortStableFunc(clearest, func(a, b int) int { return cmp.Compare(s.parts[b].evidence, s.parts[a].evidence) })
	return clearest[:min(len(clearest), 2*sparsity-count(sparsity > 0), mostLocating)]
}

// measure sets the parts that some series have in a bend.
func (s *search) measure(series []int, e *event) {
	if s.parts == nil {
		s.parts = make([]part, len(s.series))
	}
	s.panel.Visit(series, func(worker, j int, x []float64) {
		w := &s.workers[worker]
		window := narrowed(e.window, s.series[j].events, e.row, e)
		var f frame
		s.parts[j] = part{}
		if w.read(&f, &s.series[j], x, window[0], e.row, window[1]) {
			s.parts[j] = w.judge(&f, e.row)
		}
	})
}

// groupOf reads the frames of some series around a row, each as far as its own events allow.
// It is valid until the next call.
func (s *search) groupOf(series []int, window [2]int, row int) group {
	frames, read := sized(&s.frames, len(series)), make([]bool, len(series))
	s.panel.Visit(series, func(worker, j int, x []float64) {
		i, events := slices.Index(series, j), s.series[j].events
		var itself *event
		if at := firstFrom(events, row); at < len(events) && events[at].row == row {
			itself = events[at]
		}
		own := narrowed(window, events, row, itself)
		read[i] = s.workers[worker].read(&frames[i], &s.series[j], x, own[0], row, own[1])
	})
	kept := frames[:0]
	for i, ok := range read {
		if ok {
			kept = append(kept, frames[i])
		}
	}
	return group{&s.workers[0], kept}
}

func (g group) bestBend(row int, window [2]int) (int, float64) {
	step := min(row-window[0], window[1]-row) / 4
	return climb(row, step, window[0]+shortestArm, window[1]-shortestArm, func(row int) float64 { return g.deviance(bendAt(row)) })
}

// beatsRivals reports whether a bend explains its window better than any step, and about as well as a curve.
func (g group) beatsRivals(row int) bool {
	deviance := g.deviance(bendAt(row))
	if deviance > g.deviance(shape{form: parabola})+behindCurve {
		return false
	}
	// Under a random walk a step shows in its own block, whatever else the window holds.
	held, blocks := g.under(bendAt(row)), g.frames[0].grid
	if len(held.frames) > mostDoubting {
		held.frames = held.frames[:mostDoubting]
	}
	best, least := 0, math.Inf(1)
	for i := 1; i < blocks.blocks; i++ {
		if d := held.deviance(stepAt(blocks.edge(i))); d < least {
			best, least = blocks.edge(i), d
		}
	}
	best, _ = climb(best, (blocks.end-blocks.start)/blocks.blocks/2, blocks.start+1, blocks.end-1, func(row int) float64 { return held.deviance(stepAt(row)) })
	return deviance+beyondStep < g.deviance(stepAt(best))
}

// interval returns the first and last rows at which a bend fits nearly as well as at its own.
func (g group) interval(row int, window [2]int) (rows [2]int) {
	bar := g.deviance(bendAt(row)) + withinInterval
	for side, far := range [2]int{window[0], window[1]} {
		near := row
		for max(far-near, near-far) > 1 {
			if middle := (near + far) / 2; g.deviance(bendAt(middle)) < bar {
				near = middle
			} else {
				far = middle
			}
		}
		rows[side] = near
	}
	return rows
}
