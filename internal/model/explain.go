package model

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Part is what one series did at one change or burst. It is zero if that cannot be told.
type Part struct {
	Before, After float64 // in the data's units
	Deviate       float32 // the shift in its standard errors
	Relative      bool    // Before is far enough from 0 for a percentage
}

// Explain measures every series at each of the sorted changes, and then at each burst.
func (m *Model) Explain(ctx context.Context, changes []int, bursts []Event) ([][]Part, error) {
	reports := len(changes) + len(bursts)
	work := store.Need{Shared: keptPerSeries*int64(m.p) + store.Bytes(5*reports, m.p), PerThread: need(m.n, m.p).PerThread}
	source, err := panel.New(ctx, m.x, m.opts.Threads, fmt.Sprintf("describing %d changes", reports), work)
	if err != nil {
		return nil, err
	}
	defer source.Close()
	m.workers = append(m.workers, make([]worker, max(0, source.Workers()-len(m.workers)))...)
	parts := slices.Collect(slices.Chunk(make([]Part, reports*m.p), m.p))
	source.Read(m.on(func(w *worker, j int, s *series, x []float64) {
		fit := m.fitOf(j)
		if fit.kind == skipped {
			return
		}
		var again series
		m.prepare(w, &again, x, s.periods, math.Inf(-1))
		u, rows := w.pack(x, again.count)
		toUnits(u, s.origin, s.unit)
		measure := func(report int, before, after, deviate float64) {
			part := Part{Before: s.restore(before), After: s.restore(after), Deviate: float32(clip(deviate, 1/tiny))}
			part.Relative = s.traits&Relative != 0 || math.Abs(part.Before) > outlierAt*s.unit*min(1, fit.deviation()) && part.Before*part.After >= 0 || s.traits&Coarse != 0 && s.origin >= 0 && part.Before > 0
			parts[report][j] = part
		}
		r := ruler{u: u}
		if fit.kind == restless {
			r = w.rulerFor(u, w.drift(u))
			r.atChanges(fit, rows, changes, measure)
		} else {
			w.atChanges(fit, u, rows, changes, measure)
		}
		for k, b := range bursts {
			if start, end := rows.place(b.Start), min(rows.place(b.End), len(u)); 0 < start && start < end {
				before, during, deviation := w.atBurst(fit, &r, start, end)
				measure(len(changes)+k, before, during, (during-before)/deviation)
			}
		}
	}))
	m.dropBuffers()
	for _, report := range parts {
		m.discountFactors(report)
	}
	return parts, source.Err()
}

// deviation is that of a series' values over the long run, in its units.
func (s *series) deviation() float64 {
	switch s.kind {
	case noiseless:
		return 1.0 / plainStep
	case restless:
		return 1
	}
	return s.scale * math.Sqrt(longRun(s.memory))
}

type measurer func(report int, before, after, deviate float64)

// atChanges measures a restless series at each change, at the width at which its two sides differ most clearly.
func (r *ruler) atChanges(s *series, rows places, changes []int, measure measurer) {
	widths := widthsFor(len(r.u))
	for k, row := range changes {
		start, _ := bounds(changes, k, rows.row(len(r.u)))
		_, end := bounds(changes, k+1, rows.row(len(r.u)))
		at, best := rows.place(row), 0.0
		room := min(at, len(r.u)-at, max(1, min(at-rows.place(start), rows.place(end)-at))) // short of the neighbouring changes
		for level := 0; level < widths && 1<<level <= room; level++ {
			half := 1 << level
			before, after := mean(r.u[at-half:at])+r.drift*float64(half)/2, mean(r.u[at:at+half])-r.drift*float64(half)/2
			z := (after - before) / (float64(s.widths[level]) * r.loudness(at, half))
			// A wider window may hold a change that was not reported, so it must be clearly better. The choice has its price.
			if worth := math.Abs(z) / (1 + float64(level)/block); worth > best {
				best = worth
				measure(k, before, after, math.Copysign(math.Sqrt(max(tiny, square(z)-2*math.Log(float64(widths)))), z))
			}
		}
	}
}

// A segment is the sum of a series' values between two changes: without its spikes, and clipped.
type segment struct {
	change              int // at its start
	count, sum, clipped float64
	inside              float64 // the values that were not clipped
}

