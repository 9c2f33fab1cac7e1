package sums

import (
	"cmp"
	"context"
	"math"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/robust"
)

// sumCarefully counts the observed values too, and finds the first value to refuse.
func (s *Sums) sumCarefully(ctx context.Context) error {
	p := s.p
	if err := s.makeRows(&s.counts); err != nil {
		return err
	}
	// Each band starts with the row before it. It is summed in place, or else in a room.
	sums, counts, inPlace := s.sums.Held, s.counts.Held, len(s.rooms) == 0
	if !inPlace {
		half := len(s.rooms[0]) / 2
		sums, counts = s.rooms[0][:half], s.rooms[0][half:]
	}
	clear(sums[:p])
	clear(counts[:p])
	s.peak = 0
	for t, step := 0, s.rowsAtOnce(len(sums)); t < s.n; t += step {
		rows := min(step, s.n-t)
		values, stride := s.matrix.Block(sums[p:], p, t, rows, 0, p)
		for r := range rows {
			if err := s.addRow(t+r, sums[r*p:], counts[r*p:], values[r*stride:]); err != nil {
				return err
			}
		}
		first := min(t, 1) * p // the row before was written last time
		end, offset := (rows+1)*p, int64(t)*int64(p)+int64(first)
		err := cmp.Or(ctx.Err(), s.matrix.Err(), s.sums.WriteValues(sums[first:end], offset), s.counts.WriteValues(counts[first:end], offset))
		if err != nil {
			return err
		}
		if inPlace {
			sums, counts = sums[rows*p:], counts[rows*p:]
		} else {
			copy(sums[:p], sums[rows*p:])
			copy(counts[:p], counts[rows*p:])
		}
	}
	return nil
}

// addRow extends sums and counts from their first row to their second, by the
// values of row t. Those may lie in the second row of sums.
func (s *Sums) addRow(t int, sums, counts, values []float64) error {
	p := s.p
	nextSums, nextCounts := sums[p:][:p], counts[p:][:p]
	sums, counts, centre, factor := sums[:p], counts[:p], s.centre[:p], s.factor[:p]
	for j, x := range values[:p] {
		sum := sums[j] + float64((x-centre[j])*factor[j])
		if sum <= s.peak && -sum <= s.peak && factor[j] != 0 { // nearly always
			nextSums[j], nextCounts[j] = sum, counts[j]+1
			continue
		}
		nextSums[j], nextCounts[j] = sums[j], counts[j]
		switch {
		case math.IsInf(x, 0):
			return &failure.DataError{Row: t, Series: j, Value: x, Err: failure.ErrInfinite}
		case factor[j] == 0:
		case math.IsNaN(x):
			s.gapped = true
		case math.Abs(sum) <= robust.MaxSum:
			nextSums[j], nextCounts[j], s.peak = sum, counts[j]+1, math.Abs(sum)
		default:
			return s.rangeError(j)
		}
	}
	return nil
}

// rangeError blames the value of series j that lies furthest out.
func (s *Sums) rangeError(j int) error {
	worst := &failure.DataError{Series: j, Value: s.centre[j], Err: failure.ErrRange}
	distance := func(x float64) float64 { return math.Abs(x/2 - s.centre[j]/2) }
	for t := range s.n {
		if x := s.matrix.At(t, j); robust.Finite(x) && distance(x) > distance(worst.Value) {
			worst.Row, worst.Value = t, x
		}
	}
	return worst
}
