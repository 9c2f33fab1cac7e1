package wide

import (
	"context"
	"encoding/binary"
	"encoding/gob"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/engine"
)

func init() { gob.Register(gatherJob{}) }

// gatherJob brings together the whole row of CUSUMs at each of some splits, and
// gives its sums as one machine adds them. A shard sends its CUSUMs, then how
// many of them count.
type gatherJob struct {
	Problem
	Places []place
}

// A place is a split of an interval.
type place struct {
	Interval engine.Interval
	Split    int
}

func (j gatherJob) Keys() int { return len(j.Places) }

func (j gatherJob) Map(ctx context.Context, shard int, emit job.Emit) error {
	loaded, err := j.loadShard(ctx, shard)
	if err != nil {
		return err
	}
	buffer := loaded.newBuffer()
	for key, at := range j.Places {
		cusums, counted := loaded.cusums(buffer, at.Interval, at.Split)
		packed, err := binary.Append(nil, binary.LittleEndian, append(cusums, float64(counted)))
		if err != nil {
			return err
		}
		emit(key, packed)
	}
	return nil
}

func (j gatherJob) Reduce(_ int, packed [][]byte) ([]byte, error) {
	scorer, err := j.scorer()
	if err != nil {
		return nil, err
	}
	_, p := j.Source.Dims()
	row, counted := make([]float64, p+1), 0
	for shard, part := range packed {
		first, end := j.series(shard)
		if _, err := binary.Decode(part, binary.LittleEndian, row[first:end+1]); err != nil {
			return nil, err
		}
		counted += int(row[end])
	}
	return job.Encode(scorer.Sums(nil, row[:p], counted))
}
