package rivals

import (
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// Refit improves first estimates of the changes, given in order, by so many passes of
// the step of Kaul, Fotopoulos, Jandhyala and Safikhani (2021). It takes the means
// themselves to be sparse, as they are in a simulation that starts from 0. The method
// Kaul centres each series between the neighbouring changes, so that only the shift need be.
func Refit(ctx context.Context, x engine.Matrix, first []int, passes int) ([]int, error) {
	r, err := loadUncentred(ctx, x, nil)
	if err != nil {
		return nil, err
	}
	defer r.data.Close()
	n, _ := x.Dims()
	changes := make([]Change, len(first))
	for i, index := range first {
		changes[i].Index = index
		if index < 1 || index >= n || i > 0 && index <= first[i-1] {
			return nil, fmt.Errorf("%w: the first estimates %v do not rise from 1 to at most %d", engine.ErrOption, first, n-1)
		}
	}
	for range passes {
		if err := r.refitAll(ctx, changes); err != nil {
			return nil, err
		}
	}
	indices := make([]int, len(changes))
	for i, c := range changes {
		indices[i] = c.Index
	}
	return indices, nil
}

// A refitter moves changes to where soft-thresholded means fit best.
type refitter struct {
	data *engine.Workspace
	// zeros is the value 0 in the units of each series' sums, or nil to centre the series.
	zeros []float64
	means []sideMeans
}

// sideMeans is one series on the two sides of a change, measured from origin.
type sideMeans struct {
	series        int
	origin        float64
	before, after float64
	left, right   float64 // the numbers of values
}

// loadUncentred returns a refitter that measures the means of x from 0. The caller
// closes its data.
func loadUncentred(ctx context.Context, x engine.Matrix, scales []float64) (*refitter, error) {
	if err := x.Err(); err != nil {
		return nil, err
	}
	n, p := x.Dims()
	data, err := engine.NewWorkspace(n, p, 1, nil)
	if err != nil {
		return nil, err
	}
	scaling, err := data.Load(ctx, x, scales)
	if err != nil {
		data.Close()
		return nil, err
	}
	r := &refitter{data: data, zeros: make([]float64, p)}
	for j, scale := range scaling.Scales {
		for t := 0; t < n && scale > 0; t++ {
			if value := x.At(t, j); !math.IsNaN(value) {
				r.zeros[j] = r.data.Sums(t + 1)[j] - value/scale
				break
			}
		}
	}
	return r, nil
}

// between returns the rows from the change before the i-th to the one after it.
func between(changes []Change, i, n int) engine.Interval {
	in := engine.Interval{End: n}
	if i > 0 {
		in.Start = changes[i-1].Index
	}
	if i+1 < len(changes) {
		in.End = changes[i+1].Index
	}
	return in
}

// refitAll goes from left to right, so the changes stay in order.
func (r *refitter) refitAll(ctx context.Context, changes []Change) error {
	n, _ := r.data.Dims()
	for i := range changes {
		if err := ctx.Err(); err != nil {
			return err
		}
		c, in := &changes[i], between(changes, i, n)
		if means := r.sparseMeans(in, c.Index); len(means) > 0 {
			c.Index, c.Interval, c.Sparsity = r.leastSquares(in, means), in, len(means)
		}
	}
	return nil
}

func (r *refitter) count(t, series int) float64 {
	if r.data.Gapped() {
		return r.data.Counts(t)[series]
	}
	return float64(t)
}

// sparseMeans returns the series that soft thresholding leaves, with their shrunk means.
func (r *refitter) sparseMeans(in engine.Interval, index int) []sideMeans {
	start, at, end := r.data.Sums(in.Start), r.data.Sums(index), r.data.Sums(in.End)
	r.means = r.means[:0]
	for j := range at {
		s := sideMeans{series: j, left: r.count(index, j) - r.count(in.Start, j), right: r.count(in.End, j) - r.count(index, j)}
		if s.left == 0 || s.right == 0 {
			continue
		}
		s.origin = (end[j] - start[j]) / (s.left + s.right)
		if r.zeros != nil {
			s.origin = r.zeros[j]
		}
		s.before, s.after = (at[j]-start[j])/s.left-s.origin, (end[j]-at[j])/s.right-s.origin
		r.means = append(r.means, s)
	}
	lambda, kept := chooseLambda(r.means, in.Width()), r.means[:0]
	for _, s := range r.means {
		s.before, s.after = shrink(s.before, lambda), shrink(s.after, lambda)
		if s.before != 0 || s.after != 0 {
			kept = append(kept, s)
		}
	}
	return kept
}

func shrink(x, lambda float64) float64 { return math.Copysign(max(math.Abs(x)-lambda, 0), x) }

// chooseLambda takes, of 25 values between 0 and ½, the one with the least BIC: the
// residual sum of squares, plus ln(rows) for each series that is left.
func chooseLambda(means []sideMeans, rows int) (best float64) {
	const grid = 25
	least, price := math.Inf(1), math.Log(float64(rows))
	for i := 1; i <= grid; i++ {
		lambda, bic := 0.5*float64(i)/(grid+1), 0.0
		for _, s := range means {
			before, after := min(math.Abs(s.before), lambda), min(math.Abs(s.after), lambda)
			bic += float64(s.left*before*before) + float64(s.right*after*after)
			if math.Abs(s.before) > lambda || math.Abs(s.after) > lambda {
				bic += price
			}
		}
		if bic < least {
			best, least = lambda, bic
		}
	}
	return best
}

// leastSquares returns the split at which the means leave the least residual. Moving
// a value x to the left of it adds (x − before)² − (x − after)².
func (r *refitter) leastSquares(in engine.Interval, means []sideMeans) (best int) {
	least, start := math.Inf(1), r.data.Sums(in.Start)
	for v := in.Start + 1; v < in.End; v++ {
		loss, at := 0.0, r.data.Sums(v)
		for _, s := range means {
			j := s.series
			halfway := s.origin + (s.before+s.after)/2
			loss += float64((s.after - s.before) * (at[j] - start[j] - float64(halfway*(r.count(v, j)-r.count(in.Start, j)))))
		}
		if loss < least {
			best, least = v, loss
		}
	}
	return best
}
