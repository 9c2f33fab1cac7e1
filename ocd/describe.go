package ocd

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// The scores that raise an alarm are clipped and mixed, so a description goes back
// to the rows as they came.
type description struct {
	pieces  []block // newest first
	model   model
	spiky   bool    // the model takes a lone outlier for noise
	bar     float64 // the standard errors at which a shift names a series
	clipped int     // the pieces within which the rows alone can name a series
	inHand  profile
}

// A profile is one series over the pieces.
type profile struct {
	level, deviation float64 // as the model has them
	spread           float64 // the deviation, or more if the series wanders
	samples          []sample
	newest           sample // samples[0], before it was made robust
	flat             bool   // but for rare events
	steps            []float64
}

const (
	// spikeDeviations is how far a piece must be beyond both neighbours to be left out.
	spikeDeviations = 5
	// The level before a change is taken from at least so many rows, and from so
	// many times those after it.
	leastBefore, beforePerAfter = 64, 4
	// nearZero is the deviations within which a level has no percentage.
	nearZero = 2
	// clippedRows is the longest that a model takes to tell a jump from outliers.
	clippedRows = 16
	// rounding is the relative error that a mean of equal values may have.
	rounding = 1e-12
	// madToDeviation is 1/Φ⁻¹(3/4).
	madToDeviation = 1.4826
)

// A change is what the model has to know of an alarm.
type change struct {
	rows   int64     // since it happened
	shifts []float64 // of every series; NaN where unknown
	drifts bool      // no series has plainly stepped
}

// describe fills in the series of an alarm.
func (d *Detector) describe(alarm *Alarm) change {
	s := description{
		pieces: d.recent.pieces(), model: d.standardiser.model,
		spiky: d.options.Noise == NoiseAuto, bar: highBar(d.p, d.options.ConfidenceLevel),
	}
	at, found := alarm.Location, change{shifts: slices.Repeat([]float64{math.NaN()}, d.p)}
	if len(s.pieces) == 0 { // a state of version 1 has none
		return found
	}
	// Clipping hides how plain a large jump is, and the rows that it has lasted.
	corrects := at != nil && s.spiky && !d.options.Theory
	reach := d.position.rows - d.position.lastAlarm
	var strong []int
	if at != nil {
		strong = at.Strong
		reach = min(reach, max(d.position.rows-at.Confidence[0], d.position.rows-alarm.DeclaredAfter+clippedRows))
	}
	// Over more rows the scores know better, as they allow for walks and trends.
	s.clipped = s.splitNear(reach)
	if at != nil && s.spiky {
		s.clipped = s.splitNear(d.position.rows - alarm.DeclaredAfter + clippedRows)
	}
	split := s.clearestSplit(d.p, reach, strong)
	if split == 0 && at != nil {
		split, corrects = s.splitNear(at.AnchorTail+d.position.rows-alarm.DeclaredAfter), false
	}
	if split == 0 {
		return found
	}
	found.rows = d.recent.rows - s.pieces[split-1].start

	all, sizes := make([]Series, d.p), make([]float64, d.p)
	var changed []Series
	likeliest, abrupt := -1, false
	for j := range all {
		x := s.profile(j)
		before, after := x.around(split, x.newest)
		shift := after.mean() - before.mean()
		all[j], sizes[j], found.shifts[j] = Series{Column: j, Before: before.mean(), After: after.mean()}, math.Abs(shift)/x.deviation, shift
		if math.IsNaN(shift) {
			continue
		}
		if math.Abs(before.mean()) > nearZero*x.deviation {
			all[j].Percent = 100 * shift / math.Abs(before.mean())
		}
		if split <= s.clipped && x.score(split) > s.bar || contains(strong, j) {
			changed = append(changed, all[j])
			abrupt = abrupt || x.jumps(split, s.bar)
		}
		if at != nil && (j == at.Anchor || contains(at.Support, j)) && (likeliest < 0 || sizes[j] > sizes[likeliest]) {
			likeliest = j
		}
	}
	if changed == nil && likeliest >= 0 {
		changed = []Series{all[likeliest]}
	}
	slices.SortStableFunc(changed, func(a, b Series) int { return cmp.Compare(sizes[b.Column], sizes[a.Column]) })
	alarm.setSeries(changed)
	if at == nil {
		strong = columnsOf(changed)
	}
	found.drifts = at != nil && len(strong) == 0 || s.drifts(strong, split)
	if from := max(d.position.rows-found.rows-1, d.position.lastAlarm); corrects && (abrupt || from < at.Confidence[0]) {
		at.Confidence[0] = min(from, at.Confidence[1])
	}
	return found
}

// drifts compares three accounts of some series since the last change, by their
// squared errors: a step at the split, a straight line, and a random walk.
func (s *description) drifts(columns []int, split int) bool {
	var step, line, walk float64
	for _, j := range columns {
		x := s.profile(j)
		x.samples[0] = x.newest
		var times, means, counts []float64
		after := 0
		for i, piece := range x.samples {
			if piece.count > 0 {
				times = append(times, float64(s.pieces[i].start)+float64(s.pieces[i].rows)/2)
				means, counts = append(means, (piece.mean()-x.level)/x.deviation), append(counts, piece.count)
				after += oneIf(i < split)
			}
		}
		intercept, slope := stat.LinearRegression(times, means, counts, false)
		levels := [...]float64{stat.Mean(means[:after], counts[:after]), stat.Mean(means[after:], counts[after:])}
		for i, mean := range means {
			step += counts[i] * square(mean-levels[oneIf(i >= after)])
			line += counts[i] * square(mean-intercept-slope*times[i])
			if i > 0 {
				walk += square(mean-means[i-1]) * 2 / (1/counts[i] + 1/counts[i-1])
			}
		}
	}
	return step > min(line, walk)
}

