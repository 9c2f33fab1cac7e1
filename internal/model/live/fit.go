package live

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/model"
)

// Nominal nanoseconds for a value.
const (
	examineCost, startCost, replayCost, factorCost = 25, 25, 4, 1.5
	estimateCost, resetCost                        = 150, 30
)

// A fit makes a new filter from the kept rows: it chooses each series' reader, starts
// its track from a robust guess, replays the rows, and adds factors until none shows in
// what is left. It reads the old filter's readers, which must stand still meanwhile.
type fit struct {
	plan
	scratch
	*filter // nil if the old one is as good
	order
	kept    *keptRows
	old     *filter // nil at first
	options Options
	pooling pool

	examiner  *model.Examiner
	originals map[fingerprint]int32
	misread   bool      // by the old filter
	first     int       // the first row that is replayed
	starts    []start   // of each track
	inflation []float32 // of each series' variance, from the rows that its cycles were fitted to to later ones
	search    search
	next      int // the first row that the filter has not seen
}

// An order is all that a fit needs to be made again.
type order struct {
	rows     int   // fitted
	since    int   // the first of them after the last alarm
	urgent   bool  // the old filter is known to be wrong
	suspects []int // the series to search for periods
}

func newFit(kept *keptRows, old *filter, o order, options Options) *fit {
	p := kept.p
	f := &fit{filter: newFilter(p), order: o, kept: kept, old: old, options: options, pooling: newPool(), inflation: make([]float32, p)}
	f.originals = map[fingerprint]int32{}
	f.each(1, float64(examineCost*o.rows*len(o.suspects)), func(int) { f.findPeriods() })
	f.each(p, float64(examineCost*o.rows), f.chooseReader)
	f.then(func() {
		f.originals = nil
		if !f.chooseRows() {
			f.filter = nil
			return
		}
		f.starts, f.common.wide, f.replaying = make([]start, p+mostFactors), make([]float64, p), true
		f.each(p, float64(startCost*f.length()), f.startSeries)
		f.fitTracks()
		f.then(f.addFactors)
		f.then(f.discountTwins)
		f.then(f.setEchoes)
		f.then(f.inflate)
	})
	return f
}

// length is the number of rows that are replayed.
func (f *fit) length() int { return f.order.rows - f.first }

// gather returns the fitted rows of series j, which last until the next call.
func (f *fit) gather(j int) []float64 {
	x := sized(&f.column, f.order.rows)
	for t := range x {
		x[t] = f.kept.values[t*f.p+j]
	}
	return x
}

func (f *fit) findPeriods() {
	if f.old != nil {
		f.periods, f.periodRows = f.old.periods, f.old.periodRows
	}
	if n := f.order.rows; float64(n) > freshLook*float64(f.periodRows) && len(f.suspects) > 0 {
		sample := make([]float64, 0, n*len(f.suspects))
		for _, j := range f.suspects {
			sample = append(sample, f.gather(j)...)
		}
		f.periods, f.periodRows = model.Periods(engine.TimeInColumns(sample, n, len(f.suspects)), f.season()), n
	}
	f.examiner = model.NewExaminer(f.periods, f.season())
}

// season is the caller's, if the rows hold it twice.
func (f *fit) season() int {
	if f.order.rows < 2*f.options.Season {
		return 0
	}
	return f.options.Season
}

