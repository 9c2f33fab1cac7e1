package dataset

import (
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/engine"
)

// A direction follows which way a sequence of times runs, without keeping it.
type direction struct {
	count, ups, downs, ties int
	restarts                int // jumps back to the very first time
	first, last             float64
	firstUp, firstDown      int // lines
	impossible              tally
}

func (d *direction) add(t float64, line int) {
	switch {
	case math.IsNaN(t):
		d.impossible.add(line)
		return
	case d.count == 0:
		d.first = t
	case t > d.last:
		if d.ups++; d.ups == 1 {
			d.firstUp = line
		}
	case t < d.last:
		if d.downs++; d.downs == 1 {
			d.firstDown = line
		}
	default:
		d.ties++
	}
	if d.count > 0 && t == d.first && t != d.last {
		d.restarts++
	}
	d.count, d.last = d.count+1, t
}

// backwards allows a few steps forwards, as when the clocks go back.
func (d *direction) backwards() bool { return d.downs > 0 && 10*d.ups <= d.downs }

func (d *direction) oftenRepeats() bool { return 3*d.ties > d.count }

// against returns the steps that go the other way from the rest.
func (d *direction) against() tally {
	if d.backwards() {
		return tally{d.ups, d.firstUp}
	}
	return tally{d.downs, d.firstDown}
}

// A chronology follows the times of the rows under both readings of a date such
// as 01/02/2024. Labels are shown as written, so only the order needs a reading.
type chronology struct {
	readings [2]direction
	dated    bool // as opposed to times of day, which go round
}

func (c *chronology) add(s stamp.Stamp, line int) {
	c.dated = c.dated || s.HasDate
	for i := range c.readings {
		c.readings[i].add(s.Seconds[i], line)
	}
}

// numberStamp makes a number into a stamp that sorts as it does.
func numberStamp(v float64) stamp.Stamp {
	return stamp.Stamp{Seconds: [2]float64{v, v}, HasDate: true}
}

var errDateOrder = record.Errorf(ErrAmbiguous,
	"the order of the dates depends on whether the day or the month comes first; give --dates day-first or --dates month-first")

// possible returns the readings under which most dates exist, or the one asked for.
func (c *chronology) possible(order DateOrder, unit string) ([]int, error) {
	day, month := c.readings[stamp.DayFirst].impossible, c.readings[stamp.MonthFirst].impossible
	switch {
	case order == DayFirst && day.count > 0:
		return nil, record.Errorf(engine.ErrOption, "--dates: the date in %s %d does not exist with the day first", unit, day.first)
	case order == MonthFirst && month.count > 0:
		return nil, record.Errorf(engine.ErrOption, "--dates: the date in %s %d does not exist with the month first", unit, month.first)
	case order == DayFirst || day.count < month.count:
		return []int{stamp.DayFirst}, nil
	case order == MonthFirst || month.count < day.count:
		return []int{stamp.MonthFirst}, nil
	}
	return []int{stamp.DayFirst, stamp.MonthFirst}, nil
}

// direction returns the direction under the reading that leaves fewest rows out
// of order.
func (c *chronology) direction(order DateOrder, unit string) (*direction, error) {
	readings, err := c.possible(order, unit)
	if err != nil {
		return nil, err
	}
	a, b := &c.readings[readings[0]], &c.readings[readings[len(readings)-1]]
	if b.against().count < a.against().count {
		return b, nil
	}
	if a.against().count == b.against().count && a.backwards() != b.backwards() {
		return nil, errDateOrder
	}
	return a, nil
}

// arrange reports whether rows must be reversed to be in time order, and notes
// any other disorder, which is left as it is.
func (c *chronology) arrange(order DateOrder, noun, unit string, n *notes) (reverse bool, err error) {
	d, err := c.direction(order, unit)
	if err != nil {
		return false, err
	}
	if d.backwards() {
		n.add("the file is newest first, so it was put in time order; indices count from its oldest %s", noun)
	}
	if against := d.against(); c.dated || 20*against.count > d.count {
		n.addTally("time runs the wrong way at %s, which stayed in the file's order", against, noun, unit)
	}
	if d.oftenRepeats() {
		n.add("%d of %d %ss repeat the time before them; if they belong to different series, give --long", d.ties, d.count, noun)
	}
	return d.backwards(), nil
}

// timeOf reads a label that may be a stamp or a number.
func timeOf(label []byte) (stamp.Stamp, bool) {
	var cell record.Record
	cell.SetText(0, label)
	if v := anyNumber(&cell, 0); !math.IsNaN(v) {
		return numberStamp(v), true
	}
	return stamp.Parse(label)
}
