package kinds

import (
	"slices"
)

// A Step is a change in the mean.
type Step struct {
	Row    int
	Series []int // those named, the clearest first
	// Diffuse says that many more may have moved a little.
	Diffuse bool
}

func (s *search) eventOf(step Step) *event {
	e := &event{row: step.Row, series: everyone}
	if len(step.Series) == 1 && !step.Diffuse {
		e.series = step.Series[0]
	}
	return e
}

// witnesses are the clearest series of a step that have noise to judge it by.
func (s *search) witnesses(step Step) (series []int) {
	for _, j := range step.Series {
		if _, found := slices.BinarySearch(s.judged, j); found && len(series) < mostDoubting {
			series = append(series, j)
		}
	}
	return series
}

// placeSteps makes events of the steps that are sharp, so that no window reaches across them.
// It returns the numbers of the others, and the ends of the ramps that some of those may be.
func (s *search) placeSteps(steps []Step) (doubted []int, trials []*event) {
	var sharp []*event
	for k, step := range steps {
		e := s.eventOf(step)
		isSharp, ends := s.examine(step)
		if isSharp {
			e.isStep, sharp = true, append(sharp, e)
			continue
		}
		doubted = append(doubted, k)
		for _, row := range ends {
			trials = append(trials, &event{row: row, series: e.series})
		}
	}
	for _, e := range sharp {
		s.add(e)
	}
	return doubted, trials
}

// examine compares a step with smoother shapes in ever wider windows, until one of them tells.
func (s *search) examine(step Step) (isSharp bool, rampEnds []int) {
	series := s.witnesses(step)
	isSharp, doubted := true, false
	for reach := fewestBlocks; reach < 2*max(step.Row, s.n-step.Row); reach *= 2 {
		window := [2]int{max(0, step.Row-reach), min(s.n, step.Row+reach)}
		g := s.groupOf(series, window, step.Row)
		if len(g.frames) == 0 {
			continue
		}
		stepped := g.deviance(stepAt(step.Row))
		_, bent := g.bestBend(step.Row, window)
		slope, ramped := g.bestRamp(step.Row, window)
		doubted = doubted || min(bent, ramped) < stepped-smootherAt
		switch {
		case doubted && ramped < min(bent-clearlyAt, stepped):
			return false, []int{slope.from, slope.to}
		case !doubted && stepped < bent-standsAt:
			return true, nil
		}
		isSharp = !doubted && stepped < min(bent, g.straight()-standsAt)
	}
	return isSharp, nil
}

// bestRamp returns the ramp around a row that fits best, and its deviance.
func (g group) bestRamp(row int, window [2]int) (best shape, deviance float64) {
	const first = (shortestArm + 1) / 2
	best = shape{ramp, row - first, row + first}
	deviance = g.deviance(best)
	if deviance > g.deviance(stepAt(row))+clearlyAt {
		return best, deviance
	}
	for half := 2 * first; row-half > window[0] && row+half < window[1]; half *= 2 {
		wider := shape{ramp, row - half, row + half}
		if d := g.deviance(wider); d < deviance {
			best, deviance = wider, d
		}
	}
	for range 2 {
		step := (best.to - best.from) / 4
		best.from, _ = climb(best.from, step, window[0]+1, best.to-shortestArm, func(from int) float64 { return g.deviance(shape{ramp, from, best.to}) })
		best.to, deviance = climb(best.to, step, best.from+shortestArm, window[1]-1, func(to int) float64 { return g.deviance(shape{ramp, best.from, to}) })
	}
	return best, deviance
}

// isExplained reports whether a doubted step is in a series that bends, and
// adds nothing to the line between the events around it.
func (s *search) isExplained(step Step, bends []Bend) bool {
	series := s.witnesses(step)
	bent := slices.IndexFunc(series, func(j int) bool { return slices.ContainsFunc(bends, func(b Bend) bool { return b.names(j) }) })
	if bent < 0 {
		return false
	}
	bounds := narrowed([2]int{0, s.n}, s.shared, step.Row, nil)
	bounds = narrowed(bounds, s.series[series[bent]].events, step.Row, nil)
	g := s.groupOf(series, windowAt(step.Row, bounds), step.Row)
	return g.straight()-g.deviance(stepAt(step.Row)) < standsAt
}