// chooseReader keeps the old one if that rests on nearly as many values.
func (f *fit) chooseReader(j int) {
	values := len(f.observed(f.gather(j)))
	f.noteRepeat(j, f.values)
	f.inflation[j] = 1
	var old *reader
	if f.old != nil {
		old = f.old.reader(j)
	}
	if f.old != nil && slices.Equal(f.periods, f.old.periods) && float64(values) <= freshLook*float64(f.old.examined[j]) {
		f.examined[j], f.tails[j].brief = f.old.examined[j], f.old.tails[j].brief
		if old != nil {
			f.readers = append(f.readers, *old)
		}
		return
	}
	habits, season := f.examiner.Habits(f.gather(j)), f.season()
	// Its first reset would be an alarm, while a steep trend loses little by being read as a counter.
	if habits.Traits&model.Counter == 0 && mayBeCounter(f.values) {
		habits.Traits = model.Counter | habits.Traits&model.Held
	}
	if season > 0 && 2*values >= 3*season {
		habits.Periods = append(habits.Periods, float64(season))
	} else if f.options.Season > 0 {
		habits.Brief = true
	}
	f.examined[j], f.tails[j].brief = int32(values), habits.Brief
	if habits.Traits != 0 || len(habits.Periods) > 0 {
		r, x := reader{column: j, traits: habits.Traits}, f.gather(j)
		r.readAll(x, f.kept.first)
		// Events come at a rate, and when that changes its cycle changes in proportion.
		if len(habits.Periods) > 0 && !r.isRelative() && areLargeCounts(x, r.traits) {
			r.traits |= model.Relative
			r.readAll(f.gather(j), f.kept.first)
		}
		f.inflation[j] = float32(f.fitCycles(&r, x, f.kept.first, habits.Periods))
		f.readers = append(f.readers, r)
	}
	f.misread = f.misread || f.old == nil || !f.reader(j).readsAs(old)
}

// mayBeCounter reports whether x is whole numbers that keep rising, but for a few falls.
func mayBeCounter(x []float64) bool {
	var rises, falls int
	for t, v := range x {
		if v < 0 || v != math.Floor(v) {
			return false
		}
		if t > 0 && v > x[t-1] {
			rises++
		} else if t > 0 && v < x[t-1] {
			falls++
		}
	}
	return rises >= 2*warmUp && falls <= rises/risesPerReset
}

func areLargeCounts(x []float64, traits model.Traits) bool {
	return !slices.ContainsFunc(x, func(v float64) bool {
		return v < largeCount || traits&model.Counter == 0 && v > math.Floor(v)
	})
}

// chooseRows reports whether there are enough to improve on the old filter.
func (f *fit) chooseRows() bool {
	n := f.order.rows
	if !f.misread {
		f.first = f.since
	}
	f.filter.rows = f.length()
	if !f.misread && !f.urgent && f.length() < f.old.rows {
		return false
	}
	// What a profile leaves of all its periods adds up to 0, so one of them says nothing new.
	for _, r := range f.readers {
		if k := len(r.cycles); k > 0 && f.inflation[r.column] > 1 {
			f.first = max(f.first, min(int(r.cycles[k-1].period), n/2))
		}
	}
	return true
}

// measure returns the replayed rows of series j as read.
func (f *fit) measure(j int) []float64 {
	x := f.gather(j)
	if r := f.reader(j); r != nil {
		r.readAll(x, f.kept.first)
	}
	return x[f.first:]
}

// A start is a rough fit that outliers cannot move, in a series' units.
type start struct{ centre, drift, phi, deviation, tick float32 }

// startSeries also sets the series' origin and unit.
func (f *fit) startSeries(j int) {
	if len(f.observed(f.gather(j)[f.first:])) < max(warmUp, min(f.options.newcomerValues(), f.length())/4) {
		f.drop(j)
		return
	}
	x := f.observed(f.measure(j))
	if len(x) == 0 {
		f.drop(j)
		return
	}
	f.origin[j], f.scale[j] = f.median(x), 1
	if len(x) < warmUp { // as of a reading that is seldom renewed, which learns as it goes
		f.starts[j].deviation, f.common.wide[j] = float32(math.NaN()), farthest
		return
	}
	guess, tick := f.guess(x), f.tick(x)
	swing := guess.spread
	if r := f.reader(j); r != nil && len(r.cycles) > 0 {
		swing += slices.Max(r.cycles[0].profile) - slices.Min(r.cycles[0].profile)
	}
	if guess.deviation < rounding*swing { // as is all that an exact line or cycle leaves
		tick = max(tick, rounding*swing)
	}
	if unit := max(guess.deviation, tick/2); unit > 0 {
		f.scale[j] = min(1/unit, math.MaxFloat64)
	}
	f.starts[j] = guess.start(f.origin[j], f.scale[j])
	f.starts[j].tick = float32(tick * f.scale[j])
	f.common.wide[j] = guess.reach(wideAt, f.scale[j], 1)
}

