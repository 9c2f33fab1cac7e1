// Package live is package model's account of what is normal, kept up row by row.
//
// It turns an endless stream into scores that are independent and standard normal while
// nothing changes, and it goes on learning: a model that was fitted once would leave the
// same error in every later row, and a monitor would in time declare that error a change.
//
// Package model finds the periods, and says how each series is to be read (reader.go).
// A filter (filter.go) then takes out common factors (factors.go), and scores each series
// against a forecast from its own past (track.go) with pooled coefficients (pool.go).
// Filters are fitted (fit.go, search.go) when the training ends, and again as more rows
// arrive and after an alarm (change.go), a little in each row (plan.go). Only fits allocate.
package live

import (
	"math"
	"slices"
)

// Options are what the caller knows and wants.
type Options struct {
	Train    int // rows before there is any evidence
	Patience int // rows in which outliers should pass for a change less than once
	Season   int // rows of a cycle that every series has, or 0
}

func (o Options) horizon(p int) float64 { return float64(p) * float64(o.Patience) }

func (o Options) newcomerValues() int { return max(warmUp, min(o.Train, newcomerRows)) }

// mostKept is the number of values that are kept for fits, unless a season needs more.
const mostKept = 24_000_000

// capacity is the most rows that are kept. A fit takes up to a third of them, and the rest arrive meanwhile.
func (o Options) capacity(p int) int {
	const cheap = 1 << 21 // values
	fitted := max(min(o.Train, mostKept), settledRows, min(longestFit, cheap/p))
	return max(2*o.Season, 2*warmUp, min(3*fitted, mostKept/p))
}

// Vectors returns the most memory that a model of p series needs, in vectors of p float64,
// apart from the profiles of cycles that it finds itself and the training of series that join.
func Vectors(p int, o Options) int {
	const ofAFit = 10
	rows := o.capacity(p)
	searched := 2 * min(rows, settledRows) * searchedSeries(p) / p
	vectors := rows + filterVectors + ofAFit + searched + o.Season
	if rows > newcomerRows { // then one filter is fitted while another works
		vectors += filterVectors + o.Season
	}
	return vectors
}

// keptRows are rows as they came.
type keptRows struct {
	p      int
	first  int64 // the number of the first in the stream
	values []float64
}

func (k *keptRows) count() int          { return len(k.values) / k.p }
func (k *keptRows) row(t int) []float64 { return k.values[t*k.p:][:k.p] }

// A Model whitens one stream.
type Model struct {
	options Options
	filter  *filter // nil until the first fit
	pooling pool
	rows    int64

	kept   keptRows
	due    int // kept rows at which the next fit starts; 0 if none are being kept
	since  int // the first kept row after the last alarm
	alarms int // in quick succession, since the last fit
	fit    *fit

	newcomers map[int]*newcomer
	untracked []int // the series that have no track
	joined    bool  // some did in this row
	measured  []float64
	reread    []int
}

// New returns a model for p series.
func New(p int, o Options) *Model {
	return &Model{
		options: o, pooling: newPool(), due: min(o.Train, o.capacity(p)), newcomers: map[int]*newcomer{},
		kept: keptRows{p: p, values: make([]float64, 0, o.capacity(p)*p)},
	}
}

// Silent reports whether series j has shown no noise yet.
func (m *Model) Silent(j int) bool { return m.filter == nil || !m.filter.at(j).hasNoise() }

// VarianceError bounds the share by which the variance of the scores may exceed 1,
// in most series at once. It is measured on simulated streams. A factor leaves most,
// as its loadings are in error by about 1/√(rows fitted).
func (m *Model) VarianceError() float64 {
	const lasting, ofScales, ofFactors = 0.03, 5, 16
	if m.filter == nil {
		return 0
	}
	fitted := float64(max(m.filter.rows, 1))
	if len(m.filter.common.loadings) > 0 {
		return lasting + (ofScales+ofFactors)/fitted
	}
	return lasting + ofScales/fitted
}

// Whiten writes the evidence in row to dst, and then learns from it. While nothing
// changes the values are uncorrelated and bounded, with mean 0 and variance about 1.
// NaN is no evidence.
func (m *Model) Whiten(dst, row []float64) {
	m.measured, m.reread = nil, nil
	if f := m.filter; f == nil {
		for j := range dst {
			dst[j] = math.NaN()
		}
	} else {
		copy(dst, f.whiten(row, m.rows))
		if len(f.readers) > 0 {
			m.measured = f.measured
		}
		if m.fit == nil {
			f.learnCycles(m.rows)
		}
		m.estimate()
		m.train(row)
	}
	m.rows++
	if m.due > 0 {
		m.kept.values = append(m.kept.values, row...)
		m.refit()
	} else if m.joined {
		m.expectAsMany()
	}
	m.joined = false
}

