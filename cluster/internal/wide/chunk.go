package wide

import (
	"iter"

	"github.com/hdcd-go/hdcd/engine"
)

// chunkSplits is the most splits that share a key of the shuffle. A reducer holds
// a chunk from every shard at once.
var chunkSplits = 1 << 14

// A chunk is Count intervals of one width, Step apart, each with its splits from
// First to Last rows after its start. An interval too long for a chunk has several.
type chunk struct {
	Start, Width, Step, Count int
	First, Last               int
}

func cutIntoChunks(intervals iter.Seq[engine.Interval]) []chunk {
	var chunks []chunk
	for in := range intervals {
		if len(chunks) > 0 && chunks[len(chunks)-1].extend(in) {
			continue
		}
		for first := 1; first < in.Width(); first += chunkSplits {
			chunks = append(chunks, chunk{Start: in.Start, Width: in.Width(), Count: 1, First: first, Last: min(first+chunkSplits, in.Width()) - 1})
		}
	}
	return chunks
}

// extend adds an interval to the chunk, if it fits and continues the pattern.
func (c *chunk) extend(in engine.Interval) bool {
	if in.Width() != c.Width || (c.Count+1)*(c.Width-1) > chunkSplits {
		return false
	}
	if c.Count == 1 {
		c.Step = in.Start - c.Start
	}
	if in.Start != c.Start+c.Count*c.Step {
		return false
	}
	c.Count++
	return true
}

// whole reports whether the chunk has every split of its intervals.
func (c chunk) whole() bool { return c.First == 1 && c.Last == c.Width-1 }

func (c chunk) interval(i int) engine.Interval {
	start := c.Start + i*c.Step
	return engine.Interval{Start: start, End: start + c.Width}
}
