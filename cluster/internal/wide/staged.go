package wide

import (
	"context"
	"encoding/binary"
	"encoding/gob"
	"fmt"
	"io"
	"slices"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
)

func init() { gob.Register(staged{}) }

// staged is a matrix in the work folder: for each shard a file of its series, one
// after another, in little-endian float64. It lasts for one command.
type staged struct {
	N, P   int
	Prefix string
}

// stageValues is about how many values are converted at a time.
const stageValues = 1 << 20

// Stage copies a matrix that only the launcher has to the work folder.
func Stage(ctx context.Context, r *job.Runner, m engine.Matrix, count, threads int) (Shards, error) {
	n, p := m.Dims()
	source := staged{N: n, P: p, Prefix: r.NewPath("series")}
	shards := Shards{Source: source, Count: count, Threads: threads}
	group := min(p, max(8, stageValues/n)) // whole cache lines of each row
	values := make([]float64, group*n)
	for shard := range count {
		first, end := shards.series(shard)
		err := job.WriteFile(ctx, source.path(first), func(w io.Writer) error {
			for j := first; j < end && ctx.Err() == nil; j += group {
				part := values[:min(group, end-j)*n]
				m.CopySeries(part, j, len(part)/n)
				if err := binary.Write(w, binary.LittleEndian, part); err != nil {
					return err
				}
			}
			return ctx.Err()
		})
		if err != nil {
			return Shards{}, fmt.Errorf("cannot write to the work folder: %w", err)
		}
	}
	return shards, m.Err()
}

func (s staged) path(first int) string { return fmt.Sprintf("%s-from-%d", s.Prefix, first) }

func (s staged) Dims() (n, p int) { return s.N, s.P }

func (s staged) Read(ctx context.Context, first, end, blank int) (engine.Matrix, error) {
	m, own := newSeries(s.N, end-first, blank)
	err := job.ReadFile(ctx, s.path(first), func(r io.Reader) error {
		for part := range slices.Chunk(own, stageValues) {
			if err := binary.Read(r, binary.LittleEndian, part); err != nil {
				return fmt.Errorf("%s: %w", s.path(first), err)
			}
		}
		return nil
	})
	return m, err
}
