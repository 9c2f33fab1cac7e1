package hdcd

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// WindowOptions configure a [Window]. The zero value is the recommended setting.
type WindowOptions struct {
	// Options apply to each look at the window. A window looks many times, so a
	// FalseAlarmRate of zero means 0.001 under [NoiseAuto]. Times takes rows of the stream.
	Options
	// Every is the number of rows between looks. Zero means a fiftieth of the window.
	Every int
	// Settle is how many rows must follow a change before it is reported. They place
	// it, and tell it from a burst. Zero means 16, or a quarter of a short window.
	Settle int
}

const (
	windowRate    = 0.001
	looksInWindow = 50
	usualSettle   = 16
	// nearRows is how far outside its interval an event may be found again.
	nearRows = 3
	// What lies in the oldest of so many parts of a window was better seen by earlier looks.
	oldestPart = 4
)

// A Window takes a stream a row at a time, runs a [Detector] on its latest rows, and
// reports each change and burst once. It serves one call at a time.
//
// For the earliest alarm at the least cost, use package ocd. A window is slower, and
// knows what [Detect] does.
type Window struct {
	detector      *Detector
	n, p          int
	every, settle int

	values []float64 // room for 2n rows, which end with the latest
	rows   int       // of the stream so far
	known  []event   // those reported that may still be in the window

	changes []Change
	bursts  []Burst
	claimed []bool // by a known event, for each change of a look
}

// An event is where a change or burst was reported, and how its first series moved.
type event struct {
	first, last int
	series      Series // zero for a burst
}

// NewWindow prepares for a stream of p series, of which it holds the latest n rows.
func NewWindow(n, p int, opts WindowOptions) (*Window, error) {
	w := &Window{n: n, p: p, every: cmp.Or(opts.Every, max(1, n/looksInWindow)), settle: cmp.Or(opts.Settle, min(usualSettle, n/4))}
	if resolved := opts.withDefaults(); resolved.Noise == NoiseAuto && !resolved.setsThreshold() {
		opts.FalseAlarmRate = windowRate
	}
	if times := opts.Times; times != nil {
		opts.Times = func(row int) string { return times(w.rows - n + row) }
	}
	detector, err := NewDetector(n, p, opts.Options)
	switch {
	case err != nil:
		return nil, err
	case opts.Single || opts.MaxChanges != 0:
		return nil, method.BadOption("a window reports every change, so it takes neither Single nor MaxChanges")
	case w.every < 1 || w.settle < 0 || w.every+w.settle > n-n/oldestPart:
		return nil, method.BadOption("Every is %d and Settle %d; neither can be negative, and together they must be within three quarters of the %d rows", w.every, w.settle, n)
	}
	w.detector, w.values = detector, make([]float64, 0, 2*n*p)
	return w, nil
}

// Push adds a row, in which NaN marks a missing value, and returns what has newly been
// found. Its indices count rows of the stream from 0, and it is valid until the next
// call. Nothing is found until the window has filled, and a burst only once it is over.
//
// A row of the wrong length, or with an infinity, is refused and changes nothing. After
// any other error the row has been taken, and what it would have shown is found later.
func (w *Window) Push(ctx context.Context, row []float64) ([]Change, []Burst, error) {
	if err := w.take(row); err != nil {
		return nil, nil, err
	}
	start := w.rows - w.n
	if start < 0 || start%w.every != 0 {
		return nil, nil, nil
	}
	result, err := w.detector.Detect(ctx, engine.TimeInRows(w.values[len(w.values)-w.n*w.p:], w.n, w.p))
	if err != nil {
		return nil, nil, err
	}
	w.known = slices.DeleteFunc(w.known, func(e event) bool { return e.last < start })
	if last := len(result.Bursts) - 1; last >= 0 && result.Bursts[last].Open { // what lies just before it is not settled either
		result.Changes = slices.DeleteFunc(result.Changes, func(c Change) bool { return c.Index+w.settle > result.Bursts[last].Start })
	}
	w.keepNewChanges(result.Changes, start)
	w.keepNewBursts(result.Bursts, start)
	return w.changes, w.bursts, nil
}

// Close gives back the detector's memory. The window can be used again.
func (w *Window) Close() {
	if w != nil {
		w.detector.Close()
	}
}

func (w *Window) take(row []float64) error {
	switch {
	case w == nil || w.detector == nil:
		return method.BadOption("the window was not made by NewWindow")
	case len(row) != w.p:
		return fmt.Errorf("%w: the row has %d values, and the window %d series", engine.ErrShape, len(row), w.p)
	}
	if j := slices.IndexFunc(row, func(x float64) bool { return math.IsInf(x, 0) }); j >= 0 {
		return &engine.DataError{Row: w.rows, Series: j, Value: row[j], Err: engine.ErrInfinite}
	}
	if len(w.values) == cap(w.values) {
		w.values = append(w.values[:0], w.values[w.n*w.p:]...)
	}
	w.values = append(w.values, row...)
	w.rows++
	return nil
}

// isTimely reports whether something from first to last in the stream may be reported now.
func (w *Window) isTimely(first, last int) bool {
	start := w.rows - w.n
	return (start == 0 || first >= start+w.n/oldestPart) && last+w.settle <= w.rows
}

func (w *Window) isKnown(first, last int) bool {
	return slices.ContainsFunc(w.known, func(e event) bool { return first <= e.last+nearRows && last >= e.first-nearRows })
}

// keepNewChanges lets each known change claim the nearest in which its series moved the
// same way, since a faint one is placed differently from look to look.
func (w *Window) keepNewChanges(found []Change, start int) {
	w.changes, w.claimed = w.changes[:0], append(w.claimed[:0], make([]bool, len(found))...)
	for _, e := range w.known {
		nearest, distance := -1, math.MaxInt
		for k, c := range found {
			alike := slices.ContainsFunc(c.Series, func(s Series) bool { return s.Column == e.series.Column && s.Shift*e.series.Shift > 0 })
			if away := max(e.first-start-c.Index, start+c.Index-e.last, 0); alike && !w.claimed[k] && away < distance {
				nearest, distance = k, away
			}
		}
		// Further off it is another, or its own has gone from view.
		if nearest >= 0 && distance <= w.n/oldestPart {
			w.claimed[nearest] = true
		}
	}
	fresh := len(w.known)
	for k, c := range found {
		c.Index += start
		c.Interval, c.Confidence = [2]int{c.Interval[0] + start, c.Interval[1] + start}, [2]int{c.Confidence[0] + start, c.Confidence[1] + start}
		if w.claimed[k] || !w.isTimely(c.Index, c.Index) || w.isKnown(c.Index, c.Index) {
			continue
		}
		w.changes = append(w.changes, c)
	}
	for _, c := range w.changes {
		w.known = append(w.known, event{first: c.Confidence[0], last: c.Confidence[1]})
		if len(c.Series) > 0 {
			w.known[fresh].series = c.Series[0]
		}
		fresh++
	}
}

func (w *Window) keepNewBursts(found []Burst, start int) {
	w.bursts = w.bursts[:0]
	for _, b := range found {
		b.Start, b.End = b.Start+start, b.End+start
		if !b.Open && w.isTimely(b.Start, b.Start) && !w.isKnown(b.Start, b.End) {
			w.bursts, w.known = append(w.bursts, b), append(w.known, event{first: b.Start, last: b.End})
		}
	}
}
