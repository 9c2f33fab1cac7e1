package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd"
)

// An event is a change or a burst, which tables and plots show alike.
type event struct {
	start  int
	time   string
	pValue float64
	series []hdcd.Series
	// One of these is set.
	change *hdcd.Change
	burst  *hdcd.Burst
}

// eventsOf lists the changes and bursts in order of time.
func eventsOf(r hdcd.Result) (events []event) {
	for i, c := range r.Changes {
		events = append(events, event{start: c.Index, time: c.Time, pValue: c.PValue, series: c.Series, change: &r.Changes[i]})
	}
	for i, b := range r.Bursts {
		events = append(events, event{start: b.Start, time: b.Time, pValue: b.PValue, series: b.Series, burst: &r.Bursts[i]})
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.start, b.start) })
	return events
}

// strongestFirst lists them by p-value. Ties, as among those too small to hold, go by
// the shift of the first series, in noise deviations. A score would not do: a
// narrowest-first search gives a huge change no more than a small one.
func strongestFirst(r hdcd.Result) []event {
	prominence := func(e event) float64 {
		if len(e.series) == 0 || e.series[0].Column >= len(r.Scales) {
			return 0
		}
		return math.Abs(e.series[0].Shift) / r.Scales[e.series[0].Column]
	}
	events := eventsOf(r)
	slices.SortStableFunc(events, func(a, b event) int {
		return cmp.Or(cmp.Compare(a.pValue, b.pValue), cmp.Compare(prominence(b), prominence(a)))
	})
	return events
}

func (e event) names(column int) bool {
	return slices.ContainsFunc(e.series, func(s hdcd.Series) bool { return s.Column == column })
}

func isOtherKind(c hdcd.Change) bool { return c.Kind == hdcd.KindVariance || c.Kind == hdcd.KindSlope }

func headline(r hdcd.Result) string {
	found := counted(len(r.Changes), "change")
	switch {
	case len(r.Changes) == 0 && len(r.Bursts) == 0:
		found = "No change"
	case len(r.Changes) == 0:
		found = counted(len(r.Bursts), "burst") + " and no lasting change"
	case len(r.Bursts) > 0:
		found += " and " + counted(len(r.Bursts), "burst")
	}
	return fmt.Sprintf("%s in %d time points of %d series (%s, noise %s)", found, r.N, r.P, r.Method, r.Noise)
}

func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}
