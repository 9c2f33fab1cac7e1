package wide

import (
	"context"
	"encoding/binary"
	"encoding/gob"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/parallel"
)

func init() { gob.Register(sweepJob{}) }

// sweepJob adds up the shards' sums at every split, and gives the leads of each
// chunk. For each split a shard sends one byte, the number of levels that its
// series pass, and a float32 for each of those.
//
// Every level's own sum is sent because the engine's two norms alone stop clearing
// noise at some 45,000 series.
type sweepJob struct {
	Problem
	Chunks []chunk
}

func (j sweepJob) Keys() int { return len(j.Chunks) }

func (j sweepJob) Map(ctx context.Context, shard int, emit job.Emit) error {
	scorer, err := j.scorer()
	if err != nil {
		return err
	}
	loaded, err := j.loadShard(ctx, shard)
	if err != nil {
		return err
	}
	defer loaded.data.Close()
	// Only this goroutine may emit: Beam reports a failure downstream by a panic, which
	// it recovers in no other.
	const chunksPerThread = 8
	pool := parallel.New(loaded.data.Workers(), nil)
	packed := make([][]byte, chunksPerThread*pool.Workers())
	for first := 0; first < len(j.Chunks); first += len(packed) {
		count := min(len(packed), len(j.Chunks)-first)
		err := pool.Each(ctx, count, func(_, i int) error {
			packed[i] = packSums(loaded, scorer, j.Chunks[first+i])
			return nil
		})
		if err != nil {
			return err
		}
		for i, sums := range packed[:count] {
			emit(first+i, sums)
		}
	}
	return nil
}

func packSums(shard loadedShard, scorer *esac.Scorer, c chunk) []byte {
	var packed []byte
	var sums []float64
	buffer := shard.newBuffer()
	for i := range c.Count {
		in := c.interval(i)
		for split := in.Start + c.First; split <= in.Start+c.Last; split++ {
			cusums, counted := shard.cusums(buffer, in, split)
			sums = scorer.Sums(sums[:0], cusums, counted)
			packed = append(packed, byte(len(sums)))
			for _, sum := range sums {
				packed = binary.LittleEndian.AppendUint32(packed, math.Float32bits(float32(sum)))
			}
		}
	}
	return packed
}

func (j sweepJob) Reduce(key int, packed [][]byte) ([]byte, error) {
	scorer, err := j.scorer()
	if err != nil {
		return nil, err
	}
	_, p := j.Source.Dims()
	total := combiner{packed: slices.Clone(packed), series: float64(p)}
	var leads []lead
	c := j.Chunks[key]
	for i := range c.Count {
		in := c.interval(i)
		l := newLead(in)
		for split := in.Start + c.First; split <= in.Start+c.Last; split++ {
			total.next()
			l.Locate.enter(split, total.score(scorer.Locate))
			if score := total.score(scorer.Detect); score.High > 0 && j.tests(in, split) {
				l.Detect.enter(split, score)
			}
		}
		// A part of an interval may locate the change that another part detects.
		if l.mayDetect() || !c.whole() || j.Single {
			leads = append(leads, l.trimmed())
		}
	}
	return job.Encode(leads)
}

// A combiner adds up the shards' packed sums, a split at a time.
type combiner struct {
	packed [][]byte
	series float64

	sums []float64
	mass float64 // the sum, over shards, of their largest magnitude
}

func (c *combiner) next() {
	c.sums, c.mass = c.sums[:0], 0
	for shard, packed := range c.packed {
		levels, largest := int(packed[0]), 0.0
		for len(c.sums) < levels {
			c.sums = append(c.sums, 0)
		}
		for k := range levels {
			sum := float64(math.Float32frombits(binary.LittleEndian.Uint32(packed[1+4*k:])))
			c.sums[k] += sum
			largest = max(largest, math.Abs(sum))
		}
		c.mass += largest
		c.packed[shard] = packed[1+4*levels:]
	}
}

// score bounds what one machine would compute for the best level.
//
// Every C² is the same there as here, so the same series pass each level, and only
// the adding differs. Rounding to float32 costs a shard 2⁻²⁴ of its magnitude. Any
// order of adding p terms in float64 costs at most p·2⁻⁵³ of their magnitudes,
// which come to at most ΣC² ≤ mass + p. Both are allowed twice over.
func (c *combiner) score(penalties []float64) bounds {
	best := math.Inf(-1)
	for k, sum := range c.sums {
		best = max(best, sum-penalties[k])
	}
	margin := 0x1p-23*c.mass + 0x1p-50*(c.series*(c.mass+c.series)+min(math.Abs(best), math.MaxFloat64))
	return bounds{best - margin, best + margin}
}
