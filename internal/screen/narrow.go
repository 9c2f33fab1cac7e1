package screen

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

// The narrow screen works in 16 bits. A pass has either short layers, whose intervals
// lie whole in a tile, or long ones. A tile that 16 bits cannot resolve is left to the
// float32 screen.

// narrowPlan is how the narrow screen divides its work.
type narrowPlan struct {
	shortWidth int // the widest short layer
	shortRows  int // in a tile of those
	stripRows  int // all the layers go over so many rows before the next, while those are in cache
	block      int // series
	portion    int // vectors of sums to tally at once
}

const (
	// leastValues and leastRows are the fewest that repay choosing the groups.
	leastValues, leastRows = 1000, 32
	// oneBlock is the most series that are converted all at once. They then need only a small tally.
	oneBlock = 160
	// fewSeries is the most for which planning a piece costs more than measuring it.
	fewSeries = 32
	// longPassGrowth is how many times wider than its first a long pass's layers may
	// be. The widest sets the scale, and so the error in the narrowest.
	longPassGrowth = 12
)

func (s *Screen) planNarrow() narrowPlan {
	const inCache = 256 // vectors of sums, for the first-level cache
	shortWidth := maxShort
	if s.n <= tileRows { // one tile holds every interval
		shortWidth = s.n
	}
	block := blockSeries
	switch { // with few series, a tile is long so that planning it costs little
	case s.sums.Gapped() && s.p > gappedBlock:
		block = gappedBlock
	case s.p <= fewSeries && !s.sums.Gapped():
		return narrowPlan{shortWidth: 450, shortRows: 2048, stripRows: 1024, block: s.p, portion: inCache}
	case s.p <= oneBlock:
		return narrowPlan{shortWidth: shortWidth, shortRows: 512, stripRows: 128, block: s.p, portion: inCache}
	}
	blocks := parallel.Tasks(s.p, block)
	if threads := len(s.workers); blocks > threads {
		blocks = parallel.Tasks(blocks, threads) * threads
	}
	const sumsSize = 8 * simd.Lanes
	mostPortion := int64(4096)
	if s.plan.Budget.Memory > 0 {
		mostPortion /= 2
	}
	return narrowPlan{
		shortWidth: shortWidth, shortRows: tileRows, stripRows: 128,
		block:   parallel.Tasks(parallel.Tasks(s.p, blocks), simd.FrameSeries) * simd.FrameSeries,
		portion: int(max(inCache, min(mostPortion, 2*s.sums.Values()/int64(len(s.workers))/sumsSize))),
	}
}

// canNarrow reports whether the narrow screen suits the sums and the limits.
func (s *Screen) canNarrow() bool {
	sparse := len(s.limits.Tails) > 0 || !math.IsInf(s.limits.Sum8, 1)
	tiny := s.sums.Values() < leastValues || s.n < leastRows && s.p < oneBlock
	// A budget has room for both screens' buffers where it kept some for counts, or for blocks, in vain.
	cramped := s.plan.Budget.Memory > 0 && s.plan.Room > 0 && s.sums.Gapped()
	if held, _ := s.sums.Padded(); held == nil || cramped || tiny || sparse && len(s.limits.Hinges) == 0 {
		return false
	}
	return kernels.Active() != kernels.Go && s.chooseGroups() // without vectors, 16 bits gain nothing
}

// sharesNarrowPass reports whether a layer may join a pass that starts with first.
func (s *Screen) sharesNarrowPass(first, l interval.Layer) bool {
	// A few changes would cut most intervals wider than this, so those wait for the narrower.
	const fewChanges, leastWait = 8, 18
	if wait := max(leastWait, s.n/fewChanges); first.Width == 2 && l.Width > wait {
		return false
	}
	if l.Width <= s.narrow.shortWidth {
		return true
	}
	mayBeLong := first.Width > s.narrow.shortWidth || first.Width > maxSliding && s.p > fewSeries
	return mayBeLong && l.Width/longPassGrowth < first.Width && l.Width <= simd.MaxWidth
}

func (s *Screen) passIsShort() bool { return s.pass[len(s.pass)-1].Width <= s.narrow.shortWidth }

func (s *Screen) narrowTileRows() int {
	if s.passIsShort() {
		return s.narrow.shortRows
	}
	return longRows
}

// screenNarrowly leaves in s.left the float32 tiles that are still to be screened.
func (s *Screen) screenNarrowly(ctx context.Context, cutting bool, goal float64) error {
	s.prepareStrides()
	s.cutting = cutting
	s.layers.Store(int32(len(s.pass)))
	s.pilotRows = 0
	if cutting && !s.thick(len(s.segments)) { // or the wider layers have few intervals anyway
		s.pilotRows = s.n / pilotShare
	}
	rows := s.narrowTileRows()
	threads, tiles, blocks := len(s.workers), parallel.Tasks(s.n, rows), parallel.Tasks(s.p, s.narrow.block)
	cells := s.sums.Values() * int64(len(s.pass))
	for i := range s.workers {
		s.workers[i].unresolved = s.workers[i].unresolved[:0]
	}
	var err error
	if s.dividesByTile(tiles, blocks, threads, rows) {
		err = s.pool.Run(ctx, parallel.Step{Do: s.narrowTileTask, Count: tiles, Cells: cells, Goal: goal})
	} else {
		lead := &s.workers[0].narrowWorker
		for tile := 0; tile < tiles && err == nil; tile++ {
			step := (goal - s.pool.Done()) / float64(tiles-tile)
			lead.sharing = sharing{ctx: ctx, step: parallel.Step{Do: s.narrowBlockTask, Count: blocks, Cells: cells / int64(tiles), Goal: s.pool.Done() + step}}
			err = s.screenNarrowTile(0, tile)
		}
		lead.sharing = sharing{}
	}
	s.pass, s.left = s.pass[:s.layers.Load()], s.left[:0]
	suspects := 0
	for i := range s.workers {
		suspects += len(s.workers[i].suspects)
		for _, rows := range s.workers[i].unresolved {
			for tile := rows.Start / tileRows; tile < parallel.Tasks(min(rows.End, s.n), tileRows); tile++ {
				s.left = append(s.left, tile)
			}
		}
	}
	const least, rowsPerSuspect = 256, 3
	s.manySuspects = s.manySuspects || cutting && suspects > max(least, s.n/rowsPerSuspect)
	slices.Sort(s.left)
	s.left = slices.Compact(s.left)
	return err
}

func (s *Screen) screenNarrowTile(worker, tile int) error {
	if s.flooded.Load() {
		return nil
	}
	me, rows := &s.workers[worker], s.narrowTileRows()
	own, known := interval.Interval{Start: tile * rows, End: (tile + 1) * rows}, len(me.suspects)
	me.tooCoarse = false
	if segments := s.segmentsOver(own); s.passIsShort() {
		s.screenShortTile(me, own, segments)
	} else {
		for _, segment := range segments {
			s.screenLong(me, own.Start, segment)
		}
	}
	if me.tooCoarse {
		// The float32 screen has its own idea of short, and so of the tile that a split belongs to.
		switch narrowest, widest := s.pass[0].Width, s.pass[len(s.pass)-1].Width; {
		case s.passIsShort() && widest > maxShort:
			own.End += widest
		case !s.passIsShort() && narrowest <= maxShort:
			own.Start = max(0, own.Start-maxShort)
		}
		me.suspects, me.unresolved = me.suspects[:known], append(me.unresolved, own)
	}
	return me.sharing.err
}
