package wide

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
)

// A Problem is a surveyed matrix, and the question asked of it.
type Problem struct {
	*Survey
	Options esac.Options
	// Single asks for esac.Locate and esac.Test, and not esac.Detect.
	Single bool
}

func (q Problem) active() int { return len(q.Scaling.Scales) - len(q.Scaling.Skipped) }

func (q Problem) scorer() (*esac.Scorer, error) {
	n, p := q.Source.Dims()
	return esac.NewScorer(n, p, q.active(), q.Single, q.Options)
}

// tests reports whether a split takes part in its interval's test for a change.
func (q Problem) tests(in engine.Interval, split int) bool {
	return !q.Options.MidpointTest || split == in.Middle()
}

// A loadedShard gives the same CUSUMs for its series as the whole matrix would.
type loadedShard struct {
	data  *engine.Workspace
	width int
}

func (q Problem) loadShard(ctx context.Context, shard int) (loadedShard, error) {
	first, end := q.series(shard)
	scales := slices.Clone(q.Scaling.Scales[first:end])
	// One gap anywhere changes the formula, and its rounding, for all series. A
	// blank series does the same for this shard, and adds nothing to its sums.
	blank := 0
	if q.Gapped {
		blank, scales = 1, append(scales, 1)
	}
	m, err := q.Source.Read(ctx, first, end, blank)
	if err != nil {
		return loadedShard{}, err
	}
	data, _, err := q.load(ctx, m, scales)
	return loadedShard{data, end - first}, err
}

// newBuffer returns one goroutine's room for cusums.
func (s loadedShard) newBuffer() []float64 { return make([]float64, 2*(s.width+1)) }

// cusums returns what [esac.Scorer.Sums] takes.
func (s loadedShard) cusums(buffer []float64, in engine.Interval, split int) (cusums []float64, counted int) {
	_, p := s.data.Dims()
	if in.Width() == 2 {
		return buffer[:s.width], s.data.Steps(buffer[:p], buffer[p:], split)
	}
	return buffer[:s.width], s.data.Cusums(buffer, in, split)
}
