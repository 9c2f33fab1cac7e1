package engine

// When the sums are in a file, the screen reads a stripe of several blocks at a
// time, since a row of one block is too short to repay a system call.

// mostStripe is the most values in a stripe. A larger one would leave the cache
// before its last block was tallied.
const mostStripe = 1 << 20

// A stripe is the sums that a tile's pieces read, for a range of series.
type stripe struct {
	values         []float64
	stride, origin int // origin is the row that values starts with
	// endsFollow says that the tile's rows are followed by the start and the end of
	// each long piece. Otherwise every row is in its own place.
	endsFollow bool
}

// from returns the values from a row and a column of the stripe on.
func (s *stripe) from(row, column int) []float64 { return s.values[(row-s.origin)*s.stride+column:] }

// ends returns where the stripe has the two ends of the plan's i-th long piece.
func (s *stripe) ends(plan *tilePlan, in Interval, i int) Interval {
	if s.endsFollow {
		return Interval{plan.rows.End + 2*i + 1, plan.rows.End + 2*i + 2}
	}
	return in
}

// height is the number of rows in a stripe that is read for the plan.
func (plan *tilePlan) height() int {
	rows := plan.rows.Width() + 1
	for i := range plan.pieces {
		if plan.pieces[i].kind == long {
			rows += 2
		}
	}
	return rows
}

// stripeWidth returns how many series to take at once: a whole number of blocks.
func (w *Workspace) stripeWidth(plan *tilePlan) int {
	if w.spill == nil {
		return w.block
	}
	blocks := (len(w.workers[0].stripes[0])/plan.height() - stripePadding) / w.block
	if plan == w.shared {
		blocks = min(blocks, ceilDiv(w.p, w.block)/len(w.workers))
	}
	return max(1, blocks) * w.block
}

// stripePadding keeps the rows of a stripe from sharing a few sets of the cache.
const stripePadding = 8

// readStripes returns the sums of so many series, from first on, and their counts
// if values are missing.
func (w *Workspace) readStripes(s *screener, plan *tilePlan, first, series int) (sums, counts stripe) {
	if w.spill == nil {
		if w.gapped {
			counts = stripe{values: w.counts[first:], stride: w.p}
		}
		return stripe{values: w.sums[first:], stride: w.p}, counts
	}
	c := w.spill.take()
	defer w.spill.release(c)
	if w.gapped {
		counts = w.readStripe(&s.stripes[1], &c.counts, plan, first, series)
	}
	return w.readStripe(&s.stripes[0], &c.sums, plan, first, series), counts
}

func (w *Workspace) readStripe(buffer *[]float64, source *rowCache, plan *tilePlan, first, series int) stripe {
	whole, stride := series == w.p, series
	if !whole {
		stride += stripePadding
	}
	*buffer = grown(*buffer, max(len(*buffer), plan.height()*stride))
	rest := *buffer
	add := func(t, rows int) {
		w.spill.read(source.file, rest[:rows*series], t, first)
		rest = rest[rows*stride:]
	}
	addEnds := func(in Interval) { add(in.Start, 1); add(in.End, 1) }
	if whole {
		add(plan.rows.Start, plan.rows.Width()+1)
		// The neighbouring tiles have mostly the same ends.
		addEnds = func(in Interval) {
			copy(rest[stride:], source.row(endRole, in.End))
			copy(rest, source.row(startRole, in.Start))
			rest = rest[2*stride:]
		}
	} else {
		for t := plan.rows.Start; t <= plan.rows.End; t++ {
			add(t, 1)
		}
	}
	for i := range plan.pieces {
		if piece := &plan.pieces[i]; piece.kind == long {
			addEnds(piece.interval)
		}
	}
	return stripe{values: *buffer, stride: stride, origin: plan.rows.Start, endsFollow: true}
}
