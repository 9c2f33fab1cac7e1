package wide

import (
	"context"
	"encoding/gob"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/internal/method"
)

func init() { gob.Register(tallyJob{}) }

// tallyJob sums each series between the changes. A shard gives its tallies one
// series after another.
type tallyJob struct {
	Shards
	Scales  []float64
	Indices []int
}

func (j tallyJob) run(ctx context.Context, r *job.Runner) ([]method.Tally, error) {
	parts, err := job.Run[[]method.Tally](ctx, r, "tally", j)
	if err != nil {
		return nil, err
	}
	segments, p := len(j.Indices)+1, len(j.Scales)
	tallies := make([]method.Tally, segments*p)
	for shard, part := range parts {
		first, _ := j.series(shard)
		for i, tally := range part {
			tallies[i%segments*p+first+i/segments] = tally
		}
	}
	return tallies, nil
}

func (j tallyJob) Map(ctx context.Context, shard int, emit job.Emit) error {
	first, end := j.series(shard)
	m, err := j.Source.Read(ctx, first, end, 0)
	if err != nil {
		return err
	}
	n, _ := m.Dims()
	var tallies []method.Tally
	x, ends := make([]float64, n), slices.Concat(j.Indices, []int{n})
	for i, scale := range j.Scales[first:end] {
		m.CopySeries(x, i, 1)
		origin, factor := math.NaN(), 1/scale
		if at := slices.IndexFunc(x, func(v float64) bool { return !math.IsNaN(v) }); at >= 0 && scale != 0 {
			origin = x[at]
		}
		start := 0
		for _, end := range ends {
			var tally method.Tally
			for _, value := range x[start:end] {
				if v := float64((value - origin) * factor); !math.IsNaN(v) {
					tally.Count, tally.Sum = tally.Count+1, tally.Sum+v
				}
			}
			tallies, start = append(tallies, tally), end
		}
	}
	return job.Result(emit, shard, tallies)
}
