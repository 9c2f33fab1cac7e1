package wide

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// A Source is a matrix that every worker can reach. Its type must be registered
// with gob.
type Source interface {
	Dims() (n, p int)
	// Read returns the series from first to end−1, and after them as many blank
	// series, all NaN, as asked for.
	Read(ctx context.Context, first, end, blank int) (engine.Matrix, error)
}

// Shards is a source cut into runs of neighbouring series, one to a task.
type Shards struct {
	Source  Source
	Count   int // from 1 to p
	Threads int // for each task; zero means GOMAXPROCS
}

// Tasks returns the number of shards.
func (s Shards) Tasks() int { return s.Count }

// series returns the first series of a shard, and the first after it.
func (s Shards) series(shard int) (first, end int) {
	_, p := s.Source.Dims()
	edge := func(k int) int { return int(int64(k) * int64(p) / int64(s.Count)) }
	return edge(shard), edge(shard + 1)
}

func (s Shards) load(ctx context.Context, m engine.Matrix, scales []float64) (*engine.Workspace, engine.Scaling, error) {
	n, p := m.Dims()
	data, err := engine.NewWorkspace(n, p, s.Threads, nil)
	if err != nil {
		return nil, engine.Scaling{}, err
	}
	scaling, err := data.Load(ctx, m, scales)
	return data, scaling, err
}

func fillBlank(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}
