package sums

import (
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/store"
)

const (
	// mostStripe is the most values in a stripe that is read from a file. A larger
	// one would leave the cache before it was used.
	mostStripe = 1 << 20
	// stripePadding keeps the rows of a stripe from sharing a few sets of the cache.
	stripePadding = 8
)

// A Tile names some neighbouring rows of the sums, both ends included, and the two
// ends of some intervals that reach beyond them.
type Tile struct {
	Rows interval.Interval
	Long []interval.Interval
}

func (t *Tile) height() int { return t.Rows.Width() + 1 + 2*len(t.Long) }

// A Stripe is the rows of a tile, for a range of series.
type Stripe struct {
	Stride int

	values []float64
	origin int // the row that values starts with
	// endsFollow says that the tile's rows are followed by the start and the end of
	// each long interval. Otherwise every row is in its own place.
	endsFollow bool
}

// From returns the values from a row and a column of the stripe on.
func (s *Stripe) From(row, column int) []float64 { return s.values[(row-s.origin)*s.Stride+column:] }

// Ends returns the rows at which From finds the ends of the tile's i-th long interval.
func (s *Stripe) Ends(t *Tile, i int) interval.Interval {
	if s.endsFollow {
		return interval.Interval{Start: t.Rows.End + 2*i + 1, End: t.Rows.End + 2*i + 2}
	}
	return t.Long[i]
}

// StripeSeries returns how many series of a tile are worth taking at once, since a
// short row does not repay a system call. It is 0 if that does not matter.
func (s *Sums) StripeSeries(t *Tile) int {
	if s.spill == nil {
		return 0
	}
	return len(s.spill.stripes[0][0])/t.height() - stripePadding
}

// Stripes returns the sums of so many series, from first on, and their counts if
// values are missing. They stay valid until the worker asks again.
func (s *Sums) Stripes(worker int, t *Tile, first, series int) (sums, counts Stripe) {
	if s.spill == nil {
		if s.gapped {
			counts = Stripe{values: s.counts.Held[first:], Stride: s.p}
		}
		return Stripe{values: s.sums.Held[first:], Stride: s.p}, counts
	}
	c, buffers := s.spill.take(), &s.spill.stripes[worker]
	defer s.spill.release(c)
	if s.gapped {
		counts = c.counts.stripe(&buffers[1], t, first, series)
	}
	return c.sums.stripe(&buffers[0], t, first, series), counts
}

func (c *rowCache) stripe(buffer *[]float64, t *Tile, first, series int) Stripe {
	whole, stride := series == c.spill.p, series
	if !whole {
		stride += stripePadding
	}
	*buffer = store.Resized(*buffer, max(len(*buffer), t.height()*stride))
	rest := *buffer
	add := func(row, rows int) {
		c.spill.read(c.file, rest[:rows*series], row, first)
		rest = rest[rows*stride:]
	}
	if whole {
		add(t.Rows.Start, t.Rows.Width()+1)
		for _, in := range t.Long { // the neighbouring tiles have mostly the same ends
			copy(rest[stride:], c.row(endRole, in.End))
			copy(rest, c.row(startRole, in.Start))
			rest = rest[2*stride:]
		}
	} else {
		for row := t.Rows.Start; row <= t.Rows.End; row++ {
			add(row, 1)
		}
		for _, in := range t.Long {
			add(in.Start, 1)
			add(in.End, 1)
		}
	}
	return Stripe{values: *buffer, Stride: stride, origin: t.Rows.Start, endsFollow: true}
}
