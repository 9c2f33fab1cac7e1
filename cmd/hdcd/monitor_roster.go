package main

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// A roster gives each of the stream's series a place in the detector's row.
type roster struct {
	names    []string // by place; "" where one is free
	lastSeen []int64  // by place: the row count at its last value
	placeOf  map[string]int
	places   []int // by column of the stream; -1 until it has one
	row      []float64
	full     bool // the detector cannot be widened
}

const (
	// retireAfter is the rows without a value after which a place may go to a new series.
	retireAfter = 1000
	// A detector is widened by at least one part in so many, since that is not cheap.
	spareShare = 8
)

func newRoster(names []string, lastSeen []int64) roster {
	r := roster{names: slices.Clone(names), lastSeen: lastSeen, placeOf: map[string]int{}, row: make([]float64, len(names))}
	for place, name := range names {
		r.placeOf[name] = place
	}
	delete(r.placeOf, "")
	return r
}

// follow takes the stream's columns as they now are.
func (r *roster) follow(columns []string) {
	r.places = r.places[:0]
	for _, name := range columns {
		place, known := r.placeOf[name]
		if !known {
			place = -1
		}
		r.places = append(r.places, place)
	}
}

// arrange fills r.row, and returns the number of values in it and the columns that
// have a value but no place.
func (r *roster) arrange(values []float64, rows int64) (observed int, unplaced []int) {
	for place := range r.row {
		r.row[place] = math.NaN()
	}
	for column, x := range values {
		switch place := r.places[column]; {
		case math.IsNaN(x):
		case place < 0:
			unplaced = append(unplaced, column)
		default:
			r.row[place], r.lastSeen[place] = x, rows
			observed++
		}
	}
	return observed, unplaced
}

// admit finds places for some columns: free ones, those of series long gone, and
// else new ones.
func (m *monitor) admit(ctx context.Context, columns []int) error {
	r, rows := &m.roster, m.detector.Rows()
	var vacant []int
	for place, name := range r.names {
		if name == "" || rows-r.lastSeen[place] > retireAfter {
			vacant = append(vacant, place)
		}
	}
	if old := len(r.names); len(vacant) < len(columns) && !r.full && !m.detector.Waiting() {
		p := old + max(len(columns)-len(vacant), old/spareShare)
		err := m.widen(ctx, p)
		if err != nil && ctx.Err() != nil {
			return err
		}
		if err != nil {
			r.full = true
			m.env.Warn(fmt.Sprintf("new series, such as %.60q, are not watched until others have left: %v", m.stream.Names()[columns[len(vacant)]], err))
		}
		for place := old; place < p && !r.full; place++ {
			r.names, r.lastSeen, r.row, vacant = append(r.names, ""), append(r.lastSeen, rows), append(r.row, math.NaN()), append(vacant, place)
		}
	}
	placed := min(len(columns), len(vacant))
	for i, place := range vacant[:placed] {
		name := m.stream.Names()[columns[i]]
		if err := m.detector.Forget(place); err != nil {
			return err
		}
		delete(r.placeOf, r.names[place])
		r.names[place], r.placeOf[name] = name, place
		if !m.note.Joined {
			m.note.Joined = true
			m.env.Note(fmt.Sprintf("series are joining, such as %.60q after row %d; each is watched once it has had its own training", name, rows))
		}
	}
	if placed > 0 {
		r.follow(m.stream.Names())
	}
	return nil
}

func (m *monitor) widen(ctx context.Context, p int) error {
	opts, err := m.Detector.widened(m.options, len(m.roster.names), p)
	if err == nil {
		err = m.detector.Widen(ctx, p, opts)
		m.eraseProgress()
	}
	if err == nil {
		m.options = opts
	}
	return err
}
