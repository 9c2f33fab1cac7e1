package rivals

import (
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// RefitInterval is the 95% interval for one change of Kaul and others (2021), as Chen,
// Wang and Samworth (2023) compute it for their Table 1. The means are taken to be sparse,
// and the jump is between the plain means of those that soft thresholding at the first
// estimate left. Both ends are included. Scales is as in Options.
func RefitInterval(ctx context.Context, x engine.Matrix, first int, scales []float64) (interval [2]int64, err error) {
	const quantile = 11.03 // of the peak of a Brownian motion with a triangular drift
	n, _ := x.Dims()
	if first < 1 || first >= n {
		return interval, fmt.Errorf("%w: the first estimate %d is not from 1 to %d", engine.ErrOption, first, n-1)
	}
	r, err := loadUncentred(ctx, x, scales)
	if err != nil {
		return interval, err
	}
	defer r.data.Close()
	data, whole := r.data, engine.Interval{End: n}
	means := r.sparseMeans(whole, first)
	index, square := r.leastSquares(whole, means), 0.0
	start, at, end := data.Sums(0), data.Sums(index), data.Sums(n)
	for _, s := range means {
		j, jump := s.series, 0.0
		if s.after != 0 {
			jump += (end[j]-at[j])/max(1, r.count(n, j)-r.count(index, j)) - s.origin
		}
		if s.before != 0 {
			jump -= (at[j]-start[j])/max(1, r.count(index, j)) - s.origin
		}
		square += jump * jump
	}
	reach := int64(math.Ceil(min(quantile/square, float64(n))))
	return [2]int64{max(0, int64(index)-reach), min(int64(n), int64(index)+reach)}, nil
}
