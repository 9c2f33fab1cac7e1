package dataset

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// CompareTime returns -1, 0 or 1 as the row that Next has just returned is before,
// at or after the time in a label. ordered is false unless both are dates or
// numbers, and if it depends on whether the day or the month comes first.
func (s *Stream) CompareTime(label string) (order int, ordered bool) {
	return s.compare([]byte(s.Time()), []byte(label))
}

func (s *Stream) compare(a, b []byte) (order int, ordered bool) {
	first, _ := timeOf(a)
	second, _ := timeOf(b)
	if !first.HasDate || !second.HasDate {
		return 0, false
	}
	readings := []int{stamp.DayFirst, stamp.MonthFirst}
	if s.rows != nil {
		readings, _ = s.rows.order.possible(s.opts.Dates, s.in.unit)
	}
	for _, reading := range readings {
		x, y := first.Seconds[reading], second.Seconds[reading]
		if math.IsNaN(x - y) {
			continue
		}
		if ordered && order != cmp.Compare(x, y) {
			return 0, false
		}
		order, ordered = cmp.Compare(x, y), true
	}
	return order, ordered
}
