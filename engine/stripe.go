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
	blocks := (len(w.workers[0].stripe)/plan.height() - stripePadding) / w.block
	if plan == w.shared {
		blocks = min(blocks, ceilDiv(w.p, w.block)/len(w.workers))
	}
	return max(1, blocks) * w.block
}

// stripePadding keeps the rows of a stripe from sharing a few sets of the cache.
const stripePadding = 8

// readStripe returns the sums of so many series, from first on.
func (w *Workspace) readStripe(s *screener, plan *tilePlan, first, series int) stripe {
	if w.spill == nil {
		return stripe{values: w.sums[first:], stride: w.p}
	}
	whole, stride := series == w.p, series
	if !whole {
		stride += stripePadding
	}
	s.stripe = grown(s.stripe, max(len(s.stripe), plan.height()*stride))
	rest := s.stripe
	add := func(t, rows int) {
		w.spill.read(w.spill.sums, rest[:rows*series], t, first)
		rest = rest[rows*stride:]
	}
	addEnds := func(in Interval) { add(in.Start, 1); add(in.End, 1) }
	if whole {
		add(plan.rows.Start, plan.rows.Width()+1)
		// The neighbouring tiles have mostly the same ends.
		c := w.spill.take()
		defer w.spill.release(c)
		addEnds = func(in Interval) {
			copy(rest[stride:], c.sums.row(endRole, in.End))
			copy(rest, c.sums.row(startRole, in.Start))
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
	return stripe{values: s.stripe, stride: stride, origin: plan.rows.Start, endsFollow: true}
}
