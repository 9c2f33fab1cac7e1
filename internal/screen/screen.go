// Package screen finds the splits whose CUSUMs might pass a method's limits, so that
// only those are scored. It works in float32, and allows for its own rounding.
//
// It takes a pass, which is a group of layers, at a time. It cuts time into tiles and
// the series into blocks. One block of one tile is converted once, and stays in cache
// while all the pass's intervals over it are accumulated.
package screen

import (
	"cmp"
	"context"
	"math"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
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
}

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

	// The current pass.
	pass       []interval.Layer
	segments   []interval.Interval
	limits     Limits
	limitNorms norms
	weights    []float32   // each series' largest in the pass; empty if all are 1
	sumsPeak   float64     // the largest magnitude in the weighted sums
	shared     *tilePlan   // the tile that all workers share, when they divide its series
	flooded    atomic.Bool // the suspects outgrew the budget
}

// worker is one thread's buffers.
type worker struct {
	plan        tilePlan
	tally       tally
	tile        []float32
	first, last []float32 // the ends of a long interval's line
	masks       [maxMasks]uint16
	moving      [kernels.Lanes]float32
	safeTails   []float32 // the tails' limits in this tile
	suspects    []Suspect
	_           [64]byte // keeps neighbours off each other's cache lines
}

var recycled store.Recycler[worker]

// New returns a screen for the sums, whatever is loaded into them.
func New(data *sums.Sums, pool *parallel.Pool) *Screen {
	s := &Screen{sums: data, pool: pool, workers: make([]worker, pool.Workers())}
	s.n, s.p = data.Dims()
	s.tileTask, s.stripeTask = s.screenTile, s.screenSharedStripe
	s.planSkips()
	s.planBlocks()
	return s
}

// Reset readies the screen for sums that were loaded under a plan.
func (s *Screen) Reset(plan store.Plan) {
	s.plan, s.workers = plan, s.workers[:plan.Threads]
	if s.workers[0].tile == nil {
		s.workers[0] = recycled.Get(s.sums.Values(), plan.Budget)
	}
	s.forgetRoughness()
}

// Close gives up the buffers, until the next Reset.
func (s *Screen) Close() {
	if s.workers[0].tile != nil {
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
	return s.canScreenTails()
}

// ChoosePass returns the leading layers that are to be screened together. A
// larger pass converts the sums less often, but screens more intervals that a
// narrower one of the same pass turns out to cut.
func (s *Screen) ChoosePass(layers []interval.Layer, segments []interval.Interval, crowded bool) []interval.Layer {
	rate, splits := 0, int64(0)
	for i, l := range layers {
		rate += s.rateOf(l)
		if crowded {
			splits += liveSplits(l, segments)
		}
		if i > 0 && (rate > s.rate || splits > crowdedRate*int64(s.n) || !s.weighsAlike(layers[0], l)) {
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
// lie in the segments. It is incomplete if the suspects outgrew the budget.
func (s *Screen) Run(ctx context.Context, pass []interval.Layer, segments []interval.Interval, goal float64) (complete bool, err error) {
	s.pass, s.segments, s.limitNorms = pass, segments, norms{math.Sqrt(s.limits.Sum2), eighthRoot(s.limits.Sum8)}
	s.takeWeights()
	err = s.screenTiles(ctx, goal)
	return !s.flooded.Load(), cmp.Or(s.sums.Err(), err)
}

// Suspects returns those that a worker found in the last Run. Several may share an interval.
func (s *Screen) Suspects(worker int) []Suspect { return s.workers[worker].suspects }

func (s *Screen) screenTiles(ctx context.Context, goal float64) error {
	s.shared = nil
	s.flooded.Store(false)
	for i := range s.workers {
		s.workers[i].suspects = s.workers[i].suspects[:0]
	}
	threads, tiles, blocks := len(s.workers), parallel.Tasks(s.n, tileRows), parallel.Tasks(s.p, s.block)
	cells := s.sums.Values() * int64(len(s.pass))
	// Tiles are the natural task. Short, wide data has too few, and is divided by series.
	byTile := min(tiles/threads, 16) >= min(blocks/threads, 16)
	if byTile && int64(min(s.n, tileRows))*int64(s.p) <= maxTaskValues {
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
