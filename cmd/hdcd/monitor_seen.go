package main

import (
	"fmt"
	"hash/fnv"
	"math"
	"slices"
	"strconv"
)

// A bookmark is how far a state has read, by the rows' own times.
type bookmark struct {
	LastTime string `json:"last_time,omitempty"`
	Repeats  int    `json:"repeats,omitempty"` // the rows in succession that had that time
	// Starts has digests of the first row ever, and of the latest input's first.
	Starts [2]string `json:"starts,omitzero"`
}

func (b *bookmark) advance(time string) {
	if time != b.LastTime {
		b.LastTime, b.Repeats = time, 0
	}
	b.Repeats++
}

// A replay is the start of a resumed input, for as long as the state has seen it.
type replay struct {
	over    bool
	known   bool // the input starts as an earlier one did
	rows    int  // skipped
	repeats int  // those of them with the last time
}

// leastEpoch is 2001 in seconds since 1970. A smaller number may well be a count
// that starts again in each file.
const leastEpoch = 1e9

// isSeen reports whether the row in hand is to be skipped.
func (m *monitor) isSeen(values []float64) bool {
	r, mark := &m.replay, &m.note.bookmark
	if r.over {
		return false
	}
	time := m.stream.Time()
	order, ordered := m.stream.CompareTime(mark.LastTime)
	if r.rows == 0 {
		start := digest(time, values)
		r.known = slices.Contains(mark.Starts[:], start)
		mark.Starts[1] = start
		if mark.Starts[0] == "" {
			mark.Starts[0] = start
		}
	}
	number, err := strconv.ParseFloat(mark.LastTime, 64)
	trusted := m.Seen == "skip" || m.Seen == "auto" && (r.known || err != nil || number >= leastEpoch)

	var seen bool
	switch {
	case mark.LastTime == "":
	case time == mark.LastTime || ordered && order == 0:
		// Where rows share times, an input that starts at the last one may well go on from it.
		seen = r.repeats < mark.Repeats && (mark.Repeats == 1 || r.rows > 0 || r.known)
		r.repeats++
	case ordered:
		seen = order < 0
	default:
		seen = r.repeats == 0 && (r.known || r.rows > 0)
	}
	if seen && trusted {
		r.rows++
		return true
	}
	if seen && m.Seen == "auto" {
		m.env.Warn(fmt.Sprintf("the input starts at %.40q, which the state has passed; its rows are counted as new, unless you give --seen skip", time))
	}
	m.endReplay()
	return false
}

func (m *monitor) endReplay() {
	if !m.replay.over && m.replay.rows > 0 {
		m.env.Note(fmt.Sprintf("rows skipped as already seen: %d", m.replay.rows))
	}
	m.replay.over = true
}

// digest leaves out missing values, as a longer file may have more series.
func digest(time string, values []float64) string {
	hash := fnv.New64a()
	fmt.Fprint(hash, time, slices.DeleteFunc(slices.Clone(values), math.IsNaN))
	return fmt.Sprintf("%x", hash.Sum64())
}
