package sums

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/kernels"
)

// Cusums is engine.Workspace.Cusums, times the weights of the interval's width.
func (s *Sums) Cusums(dst []float64, in interval.Interval, split int) (informative int) {
	informative = s.unweighted(dst[:s.p], in, split)
	s.weigh(dst, in)
	return informative
}

func (s *Sums) weigh(cusums []float64, in interval.Interval) {
	if s.weights != nil {
		floats.Mul(cusums[:s.p], s.weights.At(in.Width()))
	}
}

func (s *Sums) unweighted(dst []float64, in interval.Interval, split int) (informative int) {
	if s.spill == nil && !s.gapped { // as below, but for few series the calls are most of the cost
		tau, weight := in.Weights(split)
		kernels.Cusums(dst, s.held(&s.sums, in.Start), s.held(&s.sums, split), s.held(&s.sums, in.End), tau, weight)
		return s.active
	}
	r := s.Open()
	defer r.Close()
	sums := r.Three(in, split)
	if s.gapped {
		counts := r.threeCounts(in, split)
		return kernels.GappedCusums(dst, &sums, &counts)
	}
	tau, weight := in.Weights(split)
	kernels.Cusums(dst, sums[0], sums[1], sums[2], tau, weight)
	return s.active
}

// Steps is engine.Workspace.Steps, times the weights of two rows.
func (s *Sums) Steps(dst, scratch []float64, split int) (moving int) {
	pair, cusums := interval.Interval{Start: split - 1, End: split + 1}, dst[:s.p]
	informative := s.unweighted(cusums, pair, split)
	// Equal values leave a CUSUM that is 0 but for the rounding of the sums.
	const rounding = 0x1p-51
	surely := 3 * rounding * s.peak
	_, moving = kernels.SquaresAbove(scratch, cusums, surely*surely)
	if moving < informative {
		r := s.Open()
		rows := r.Three(pair, split)
		before, at, after := rows[0], rows[1], rows[2]
		for j, c := range cusums {
			if size := math.Abs(c); size*size <= surely*surely && size > rounding*(math.Abs(before[j])+math.Abs(at[j])+math.Abs(after[j])) {
				moving++
			}
		}
		r.Close()
	}
	s.weigh(cusums, pair)
	return moving
}

// A Reader gives one goroutine a few whole rows at a time, wherever they are kept.
// They stay valid until it is asked for the same again, or closed.
type Reader struct {
	of     *Sums
	cursor *cursor // nil if they are held
}

// Open returns a reader. Each worker may have one open.
func (s *Sums) Open() Reader {
	if s.spill == nil {
		return Reader{of: s}
	}
	return Reader{s, s.spill.take()}
}

// Close ends the reading.
func (r Reader) Close() {
	if r.cursor != nil {
		r.of.spill.release(r.cursor)
	}
}

// Three returns the sums at an interval's start, at a split and at its end.
func (r Reader) Three(in interval.Interval, split int) [3][]float64 {
	if r.cursor != nil {
		return r.cursor.sums.three(in, split)
	}
	return [3][]float64{r.of.held(&r.of.sums, in.Start), r.of.held(&r.of.sums, split), r.of.held(&r.of.sums, in.End)}
}

func (r Reader) threeCounts(in interval.Interval, split int) [3][]float64 {
	if r.cursor != nil {
		return r.cursor.counts.three(in, split)
	}
	return [3][]float64{r.of.held(&r.of.counts, in.Start), r.of.held(&r.of.counts, split), r.of.held(&r.of.counts, in.End)}
}

// Fourth returns the sums at another row, after Three.
func (r Reader) Fourth(t int) []float64 {
	if r.cursor != nil {
		return r.cursor.sums.row(extraRole, t)
	}
	return r.of.held(&r.of.sums, t)
}