// atChanges measures a series with levels at each change, between that one's neighbours.
// A short segment runs on across a change in which the series had no part.
func (w *worker) atChanges(s *series, u []float64, rows places, changes []int, measure measurer) {
	parts := w.segments[:0]
	for k := range len(changes) + 1 {
		start, end := bounds(changes, k, rows.row(len(u)))
		if start < end && rows.place(start) < min(rows.place(end), len(u)) {
			parts = append(parts, w.measureSegment(s, u[rows.place(start):min(rows.place(end), len(u))], k-1))
		}
	}
	w.segments = parts
	deviate := func(i int) float64 {
		a, b := parts[i-1], parts[i]
		// Huber's estimate is as much less sure as there are values that do not move it.
		inside := max(leastInside, (a.inside+b.inside)/(a.count+b.count))
		return inside * (b.clipped/b.count - a.clipped/a.count) / math.Sqrt(1/a.count+1/b.count) / s.deviation()
	}
	report := func(i int) {
		measure(parts[i].change, parts[i-1].sum/parts[i-1].count, parts[i].sum/parts[i].count, deviate(i))
	}
	for i := 1; i < len(parts); {
		size := math.Abs(deviate(i))
		if size > outlierAt || min(parts[i-1].count, parts[i].count) >= block || i+1 < len(parts) && math.Abs(deviate(i+1)) < size {
			i++
			continue
		}
		report(i)
		a, b := &parts[i-1], parts[i]
		a.count, a.sum, a.clipped, a.inside = a.count+b.count, a.sum+b.sum, a.clipped+b.clipped, a.inside+b.inside
		parts, i = slices.Delete(parts, i, i+1), max(1, i-1)
	}
	for i := 1; i < len(parts); i++ {
		report(i)
	}
}

func (w *worker) measureSegment(s *series, u []float64, change int) segment {
	limit, reach := s.limit, 3*s.limit
	if s.traits&Coarse != 0 { // rare counts are the level, and no spikes
		reach = plainStep * s.limit
	}
	centre := w.level(u, limit)
	sum, _ := along.Clip(sized(&w.spare, len(u)), u, centre, 1, reach)
	clipped, _ := along.Clip(w.spare, u, centre, 1, limit)
	n := float64(len(u))
	return segment{change, n, float64(n*centre) + sum, float64(n*centre) + clipped, n - float64(along.Outside(u, centre, limit))}
}

// atBurst returns a series' level before some places and in them, and the deviation of the difference.
func (w *worker) atBurst(s *series, r *ruler, start, end int) (before, during, deviation float64) {
	during = mean(r.u[start:end])
	if s.kind == restless {
		level := max(0, min(widthsFor(len(r.u)), bits.Len(uint(end-start)))-1)
		return w.median(r.u[max(0, start-ShortestSegment):start]), during, float64(s.widths[level]) * r.loudness(start, end-start)
	}
	earlier := r.u[max(0, start-4*block):start]
	deviation = s.deviation()
	if s.kind == steady {
		deviation = max(deviation, s.limit/clipAt)
	}
	return w.level(earlier, s.limit), during, deviation * math.Sqrt(1/float64(end-start)+1/float64(len(earlier)))
}

// discountFactors takes out of the deviates a move of the factors that is small
// enough to be chance, which would otherwise name many series at once and hide others.
func (m *Model) discountFactors(parts []Part) {
	const rounds = 10
	group := m.where(func(s *series) bool { return s.kind == steady && len(s.slopes) > 0 })
	if len(group) >= block {
		own := slices.Repeat([]float64{1}, len(group))
		for k := range m.series[group[0]].slopes {
			// Reweighted least squares ignores the few series that really moved.
			move, strength := 0.0, 0.0
			for range rounds {
				cross := 0.0
				strength = 1
				for _, j := range group {
					loading, z := m.series[j].slopes[k], float64(parts[j].Deviate)
					weight := loading / max(1, square(z-loading*move))
					cross, strength = cross+weight*z, strength+weight*loading
				}
				move = cross / strength
			}
			for i, j := range group {
				if loading := m.series[j].slopes[k]; math.Abs(move) < outlierAt && parts[j].Deviate != 0 {
					parts[j].Deviate -= float32(loading * move)
					own[i] -= square(loading) * (1 - 1/strength)
				}
			}
		}
		for i, j := range group {
			parts[j].Deviate /= float32(math.Sqrt(max(own[i], leastUndiscounted)))
		}
	}
	for j := range parts {
		if s := &m.series[j]; s.kind == copied {
			parts[j].Deviate = parts[s.original].Deviate
		}
	}
}
