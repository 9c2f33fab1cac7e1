package screen

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/sums"
	"github.com/hdcd-go/hdcd/kernels"
)

const (
	tileRows    = 256
	blockSeries = 128 // the most in a block
	// passRate is the most splits in a pass for each row, and crowdedRate the most
	// while changes come so thick that they will cut most of the wider intervals.
	passRate    = 64
	crowdedRate = 6
)

// Limits are engine.Limits.
type Limits struct {
	Sum2, Sum8 float64
	CountTies  bool
	Tails      []Tail
	// Hinges, if there are any, are a second promise, which the narrow screen can use: a split
	// also detects nothing if it keeps to Sum2 and to these, whatever its ΣC⁸ and its tails.
	Hinges []Hinge
}

// A Hinge is the condition that Σ (C² − Centre)₊ is at most Sum.
type Hinge struct{ Centre, Sum float64 }

// A Tail is an engine.Tail.
type Tail struct{ Cut, Centre, Sum float64 }

// A Suspect is an interval, and the splits in it that might detect.
type Suspect struct{ Start, End, First, Last int32 }

// Interval returns the suspect's.
func (s Suspect) Interval() interval.Interval {
	return interval.Interval{Start: int(s.Start), End: int(s.End)}
}

// A Screen serves one set of sums.
type Screen struct {
	n, p int
	sums *sums.Sums
	pool *parallel.Pool
	plan store.Plan

	block, tileStride, rate int
	workers                 []worker // the active ones
	tileTask, stripeTask    parallel.Task
	roughness               []norms // of each whole tile, or +Inf until it is measured

	narrow                          narrowPlan
	narrowTileTask, narrowBlockTask parallel.Task
	groups                          grouping
	strides                         strides

	manySuspects bool // an earlier pass of this sweep had them

	// The current pass.
	cutting      bool         // the changes that it finds will cut wider intervals
	pilotRows    int          // the rows whose suspects may shorten it
	layers       atomic.Int32 // how many are left in it
	narrowly     bool         // it starts in 16 bits
	left         []int        // the tiles to screen in float32, if it did
	pass         []interval.Layer
	segments     []interval.Interval
	limits       Limits
	tails        []Tail // those of the limits, in order
	guardedTails []simd.Tail
	limitNorms   norms
	weights      []float32   // each series' largest in the pass; empty if all are 1
	sumsPeak     float64     // the largest magnitude in the weighted sums
	shared       *tilePlan   // the tile that all workers share, when they divide its series
	flooded      atomic.Bool // the suspects outgrew the budget
}

// worker is one thread's buffers.
type worker struct {
	used        bool // since the last Close
	plan        tilePlan
	tally       tally
	tile        []float32
	first, last []float32 // the ends of a long interval's line
	masks       [maxMasks]uint16
	moving      [kernels.Lanes]float32
	safeTails   []float32 // the tails' limits in this tile
	suspects    []Suspect
	narrowWorker
	_ [64]byte // keeps neighbours off each other's cache lines
}

var recycled store.Recycler[worker]

// New returns a screen for the sums, whatever is loaded into them.
func New(data *sums.Sums, pool *parallel.Pool) *Screen {
	s := &Screen{sums: data, pool: pool, workers: make([]worker, pool.Workers())}
	s.n, s.p = data.Dims()
	s.tileTask, s.stripeTask = s.screenTile, s.screenSharedStripe
	s.narrowTileTask, s.narrowBlockTask = s.screenNarrowTile, s.tallySharedBlock
	s.planSkips()
	s.planBlocks()
	return s
}

// Reset readies the screen for sums that were loaded under a plan.
func (s *Screen) Reset(plan store.Plan) {
	s.plan, s.workers = plan, s.workers[:plan.Threads]
	if !s.workers[0].used {
		s.workers[0] = recycled.Get(s.sums.Values(), plan.Budget)
	}
	s.workers[0].used, s.strides.pairs = true, 0
	for i := range s.workers {
		s.workers[i].loudness = 0 // the same matrix then needs the same room again
	}
	s.forgetRoughness()
}

