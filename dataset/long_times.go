package dataset

import (
	"cmp"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// A timeline is the different times of a file in long format, in the order in
// which they first appear.
type timeline struct {
	stamps []stamp.Stamp
	cycle  float64 // after which they all come round, or 0
	vague  bool    // they are in several zones, not all of them known
}

// An arrangement puts the times in order under one reading.
type arrangement struct {
	reading int
	order   []int
}

// placeTimes returns the row of each time, and adds the label of each row.
func (r *rowReader) placeTimes(l *longTable, rows *labels) ([]int, error) {
	times := l.times.texts
	line := timeline{}
	if r.labelled != byWords {
		line = newTimeline(times)
	}
	a, err := r.arrangeTimes(line, &sequences{entries: &l.entries, series: len(l.series.texts), times: len(times)})
	if err = cmp.Or(l.entries.err, err); err != nil {
		return nil, err
	}
	rowOf := make([]int, len(times))
	for k, i := range a.order {
		// Two spellings of one time share a row.
		if k == 0 || a.reading == noReading || stamp.Compare(&line.stamps[i], &line.stamps[a.order[k-1]], a.reading) != 0 {
			rows.add([]byte(times[i]))
			if err := rows.limit(r.in.opts); err != nil {
				return nil, err
			}
		}
		rowOf[i] = rows.count - 1
	}
	return rowOf, nil
}

// noReading marks an order that comes from the file and not from the times.
const noReading = -1

func newTimeline(times []string) timeline {
	line := timeline{stamps: make([]stamp.Stamp, len(times))}
	vague, mixed := false, false
	for i, text := range times {
		s, _ := timeOf([]byte(text))
		if i == 0 || s.Cycle < line.cycle {
			line.cycle = s.Cycle
		}
		line.stamps[i] = s
		vague, mixed = vague || s.Vague, mixed || s.Zone != line.stamps[0].Zone
	}
	line.vague = vague && mixed
	return line
}

// arrangeTimes sorts times that leave no doubt. Otherwise the order in which
// each series has them decides.
func (r *rowReader) arrangeTimes(line timeline, file *sequences) (arrangement, error) {
	if line.stamps == nil || line.vague {
		order, ok := file.merged()
		if !ok {
			return arrangement{}, record.Errorf(ErrAmbiguous,
				"the times in %.60q are not understood as dates or numbers, and the series do not have them in one order; sort the rows by time", r.columns.names[r.label[0]])
		}
		r.notes.add(asItStands)
		return arrangement{noReading, order}, nil
	}
	readings, err := r.order.possible(r.in.opts.Dates, r.in.unit)
	if err != nil {
		return arrangement{}, err
	}
	if bad := r.order.readings[readings[0]].impossible; bad.count > 0 {
		return arrangement{}, &RowError{Line: bad.first, unit: r.in.unit, Column: r.columns.names[r.label[0]],
			Err: record.Errorf(ErrFormat, "some dates have the day first and some the month")}
	}
	var all, likely []arrangement
	for _, reading := range readings {
		sorted := line.sorted(reading)
		likely = append(likely, line.shortest(sorted))
		all = append(all, likely[len(likely)-1], sorted)
	}
	chosen := all[0]
	if !agree(all) || line.cycle == stamp.Day || line.cycle == stamp.Year {
		chosen, err = r.chooseArrangement(line, file, all, likely)
		if err != nil {
			return arrangement{}, err
		}
	}
	if len(chosen.order) > 1 && slices.IsSortedFunc(chosen.order, func(a, b int) int { return b - a }) {
		r.notes.add("the file is newest first, so it was put in time order; indices count from its oldest time")
	}
	return chosen, nil
}

// chooseArrangement prefers the one that every series already follows.
func (r *rowReader) chooseArrangement(line timeline, file *sequences, all, likely []arrangement) (arrangement, error) {
	var forwards, backwards []arrangement
	for _, a := range all {
		switch ups, downs := file.steps(a.order); {
		case downs == 0 && (ups > 0 || slices.IsSorted(a.order)):
			forwards = append(forwards, a)
		case ups == 0 && downs > 0:
			backwards = append(backwards, a)
		}
	}
	if i := slices.IndexFunc(forwards, func(a arrangement) bool { return slices.IsSorted(a.order) }); i >= 0 {
		forwards = forwards[i : i+1]
	}
	switch {
	case len(forwards) > 0 && len(backwards) > 0 && forwards[0].reading != backwards[0].reading:
		return arrangement{}, errDateOrder
	case len(forwards) > 0 && agree(forwards):
		if forwards[0].reading == stamp.YearFirst {
			r.notes.add("read dates with the year first, which keeps the file's order; --dates overrules that")
		}
		return forwards[0], nil
	case len(forwards) == 0 && len(backwards) > 0 && agree(backwards):
		return backwards[0], nil
	}
	if line.cycle == stamp.Day || line.cycle == stamp.Year { // the file may well go round more than once
		if order, ok := file.merged(); ok {
			r.notes.add("the times do not say which day or year they are in, so their order was taken as it stands")
			return arrangement{noReading, order}, nil
		}
	}
	if !agree(likely) {
		return arrangement{}, errDateOrder
	}
	r.notes.add("the rows are in no order, and their times lack a date, a year or a century; they were sorted to span the shortest time")
	return likely[0], nil
}

func agree(arrangements []arrangement) bool {
	return !slices.ContainsFunc(arrangements, func(a arrangement) bool { return !slices.Equal(a.order, arrangements[0].order) })
}

func (t timeline) sorted(reading int) arrangement {
	order := make([]int, len(t.stamps))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return stamp.Compare(&t.stamps[a], &t.stamps[b], reading) })
	return arrangement{reading, order}
}

// shortest starts times that come round after their longest gap.
func (t timeline) shortest(a arrangement) arrangement {
	if t.cycle == 0 {
		return a
	}
	at := func(k int) float64 { return t.stamps[a.order[k]].Seconds[a.reading] }
	start, longest := 0, at(0)+t.cycle-at(len(a.order)-1)
	for k := 1; k < len(a.order) && longest >= 0; k++ {
		if gap := at(k) - at(k-1); gap > longest {
			start, longest = k, gap
		}
	}
	return arrangement{a.reading, slices.Concat(a.order[start:], a.order[:start])}
}
