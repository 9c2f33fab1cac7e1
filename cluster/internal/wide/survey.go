package wide

import (
	"context"
	"encoding/gob"
	"errors"
	"math"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
)

func init() { gob.Register(surveyJob{}) }

// A Survey is what one reading of every series shows.
type Survey struct {
	Shards
	Scaling engine.Scaling
	// Gapped says that a series in use has a missing value.
	Gapped bool
}

// TakeSurvey scales the series as [engine.Workspace.Load] does, with the same
// meaning of scales and the same errors.
func TakeSurvey(ctx context.Context, r *job.Runner, shards Shards, scales []float64) (*Survey, error) {
	parts, err := job.Run[shardSurvey](ctx, r, "survey", surveyJob{shards, scales})
	if err != nil {
		return nil, err
	}
	s := &Survey{Shards: shards}
	var earliest *badValue
	for shard, part := range parts {
		first, _ := shards.series(shard)
		if bad := part.Bad; bad != nil && (earliest == nil || bad.Row < earliest.Row) {
			bad.Series += first
			earliest = bad
		}
		s.Scaling.Scales = append(s.Scaling.Scales, part.Scaling.Scales...)
		s.Scaling.Skipped = appendShifted(s.Scaling.Skipped, part.Scaling.Skipped, first)
		s.Scaling.Fallback = appendShifted(s.Scaling.Fallback, part.Scaling.Fallback, first)
		s.Gapped = s.Gapped || part.Gapped
	}
	if earliest != nil {
		return nil, earliest.err()
	}
	return s, nil
}

func appendShifted(dst, series []int, by int) []int {
	for _, j := range series {
		dst = append(dst, j+by)
	}
	return dst
}

type surveyJob struct {
	Shards
	Scales []float64
}

type shardSurvey struct {
	Scaling engine.Scaling
	Gapped  bool
	Bad     *badValue
}

// A badValue is an engine.DataError that can travel.
type badValue struct {
	Row, Series int
	Value       float64
}

func (b badValue) err() error {
	cause := engine.ErrRange
	if math.IsInf(b.Value, 0) {
		cause = engine.ErrInfinite
	}
	return &engine.DataError{Row: b.Row, Series: b.Series, Value: b.Value, Err: cause}
}

func (j surveyJob) Map(ctx context.Context, shard int, emit job.Emit) error {
	first, end := j.series(shard)
	m, err := j.Source.Read(ctx, first, end, 0)
	if err != nil {
		return err
	}
	var scales []float64
	if j.Scales != nil {
		scales = j.Scales[first:end]
	}
	data, scaling, err := j.load(ctx, m, scales)
	if bad, ok := errors.AsType[*engine.DataError](err); ok {
		return job.Result(emit, shard, shardSurvey{Bad: &badValue{bad.Row, bad.Series, bad.Value}})
	}
	if err != nil {
		return err
	}
	return job.Result(emit, shard, shardSurvey{Scaling: scaling, Gapped: data.Gapped()})
}