// Close gives up the buffers, until the next Reset.
func (s *Screen) Close() {
	if s.workers[0].used {
		recycled.Put(s.workers[0], s.sums.Values(), s.plan.Budget)
	}
	clear(s.workers[:cap(s.workers)])
}

// planBlocks keeps a thread's tile, and its tally, to a small part of the input's size.
func (s *Screen) planBlocks() {
	rows := min(s.n+1, tileRows+maxShort)
	s.tileStride = kernels.Padded(rows+kernels.Lanes) | kernels.Lanes  // an odd number of cache lines
	budget := int(min(2*s.sums.Values()/int64(len(s.workers)), 1<<30)) // in bytes
	blocks := parallel.Tasks(s.p, max(32, min(blockSeries, budget/(4*s.tileStride))))
	if threads := len(s.workers); blocks > threads {
		blocks = parallel.Tasks(blocks, threads) * threads
	}
	s.block = min(s.p, (parallel.Tasks(s.p, blocks)+7)&^7)
	s.rate = max(12, min(passRate, budget/(8*min(s.n, tileRows))))
}

// SetLimits reports whether the next pass can be screened with these.
func (s *Screen) SetLimits(limits Limits) bool {
	s.limits = limits
	if skipped := float64(s.p - s.sums.Active()); s.sums.Gapped() { // each counts as one-sided
		s.limits.Sum2, s.limits.Sum8 = limits.Sum2+skipped, limits.Sum8+skipped
	}
	s.narrow = s.planNarrow()
	s.narrowly = s.canNarrow()
	return s.takeTails()
}

// Narrow reports whether those limits suit the narrow screen.
func (s *Screen) Narrow() bool { return s.narrowly }

// ChoosePass returns the leading layers that are to be screened together. A
// larger pass converts the sums less often, but screens more intervals that a
// narrower one of the same pass turns out to cut.
func (s *Screen) ChoosePass(layers []interval.Layer, segments []interval.Interval, crowded bool) []interval.Layer {
	s.manySuspects = s.manySuspects && layers[0].Width > 2 // which starts a sweep
	s.tightenGroups(len(segments), crowded)
	rate, splits := 0, int64(0)
	for i, l := range layers {
		rate += s.rateOf(l)
		if crowded {
			splits += liveSplits(l, segments)
		}
		full := rate > s.rate
		if s.narrowly {
			full = !s.sharesNarrowPass(layers[0], l)
		}
		if i > 0 && (full || splits > crowdedRate*int64(s.n) || !s.weighsAlike(layers[0], l)) {
			return layers[:i]
		}
	}
	return layers
}

// rateOf is about how many splits of the layer are tallied for each row.
func (s *Screen) rateOf(l interval.Layer) int {
	if s.slides(l) {
		return l.Width - 1
	}
	return parallel.Tasks(l.Width-1, l.Step)
}

func liveSplits(l interval.Layer, segments []interval.Interval) (splits int64) {
	for _, segment := range segments {
		first, end := l.Inside(segment)
		splits += int64(max(0, end-first)) * int64(l.Width-1)
	}
	return splits
}

// Run finds every split that may reach the limits, in the intervals of the pass that
// lie in the segments. It is incomplete if the suspects outgrew the budget. If changes
// will be cutting intervals, and turn out to be thick, it does only the leading layers
// that it returns.
func (s *Screen) Run(ctx context.Context, pass []interval.Layer, segments []interval.Interval, cutting bool, goal float64) (done []interval.Layer, complete bool, err error) {
	s.pass, s.segments, s.limitNorms = pass, segments, norms{math.Sqrt(s.limits.Sum2), eighthRoot(s.limits.Sum8)}
	s.takeWeights()
	s.flooded.Store(false)
	for i := range s.workers {
		s.workers[i].suspects = s.workers[i].suspects[:0]
	}
	// A lone interval would not repay measuring the strides.
	s.narrowly = s.narrowly && pass[0].Width <= simd.MaxWidth && (len(pass) > 1 || pass[0].Count > 1)
	tiles := parallel.Tasks(s.n, tileRows)
	if s.narrowly {
		err = s.screenNarrowly(ctx, cutting, goal)
		tiles = len(s.left)
	}
	if err == nil && tiles > 0 {
		err = s.screenTiles(ctx, tiles, goal)
	}
	return s.pass, !s.flooded.Load(), cmp.Or(s.sums.Err(), err)
}