// Measured returns the last row as the model read it, in the data's units but without
// cycles and with rates for counters; or nil if that is the row itself. It also lists the
// series that will be read in another way from now on.
func (m *Model) Measured() (row []float64, reread []int) { return m.measured, m.reread }

// estimate takes the pools in turn.
func (m *Model) estimate() {
	f := m.filter
	for g := int((m.rows + estimateLag) % estimateRows); g < f.pools(); g += estimateRows {
		first, end := f.pool(g)
		m.pooling.estimate(&f.tracks, first, end, m.options.horizon(f.p))
	}
	for g := int(m.rows % estimateRows); g < f.pools(); g += estimateRows {
		f.adoptPool(g)
	}
}

// credit is the nominal nanoseconds that a row gives to a fit: a few times its own, and
// more once so many rows are kept that there may not be room to finish.
func (m *Model) credit(rows int) float64 {
	const perSeries, fewest = 40, 500
	capacity := m.options.capacity(m.kept.p)
	haste := max(1, float64(capacity)/3/float64(max(1, capacity-rows)))
	return perSeries * float64(max(m.kept.p, fewest)) * haste
}

// refit starts a fit that is due, and advances the one in hand.
func (m *Model) refit() {
	rows := m.kept.count()
	if m.fit == nil && rows < m.due {
		return
	}
	if m.fit == nil {
		m.fit = newFit(&m.kept, m.filter, m.order(), m.options)
	}
	if m.filter == nil || rows >= m.options.capacity(m.kept.p) {
		m.finishFit()
	} else if m.fit.advance(m.credit(rows), rows) {
		m.adopt()
	}
}

func (m *Model) order() order {
	o, p := order{rows: m.due, since: m.since, urgent: m.alarms >= stormAlarms}, m.kept.p
	if m.filter == nil {
		const mostSearched = 1 << 18 // values, or many more in few series
		o.suspects = spaced(max(mostSearched/m.due, mostPaired), p)
		return o
	}
	if !o.urgent { // the newest rows may hold a change that is about to be declared
		o.rows -= min((m.due-m.since)/4, estimateLag)
	}
	o.suspects = m.filter.findSuspects()
	return o
}

func (m *Model) finishFit() {
	if m.fit != nil {
		m.fit.advance(math.Inf(1), m.kept.count())
		m.adopt()
	}
}

// adopt puts the new filter to work, and plans the next.
func (m *Model) adopt() {
	fit, old := m.fit, m.filter
	if fit.filter != nil {
		m.filter = fit.filter
		m.noteRereading(old)
		m.listUntracked()
	}
	storm := m.alarms > stormAlarms
	m.fit, m.alarms = nil, 0
	if storm { // its levels are those of no one time, and later fits should not see them
		m.filter.restartLevels()
		m.since = m.kept.count()
	}
	// Each fit has half as many rows again as the last, and more follow while there may be a cycle to find.
	last := settledRows
	if len(m.filter.findSuspects()) > 0 {
		last = math.MaxInt
	}
	last = min(last, m.options.capacity(m.kept.p)/3)
	// A fit that started late would not end before the room for rows did.
	late := m.kept.count()-m.since > last && 2*m.filter.rows >= last
	if fit.filter != nil && (late || m.filter.rows >= last || !storm && m.due-m.since >= last) {
		m.stopKeeping()
		return
	}
	m.expect(min(max(m.kept.count()-m.since+1, (m.due-m.since)*3/2, m.options.newcomerValues()), last))
}

// expect plans a fit to so many rows since the last alarm. Earlier rows stay if there is room.
func (m *Model) expect(rows int) {
	capacity := m.options.capacity(m.kept.p)
	if m.due == 0 || m.since > 0 && m.since+rows > capacity/2 {
		m.stopKeeping()
	}
	m.due = min(max(m.since+rows, m.kept.count()+1), capacity)
	if m.due <= m.kept.count() {
		m.stopKeeping()
	}
}

func (m *Model) stopKeeping() {
	m.due, m.since, m.fit, m.kept.first, m.kept.values = 0, 0, nil, m.rows, m.kept.values[:0]
}

func (m *Model) noteRereading(old *filter) {
	if old == nil {
		old = new(filter)
	}
	for _, readers := range [...][]reader{old.readers, m.filter.readers} {
		for _, r := range readers {
			if !old.reader(r.column).readsAs(m.filter.reader(r.column)) {
				m.reread = append(m.reread, r.column)
			}
		}
	}
}

func (m *Model) listUntracked() {
	m.untracked = m.untracked[:0]
	for j := range m.filter.p {
		if !m.filter.tracked(j) {
			m.untracked = append(m.untracked, j)
		}
	}
	for j := range m.newcomers {
		if _, found := slices.BinarySearch(m.untracked, j); !found {
			delete(m.newcomers, j)
		}
	}
}