// tick is the usual jump of a series that often repeats its value. It is 0 for any other
// series, and for one that is flat but for a few spikes or steps.
func (w *scratch) tick(x []float64) float64 {
	jumps := w.jumps(x)
	if ties := len(x) - 1 - len(jumps); ties <= len(x)/coarseTies || len(jumps) < 2*fewTicks-1 {
		return 0
	}
	return w.median(jumps)
}

// jumps returns the sizes of the moves of x, which last until the next call.
func (w *scratch) jumps(x []float64) []float64 {
	jumps := sized(&w.sizes, len(x))[:0]
	for t, v := range x[1:] {
		if v != x[t] {
			jumps = append(jumps, math.Abs(v-x[t]))
		}
	}
	return jumps
}

// A guess is a start in the units of the values.
type guess struct{ centre, spread, drift, phi, deviation float64 }

// guess takes phi from the scales of the sums and differences of neighbours.
func (w *scratch) guess(x []float64) guess {
	g, sizes := guess{centre: w.median(x)}, sized(&w.sizes, len(x)-1)
	scale := func(phi float64) float64 {
		for t, v := range x[1:] {
			sizes[t] = math.Abs(v - g.centre - g.drift - float64(phi*(x[t]-g.centre)))
		}
		return medianToDeviation * w.median(sizes)
	}
	g.spread = scale(0)
	if sums := scale(-1); sums > 0 {
		g.phi = 2/(1+square(scale(1)/sums)) - 1
	}
	if g.phi > walkFrom {
		for t, v := range x[1:] {
			sizes[t] = v - x[t]
		}
		g.centre, g.drift, g.phi = w.median(x[:3]), w.median(sizes), 1
	}
	g.deviation = scale(g.phi)
	return g
}

func (g guess) start(origin, scale float64) start {
	const largest = 1e30
	in := func(v float64) float32 { return float32(clamp(v*scale, largest)) }
	return start{centre: in(g.centre - origin), drift: in(g.drift), phi: float32(g.phi), deviation: in(g.deviation)}
}

// reach is so many spreads. A walk may go any number of them, so it has only a spike's worth of doubt.
func (g guess) reach(spreads, scale, least float64) float64 {
	if g.phi > walkFrom {
		spreads *= plainStep
	}
	return spreads * max(g.spread*scale, least)
}

// restart sets track j for a replay. After the first, it keeps its coefficients and variance.
func (f *fit) restart(j int, again bool) {
	t, s := f.at(j), f.starts[j]
	i, next, variance, brief, copied := t.i, t.next, t.Squares[t.i]/t.Freedom[t.i], t.brief, t.copied
	if !again || !t.informative() {
		variance, next.phi, next.beta, next.follow, next.gain = square(float64(s.deviation)), s.phi, 0, 0, 1
	}
	if !again {
		next.rules = cautious
	}
	t.clear()
	t.brief, t.copied = brief && s.tick == 0, copied
	if j < f.p && !f.tracked(j) || math.IsNaN(variance) {
		return
	}
	t.MeanY[i] = float64(s.drift)
	t.startLevel(float64(s.centre))
	t.Freedom[i], t.Squares[i], t.Local[i], t.next, t.tick = warmUp-1, (warmUp-1)*variance, variance, next, float64(s.tick)
	if s.tick > 0 || len(f.common.loadings) > 0 && (j >= f.p || f.common.own[j] < 1) {
		t.Floor[i] = square(leastOwnNoise)
	}
	if s.tick > 0 && !again {
		t.Squares[i] = max(t.Squares[i], square(t.tick))
	}
	t.adopt()
}

