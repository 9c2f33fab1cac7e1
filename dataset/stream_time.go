package dataset

import (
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
	readings := []int{stamp.DayFirst, stamp.MonthFirst, stamp.YearFirst}
	if s.rows != nil {
		readings, _ = s.rows.order.possible(s.opts.Dates, s.in.unit)
	}
	for _, reading := range readings {
		apart := math.Abs(first.Seconds[reading] - second.Seconds[reading])
		if math.IsNaN(apart) {
			continue
		}
		next := stamp.Compare(&first, &second, reading)
		if ordered && order != next || first.Cycle > 0 && apart > first.Cycle/2 { // which may have come round
			return 0, false
		}
		order, ordered = next, true
	}
	return order, ordered
}
