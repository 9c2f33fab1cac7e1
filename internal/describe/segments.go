package describe

import (
	"context"

	"github.com/hdcd-go/hdcd/internal/method"
)

// A segment summarises the rows from start to end−1, between two changes.
type segment struct {
	start, end int
	series     []tally
}

// measureSegments returns the len(changes)+1 segments that changes cut the data into.
func measureSegments(ctx context.Context, r *tallier, changes []Change, remote method.Executor) ([]segment, error) {
	n, p := r.data.Dims()
	parts := make([]segment, len(changes)+1)
	tallies := make([]tally, len(parts)*p)
	for k := range parts {
		parts[k] = segment{end: n, series: tallies[k*p : (k+1)*p]}
		if k > 0 {
			parts[k-1].end, parts[k].start = changes[k-1].Index, changes[k-1].Index
		}
	}
	if remote.Tallies != nil {
		measured, err := remote.Tallies(ctx, r.data, r.scales, indices(changes))
		copy(tallies, measured)
		if measured != nil || err != nil {
			return parts, err
		}
	}
	for _, part := range parts {
		if err := r.add(ctx, part.series, part.start, part.end); err != nil {
			return nil, err
		}
	}
	return parts, nil
}

// absorb extends s over the segment that follows it.
func (s *segment) absorb(next segment) {
	s.end = next.end
	for j, t := range next.series {
		s.series[j].Count += t.Count
		s.series[j].Sum += t.Sum
	}
}