func square(x float64) float64 { return x * x }

func contains(sorted []int, j int) bool {
	_, found := slices.BinarySearch(sorted, j)
	return found
}

// clearestSplit returns the number of pieces after the change, among the last so
// many rows, by the strong series and those that pass the bar. It is 0 if there are none.
func (s *description) clearestSplit(p int, rows int64, strong []int) (split int) {
	totals := make([]float64, s.splitNear(rows)+1)
	for j := range p {
		bar, splits := s.bar, min(s.clipped, len(totals)-1)
		if contains(strong, j) {
			bar, splits = 0, len(totals)-1
		} else if !s.leavesLevel(j, splits) {
			continue
		}
		x := s.profile(j)
		for i := 1; i <= splits; i++ {
			if z := x.score(i); z > bar {
				totals[i] += z*z - bar*bar
			}
		}
	}
	return slices.Index(totals, slices.Max(totals))
}

// leavesLevel is a quick first test, which most series fail: whether some of the last
// pieces together are half the bar from the model's level.
func (s *description) leavesLevel(j, pieces int) bool {
	level, deviation := s.model.Normal(j)
	var last sample
	for i := range s.pieces[:pieces] {
		last = last.plus(s.pieces[i].sample(j))
		if square(last.sum-level*last.count) > square(s.bar/2*deviation)*last.count {
			return true
		}
	}
	return false
}

// splitNear returns the number of pieces, at least 1, that comes closest to so many rows.
func (s *description) splitNear(rows int64) int {
	split := 1
	for rows -= s.pieces[0].rows; split < len(s.pieces) && 2*rows > s.pieces[split].rows; split++ {
		rows -= s.pieces[split].rows
	}
	return split
}

// profile returns series j, which lasts until the next call.
func (s *description) profile(j int) *profile {
	x := &s.inHand
	x.samples, x.steps = x.samples[:0], x.steps[:0]
	for i := range s.pieces {
		x.samples = append(x.samples, s.pieces[i].sample(j))
	}
	x.level, x.deviation = s.model.Normal(j)
	x.flat = x.deviation == 0
	x.deviation = max(x.deviation, rounding*math.Abs(x.level), 1/maxMagnitude)
	x.spread, x.newest = x.deviation, x.samples[0]
	if !s.spiky {
		return x
	}
	for i, b := range x.samples[1:] {
		if a := x.samples[i]; min(a.count, b.count) > 1 {
			x.steps = append(x.steps, math.Abs(a.mean()-b.mean())/math.Sqrt(1/a.count+1/b.count))
		}
	}
	slices.Sort(x.steps)
	if len(x.steps) > 0 {
		x.spread = max(x.spread, madToDeviation*x.steps[(len(x.steps)-1)/2])
	}
	x.dropSpikes()
	return x
}

// dropSpikes empties the pieces that stand out from both neighbours. The model's
// level stands in for the neighbour that those at the ends lack.
func (x *profile) dropSpikes() {
	newer := x.level
	for i, piece := range x.samples {
		if piece.count == 0 {
			continue
		}
		older := x.level
		if next := slices.IndexFunc(x.samples[i+1:], func(s sample) bool { return s.count > 0 }); next >= 0 {
			older = x.samples[i+1+next].mean()
		}
		reach := spikeDeviations * x.deviation / math.Sqrt(piece.count)
		if mean := piece.mean(); mean > max(newer, older)+reach || mean < min(newer, older)-reach {
			x.samples[i] = sample{}
		}
		newer = piece.mean()
	}
}

// around returns the values on either side of a split. Where none before it are
// remembered, or the series is flat, the model's level stands in.
func (x *profile) around(split int, newest sample) (before, after sample) {
	after = newest
	for _, piece := range x.samples[1:split] {
		after = after.plus(piece)
	}
	if x.flat {
		return sample{x.level, 1}, after
	}
	for _, piece := range x.samples[split:] {
		if before.count >= max(leastBefore, beforePerAfter*after.count) {
			break
		}
		before = before.plus(piece)
	}
	return cmp.Or(before, sample{x.level, 1}), after
}

// score returns the shift at a split in standard errors, or NaN.
func (x *profile) score(split int) float64 {
	before, after := x.around(split, x.samples[0])
	return min(math.Abs(after.mean()-before.mean())/x.spread/math.Sqrt(1/before.count+1/after.count), maxMagnitude)
}

// jumps reports whether the series goes from its old level to far from it, and has
// plainly left it between the two rows at the split.
func (x *profile) jumps(split int, bar float64) bool {
	if split == len(x.samples) || x.samples[split].count != 1 {
		return false
	}
	before, after := x.around(split, x.newest)
	from, to := x.samples[split].mean()-before.mean(), x.samples[split-1].mean()-before.mean()
	return math.Abs(from) < bar*x.deviation && math.Abs(to) > bar*x.spread && math.Abs(after.mean()-before.mean()) > 2*bar*x.spread
}
