package dataset

import (
	"cmp"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// placeTimes returns the row of each time, and adds the label of each row. Times
// that are neither stamps nor numbers stay in the order of their first appearance.
func (r *rowReader) placeTimes(times []string, rows *labels) ([]int, error) {
	stamps := make([]stamp.Stamp, len(times))
	for i, text := range times {
		if stamps[i] = numberStamp(float64(i)); r.labelled != byWords {
			stamps[i], _ = timeOf([]byte(text))
		}
	}
	if r.labelled == byWords {
		r.notes.add("the times are neither dates nor numbers, so they are in the order in which they first appear")
	}
	readings, err := r.order.possible(r.in.opts.Dates, r.in.unit)
	if err != nil {
		return nil, err
	}
	if bad := r.order.readings[readings[0]].impossible; bad.count > 0 {
		return nil, &RowError{Line: bad.first, unit: r.in.unit, Column: r.columns.names[r.label[0]],
			Err: record.Errorf(ErrFormat, "some dates have the day first and some the month")}
	}
	sorted := func(reading int) []int {
		order := make([]int, len(times))
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(stamps[a].Seconds[reading], stamps[b].Seconds[reading]) })
		return order
	}
	reading, order := readings[0], sorted(readings[0])
	if other := sorted(readings[len(readings)-1]); !slices.Equal(order, other) {
		// The reading under which the file is already in order is the right one.
		if isMonotone(order) == isMonotone(other) {
			return nil, errDateOrder
		} else if isMonotone(other) {
			reading, order = readings[1], other
		}
	}
	if len(order) > 1 && !slices.IsSorted(order) && isMonotone(order) {
		r.notes.add("the file is newest first, so it was put in time order; indices count from its oldest time")
	}
	rowOf := make([]int, len(times))
	for k, i := range order {
		// Two spellings of one time share a row. Labels of one length that
		// compare equal differ by less than float64 resolves.
		if k == 0 || stamps[i].Seconds[reading] != stamps[order[k-1]].Seconds[reading] || len(times[i]) == len(times[order[k-1]]) && len(times[i]) > len("2006-01-02T15:04:05+01:00") {
			rows.add([]byte(times[i]))
		}
		rowOf[i] = rows.count - 1
	}
	return rowOf, nil
}

func isMonotone(order []int) bool {
	return slices.IsSorted(order) || slices.IsSortedFunc(order, func(a, b int) int { return b - a })
}
