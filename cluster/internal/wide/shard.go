package wide

import (
	"context"
	"math"
	"runtime"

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

// newSeries returns what Read does, and the part of it that Read has yet to fill.
func newSeries(n, width, blank int) (m engine.Matrix, own []float64) {
	// The last shard's memory would otherwise stay until the heap had doubled.
	const worthACollection = 1 << 22
	if n*width > worthACollection {
		runtime.GC()
	}
	values := make([]float64, n*(width+blank))
	for i := n * width; i < len(values); i++ {
		values[i] = math.NaN()
	}
	return engine.TimeInColumns(values, n, width+blank), values[:n*width]
}