// Suspects returns those that a worker found in the last Run. Several may share an interval.
func (s *Screen) Suspects(worker int) []Suspect { return s.workers[worker].suspects }

// dividesByTile reports whether tiles of so many rows make good tasks. Short, wide data
// has too few, and is divided by series.
func (s *Screen) dividesByTile(tiles, blocks, threads, rows int) bool {
	const plenty = 16
	enough := threads == 1 || min(tiles/threads, plenty) >= min(blocks/threads, plenty)
	return enough && int64(min(s.n, rows))*int64(s.p) <= maxTaskValues
}

// segmentsOver returns the open segments that reach into some rows.
func (s *Screen) segmentsOver(rows interval.Interval) []interval.Interval {
	return over(s.segments, rows)
}

func over(segments []interval.Interval, rows interval.Interval) []interval.Interval {
	from, _ := slices.BinarySearchFunc(segments, rows.Start+1, func(in interval.Interval, row int) int { return in.End - row })
	to := from
	for to < len(segments) && segments[to].Start < rows.End {
		to++
	}
	return segments[from:to]
}

func (s *Screen) checkFlood(me *worker) {
	if s.plan.Lists > 0 && len(me.suspects) > s.plan.Lists/len(s.workers) {
		s.flooded.Store(true)
	}
}

// screenTiles screens so many tiles in float32.
func (s *Screen) screenTiles(ctx context.Context, tiles int, goal float64) error {
	s.shared = nil
	cells := int64(min(s.n, tiles*tileRows)) * int64(s.p) * int64(len(s.pass))
	if s.dividesByTile(tiles, parallel.Tasks(s.p, s.block), len(s.workers), tileRows) {
		return s.pool.Run(ctx, parallel.Step{Do: s.tileTask, Count: tiles, Cells: cells, Goal: goal})
	}
	s.shared = &s.workers[0].plan
	for tile := 0; tile < tiles && !s.flooded.Load(); tile++ {
		step := (goal - s.pool.Done()) / float64(tiles-tile)
		if err := s.screenSharedTile(ctx, tile, cells/int64(tiles), s.pool.Done()+step); err != nil {
			return err
		}
	}
	return nil
}

func (s *Screen) screenSharedTile(ctx context.Context, tile int, cells int64, goal float64) error {
	lead := &s.workers[0]
	for s.planTile(s.shared, tile); s.nextPortion(s.shared); {
		for i := range s.workers {
			s.workers[i].tally.reset(s.shared.size, len(s.limits.Tails))
		}
		step := parallel.Step{Do: s.stripeTask, Count: parallel.Tasks(s.p, s.shared.stripe), Cells: cells, Goal: goal}
		if err := s.pool.Run(ctx, step); err != nil {
			return err
		}
		for i := 1; i < len(s.workers); i++ {
			lead.tally.add(&s.workers[i].tally)
		}
		s.judgeTile(lead)
	}
	return nil
}

// maxTaskValues keeps a task to tens of milliseconds, so that cancelling is prompt.
const maxTaskValues = 1 << 23

func (s *Screen) screenTile(worker, tile int) error {
	me := &s.workers[worker]
	if s.flooded.Load() {
		return nil
	}
	for s.planTile(&me.plan, tile); s.nextPortion(&me.plan); {
		me.tally.reset(me.plan.size, len(s.limits.Tails))
		for number := range parallel.Tasks(s.p, me.plan.stripe) {
			s.tallyStripe(worker, &me.plan, number)
		}
		s.judgeTile(me)
	}
	return nil
}

func (s *Screen) screenSharedStripe(worker, number int) error {
	s.tallyStripe(worker, s.shared, number)
	return nil
}
