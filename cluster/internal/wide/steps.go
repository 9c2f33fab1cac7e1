package wide

import (
	"context"
	"reflect"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/method"
)

// Steps do the heavy steps of hdcd.Detect as jobs. They belong in a method.Executor.
type Steps struct {
	Runner *job.Runner
	Method esac.Method
	// Shards may have a nil Source, and a Count above the number of series.
	Shards Shards
	// Input is the launcher's view of that source.
	Input engine.Matrix
}

// inPlace reports whether the workers can read x from the source. They cannot if
// the launcher has made it from the input, as the auto noise model does.
func (s Steps) inPlace(x engine.Matrix) bool {
	return s.Shards.Source != nil && reflect.DeepEqual(x.Within(engine.Budget{}), s.Input.Within(engine.Budget{}))
}

func (s Steps) shardsOf(x engine.Matrix) Shards {
	_, p := x.Dims()
	s.Shards.Count = min(s.Shards.Count, p)
	return s.Shards
}

// Find takes over the search.
func (s Steps) Find(ctx context.Context, x engine.Matrix, r method.Request) (method.Finding, error) {
	m := s.Method
	result, significant, err := s.solve(ctx, x, esac.Options{
		Search: r.Search, Seeding: engine.Seeding{Growth: m.Growth, Density: m.Density, FlushEnd: m.FlushEnd},
		Trim: m.Trim, MidpointTest: m.MidpointTest, MidpointEstimate: m.MidpointEstimate,
		Scales: r.Scales, Calibration: r.Calibration, ThresholdFactor: r.Factor, Threads: r.Threads,
	}, r.Single)
	found := method.Finding{Scaling: result.Scaling, Doubtful: r.Single && len(result.Changes) > 0 && !significant}
	for _, c := range result.Changes {
		found.Changes = append(found.Changes, method.Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: c.Sparsity})
	}
	return found, err
}

func (s Steps) solve(ctx context.Context, x engine.Matrix, opts esac.Options, single bool) (_ esac.Result, _ bool, err error) {
	n, p := x.Dims()
	if _, err := esac.NewScorer(n, p, p, single, opts); err != nil { // before any job is paid for
		return esac.Result{}, false, err
	}
	shards := s.shardsOf(x)
	if !s.inPlace(x) {
		shards, err = Stage(ctx, s.Runner, x, shards.Count, shards.Threads)
		if err != nil {
			return esac.Result{}, false, err
		}
	}
	survey, err := TakeSurvey(ctx, s.Runner, shards, opts.Scales)
	if err != nil {
		return esac.Result{}, false, err
	}
	return Problem{survey, opts, single}.Solve(ctx, s.Runner)
}

// Tallies takes over the sums of the segments, where the workers have the data.
func (s Steps) Tallies(ctx context.Context, x engine.Matrix, scales []float64, indices []int) ([]method.Tally, error) {
	if !s.inPlace(x) {
		return nil, nil
	}
	return tallyJob{s.shardsOf(x), scales, indices}.run(ctx, s.Runner)
}
