package text

import (
	"bytes"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/kernels"
)

const (
	// batchSize keeps a batch and its cells in the second-level cache.
	batchSize = 16 << 10
	// restAfterLoss is how much input goes straight to split after a batch that
	// did not pay, as with columns that are lined up by spaces.
	restAfterLoss = 64 * batchSize
)

// ReadAhead lets the rest of the input be read and parsed on so many threads.
// The input must not block, and stop must be called before it is closed.
func (r *Reader) ReadAhead(threads int) (stop func()) {
	in := r.in
	if threads < 2 || in.err != nil || in.overlong || in.Place() < r.restUntil || kernels.Active() == kernels.Go {
		return func() {}
	}
	whole := wholeLines(in.Bytes())
	r.ahead = newLookahead(in.r, in.Bytes()[whole:], in.Place()+int64(whole), r.splitter, threads)
	in.r, in.end = r.ahead, in.start+whole
	return r.ahead.stop
}

// nextPlain returns the next record if it is a plain line, and otherwise nil.
func (r *Reader) nextPlain() *record.Record {
	in, b := r.in, &r.batch
	if in.overlong {
		return nil
	}
	in.skipLineFeed()
	if in.Place() >= b.end || b.mark != r.mark {
		r.nextBatch()
	}
	line := b.lineAt(in.Place())
	if line == nil || int(line.end-line.start) > in.MaxLine {
		return nil
	}
	rec, length := &r.plain, int(line.end-line.start)
	rec.Values, rec.Spans = b.values[line.first:line.last:line.last], b.spans[line.first:line.last:line.last]
	rec.Bytes, rec.Line, rec.Finite = in.padded(0, length), in.Line(), int(line.finite)
	in.Consume(length, 1)
	return rec
}

// nextBatch parses some of the lines that have arrived. It never waits for more.
func (r *Reader) nextBatch() {
	in, b := r.in, &r.batch
	if r.ahead != nil {
		r.ahead.handOver(in, b)
		if in.skipLineFeed(); in.Place() < b.end && b.mark == r.mark {
			return
		}
	}
	b.lines, b.end, b.mark = b.lines[:0], 0, r.mark
	if in.Place() < r.restUntil || kernels.Active() == kernels.Go { // split is faster than the kernels' Go loops
		return
	}
	text := in.Bytes()
	size := min(len(text), batchSize)
	if n := bytes.IndexByte(text[size:min(len(text), maxBatchLine)], in.usualEnd); n >= 0 {
		size += n + 1
	} else {
		size = wholeLines(text[:size])
	}
	b.parse(text[:size], in.Place(), r.splitter)
	if size >= batchSize && b.start > 0 && !b.paid() { // the first may be all header
		r.restUntil = b.end + restAfterLoss
	}
}
