package dataset

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/engine"
)

// A direction follows which way a sequence of times runs, without keeping it.
type direction struct {
	count, ups, downs, ties int
	restarts                int // jumps back to the very first time
	first, last, lastRest   float64
	firstUp, firstDown      int // lines
	impossible              tally
}

func (d *direction) add(t float64, line int) { d.addInCycle(t, 0, 0, line) }

// addInCycle takes a jump of nearly a whole cycle for a short step the other way,
// as from 23:59 to 00:00.
func (d *direction) addInCycle(t, rest, cycle float64, line int) {
	const nearly = 0.9
	step := t - d.last
	if step == 0 {
		step = rest - d.lastRest
	} else if length := math.Abs(step); length > nearly*cycle && length < cycle {
		step = -step
	}
	switch {
	case math.IsNaN(t):
		d.impossible.add(line)
		return
	case d.count == 0:
		d.first = t
	case step > 0:
		d.ups++
		if d.ups == 1 {
			d.firstUp = line
		}
	case step < 0:
		d.downs++
		if d.downs == 1 {
			d.firstDown = line
		}
	default:
		d.ties++
	}
	if d.count > 0 && t == d.first && t != d.last {
		d.restarts++
	}
	d.count, d.last, d.lastRest = d.count+1, t, rest
}

// isSteady reports whether it nearly always moves one way, if at all.
func (d *direction) isSteady() bool {
	return d.count == 1 || d.ups+d.downs > 0 && 20*min(d.ups, d.downs) <= max(d.ups, d.downs)
}

// isStrict also asks that it seldom stands still.
func (d *direction) isStrict() bool { return d.isSteady() && 10*d.ties <= d.count }

func (d *direction) forwards() bool { return d.ups > 0 && 10*d.downs <= d.ups }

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

// A chronology follows the times of the rows under each reading of a date such
// as 01/02/24. Labels are shown as written, so only the order needs a reading.
type chronology struct {
	readings  [stamp.Readings]direction
	ambiguous bool // until then, the first reading stands for all
	dated     bool // as opposed to times of day, which go round
}

func (c *chronology) add(s stamp.Stamp, line int) {
	c.dated = c.dated || s.HasDate
	if !c.ambiguous && s.Ambiguous() {
		c.ambiguous, c.readings[stamp.MonthFirst], c.readings[stamp.YearFirst] = true, c.readings[0], c.readings[0]
	}
	for i := 0; i == 0 || c.ambiguous && i < stamp.Readings; i++ {
		c.readings[i].addInCycle(s.Seconds[i], s.Rest, s.Cycle, line)
	}
}

var errDateOrder = record.Errorf(ErrAmbiguous,
	"the order of the dates depends on which of their numbers comes first; give --dates day-first, month-first or year-first")

var readingNames = [stamp.Readings]string{stamp.DayFirst: "day", stamp.MonthFirst: "month", stamp.YearFirst: "year"}

// possible returns the readings under which most dates exist, or the one asked for.
func (c *chronology) possible(order DateOrder, unit string) ([]int, error) {
	if !c.ambiguous {
		return []int{0}, nil
	}
	if order != GuessDates {
		reading := stamp.DayFirst + int(order-DayFirst)
		if bad := c.readings[reading].impossible; bad.count > 0 {
			return nil, record.Errorf(engine.ErrOption, "--dates: the date in %s %d does not exist with the %s first", unit, bad.first, readingNames[reading])
		}
		return []int{reading}, nil
	}
	fewest := slices.MinFunc(c.readings[:], func(a, b direction) int { return a.impossible.count - b.impossible.count }).impossible.count
	var readings []int
	for i, d := range c.readings {
		if d.impossible.count == fewest {
			readings = append(readings, i)
		}
	}
	return readings, nil
}

// direction returns the direction under the reading that leaves fewest rows out
// of order. It does not run backwards while another reading runs forwards.
func (c *chronology) direction(order DateOrder, unit string) (*direction, error) {
	readings, err := c.possible(order, unit)
	if err != nil {
		return nil, err
	}
	best := &c.readings[slices.MinFunc(readings, func(a, b int) int { return c.readings[a].against().count - c.readings[b].against().count })]
	for _, reading := range readings {
		other := &c.readings[reading]
		if other.backwards() != best.backwards() && (other.against().count == best.against().count || other.forwards()) {
			return nil, errDateOrder
		}
	}
	return best, nil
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

// asItStands is the note for times that are not understood.
const asItStands = "the times are not understood as dates or numbers, so their order was taken as it stands"

// timeOf reads a label that may be a stamp or a number.
func timeOf(label []byte) (stamp.Stamp, bool) {
	var cell record.Record
	cell.SetText(0, label)
	if v := anyNumber(&cell, 0); !math.IsNaN(v) {
		return stamp.OfNumber(v, label), true
	}
	return stamp.Parse(label)
}