// replay runs fresh tracks over the rows, shows use the scores of each, and estimates the coefficients.
func (f *fit) replay(again bool, use func(t int, scores []float64)) {
	f.each(f.width(), resetCost, func(j int) { f.restart(j, again) })
	f.then(f.rewind)
	f.each(f.length(), f.rowCost(), func(t int) {
		if t > 0 && f.first+t == f.since {
			f.restartLevels()
		}
		use(t, f.whiten(f.kept.row(f.first+t), f.kept.first+int64(f.first+t)))
	})
	f.each(f.pools(), estimateCost*poolSize, func(g int) {
		first, end := f.pool(g)
		f.pooling.estimate(&f.tracks, first, end, f.options.horizon(f.p))
		f.adoptPool(g)
	})
}

func (f *fit) rowCost() float64 {
	return float64(f.p)*(replayCost+factorCost*float64(len(f.common.loadings))) + examineCost*float64(len(f.readers))
}

func (f *filter) rewind() {
	f.wasLoud = false
	for k := range f.readers {
		f.readers[k].rewind()
	}
}

func (f *filter) restartLevels() {
	for j := range f.width() {
		f.at(j).restartLevel()
	}
}

// fitTracks replays the rows for the regression, and twice more, as the variance, its
// clusters and the wander all depend on what came before.
func (f *fit) fitTracks() {
	ignore := func(int, []float64) {}
	f.replay(false, ignore)
	f.replay(true, ignore)
	f.then(func() { f.search.begin(f.p, f.length()) })
	f.replay(true, f.search.note)
}

// inflate allows for the errors of new profiles, which later rows have on top of their noise.
func (f *fit) inflate() {
	scaleTrack := func(t track, by float64) {
		for _, sum := range [...]*float64{&t.XX[t.i], &t.XS[t.i], &t.SS[t.i], &t.XY[t.i], &t.SY[t.i], &t.Squares[t.i], &t.Local[t.i]} {
			*sum *= by
		}
	}
	for _, r := range f.readers {
		by := float64(f.inflation[r.column])
		scaleTrack(f.at(r.column), by)
		f.common.wide[r.column] *= math.Sqrt(by)
		if f.common.near != nil {
			f.common.near[r.column] *= math.Sqrt(by)
		}
	}
	for k, loadings := range f.common.loadings {
		by := 1.0
		for _, r := range f.readers {
			by += square(loadings[r.column]) * float64(f.inflation[r.column]-1)
		}
		scaleTrack(f.at(f.p+k), by)
	}
	f.replaying, f.next = false, f.order.rows
}

// advance works for so many nominal nanoseconds, and reports whether the filter has
// caught up with the first rows of those kept.
func (f *fit) advance(credit float64, rows int) bool {
	if !f.plan.advance(credit) {
		return false
	}
	for ; f.filter != nil && f.next < rows && f.credit > 0; f.next++ {
		f.whiten(f.kept.row(f.next), f.kept.first+int64(f.next))
		f.credit -= f.rowCost()
	}
	return f.filter == nil || f.next == rows
}

// findSuspects lists some series that may have a cycle.
func (f *filter) findSuspects() (series []int) {
	for j := range f.p {
		t := f.at(j)
		if math.Abs(t.Phi[t.i]) > carryFrom || t.Beta[t.i] != 0 || t.Gain[t.i] != 1 && f.tracked(j) || f.common.own != nil && f.common.own[j] < 1 {
			series = append(series, j)
		}
	}
	for _, r := range f.readers {
		series = append(series, r.column)
	}
	slices.Sort(series)
	series = slices.Compact(series)
	some := spaced(cycleSample, len(series))
	for i, place := range some {
		some[i] = series[place]
	}
	return some
}
