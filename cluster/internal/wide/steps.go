package wide

import (
	"context"
	"reflect"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/offload"
)

// Steps do the heavy steps of hdcd.Detect as jobs. They implement offload.Steps.
type Steps struct {
	Runner *job.Runner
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

// ESAC takes over the search, when package esac finds it on the steps.
func (s Steps) ESAC(ctx context.Context, x engine.Matrix, opts esac.Options, single bool) (_ esac.Result, _ bool, err error) {
	n, p := x.Dims()
	if _, err := esac.NewScorer(n, p, p, single, opts); err != nil { // before any job is paid for
		return esac.Result{}, false, err
	}
	shards := s.shardsOf(x)
	if !s.inPlace(x) {
		if shards, err = Stage(ctx, s.Runner, x, shards.Count, shards.Threads); err != nil {
			return esac.Result{}, false, err
		}
	}
	survey, err := TakeSurvey(ctx, s.Runner, shards, opts.Scales)
	if err != nil {
		return esac.Result{}, false, err
	}
	return Problem{survey, opts, single}.Solve(ctx, s.Runner)
}

// Tallies implements offload.Steps.
func (s Steps) Tallies(ctx context.Context, x engine.Matrix, scales []float64, indices []int) ([]offload.Tally, error) {
	if !s.inPlace(x) {
		return nil, nil
	}
	return tallyJob{s.shardsOf(x), scales, indices}.run(ctx, s.Runner)
}
