package dataset

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A gatherer makes a row of the entries of long format that share a time. The row
// ends with the first entry for a later time.
type gatherer struct {
	columns map[string]int // by a name as it is spelt; -1 for a series that is left out
	values  []float64
	lines   []int // of each value
	further []repeat
	time    []byte
	name    []byte // scratch
	census  census

	open    bool    // the row has entries, and has not been returned
	pending bool    // the entry in hand starts the next row
	ready   bool    // the row is whole, and waits for Next
	faults  []error // met before it
	err     error   // final, and due after the open row
}

// comesByTime reports whether a sample of long format is in time order, more or
// less. One that keeps to a series, or is shuffled, has to be read whole.
func (l *layout) comesByTime() bool {
	var order chronology
	var label, name, last []byte
	switches := 0
	for _, row := range l.body {
		label = appendLabel(label[:0], row.Record, l.label)
		if s, ok := timeOf(label); ok {
			order.add(s, row.Line)
		}
		name, last = l.appendSeriesName(last[:0], row.Record), name
		if !slices.Equal(name, last) {
			switches++
		}
	}
	downs := len(l.body)
	readings, _ := order.possible(GuessDates, l.in.unit) // which fails only for a given order
	for _, reading := range readings {
		downs = min(downs, order.readings[reading].downs)
	}
	return len(l.body) <= 2*fewRows && downs == 0 || 2*switches > len(l.body) && 10*downs < len(l.body)
}

// startLong reads the first row, to learn the first names.
func (s *Stream) startLong() error {
	g := &gatherer{columns: map[string]int{}}
	s.long, s.names = g, nil
	for {
		err := s.gather()
		if err == io.EOF {
			return cmp.Or(append(g.faults, errNoneLeft)...)
		}
		if _, skipped := err.(*RowError); !skipped {
			g.ready = err == nil
			return err
		}
		if len(g.faults) == sampleRows {
			return g.faults[0]
		}
		g.faults = append(g.faults, err)
	}
}

// nextLong first hands on what startLong read.
func (s *Stream) nextLong() (err error) {
	switch g := s.long; {
	case len(g.faults) > 0:
		err, g.faults = g.faults[0], g.faults[1:]
	case g.ready:
		g.ready = false
	default:
		err = s.gather()
	}
	return err
}

// gather completes a row. It may be called again after a *RowError.
func (s *Stream) gather() error {
	g := s.long
	for g.err == nil {
		if !g.pending {
			err := s.nextRecord()
			if _, skipped := err.(*RowError); skipped {
				return err
			}
			if err != nil {
				g.err = err
				break
			}
		}
		g.pending = false
		if err := s.enter(); err != nil || g.pending {
			return err
		}
	}
	if !g.open {
		return g.err
	}
	return s.closeRow()
}

func (s *Stream) closeRow() error {
	g := s.long
	further := g.further
	g.open, g.further = false, further[:0]
	return s.opts.Repeats.reduce(g.values, further)
}

// enter puts the entry in hand in the row, or leaves it pending and ends the row.
func (s *Stream) enter() error {
	g, r := s.long, s.rows
	g.name = r.appendSeriesName(g.name[:0], r.rec)
	if len(g.name) == 0 {
		return r.fault(r.columns.names[r.long], record.Errorf(ErrFormat, "the series has no name"))
	}
	if j, known := g.columns[string(g.name)]; j < 0 || !known && !s.wants(cleanName(g.name, &r.notes)) {
		g.columns[string(g.name)] = -1
		return nil
	}
	if !g.open || !slices.Equal(r.text, g.time) {
		if _, timed := timeOf(r.text); number.Missing(r.text) || !timed && r.labelled != byWords {
			return r.fault(r.columns.names[r.label[0]], record.Errorf(ErrFormat, "%.40q is not a time, so the row has no place", r.text))
		}
		switch order, ordered := s.compare(r.text, g.time); {
		case !g.open:
			s.openRow()
		case ordered && order < 0:
			return r.fault(r.columns.names[r.label[0]], record.Errorf(ErrFormat, "its time, %.40q, has passed; on a pipe, long format must come in time order", r.text))
		case !ordered || order > 0:
			g.pending = true
			return s.closeRow()
		}
	}
	j, value := s.columnOf(g.name), r.values[0]
	switch {
	case math.IsNaN(value):
	case math.IsNaN(g.values[j]):
		g.values[j], g.lines[j] = value, r.line
	case s.opts.Repeats != NoRepeats:
		g.further = append(g.further, repeat{j, value})
		return s.opts.budget().Check("the row at one time", 8*repeatValues*int64(len(g.further)))
	case g.values[j] != value:
		return r.fault("", record.Errorf(ErrFormat, "series %.60q already has another value at %.40q, from %s %d; --repeats median makes them one", s.names[j], g.time, s.in.unit, g.lines[j]))
	}
	return nil
}

func (s *Stream) openRow() {
	g := s.long
	if g.census.overgrown(len(g.columns)) {
		clear(g.columns)
		s.names, g.values, g.lines, s.stale = nil, g.values[:0], g.lines[:0], true
	}
	for j := range g.values {
		g.values[j] = math.NaN()
	}
	g.open, g.time = true, append(g.time[:0], s.rows.text...)
}

func (s *Stream) columnOf(spelling []byte) int {
	g := s.long
	if j, known := g.columns[string(spelling)]; known {
		return j
	}
	name := cleanName(spelling, &s.rows.notes)
	j, known := g.columns[name]
	if !known {
		j, s.stale = len(s.names), true
		s.names, g.values, g.lines = append(s.names, name), append(g.values, math.NaN()), append(g.lines, 0)
	}
	g.columns[name], g.columns[string(spelling)] = j, j
	return j
}
