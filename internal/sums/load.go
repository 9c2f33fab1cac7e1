package sums

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/store"
)

// LoadShare is the part of the progress that loading takes, and scaleShare the
// part that finding the scales does.
const LoadShare, scaleShare = 0.15, 0.7 * LoadShare

// Scaling is an engine.Scaling.
type Scaling struct {
	Scales   []float64
	Skipped  []int
	Fallback []int
}

// loader is the state of a load. A value enters the sums as (value − centre) × factor.
type loader struct {
	matrix         store.Matrix
	scaling        Scaling
	fellBack       []bool
	centre, factor []float64

	scaleGroup, sumGroup int // series to a task
	scaleTask, sumTask   parallel.Task

	counting bool        // the sums are being taken with their counts
	unclean  atomic.Bool // and have met something that needs more care

	workers []worker
	arena   []float64
	rooms   [][]float64 // each active worker's part of it, for blocks; none if all is in memory
}

type worker struct {
	scaler robust.Scaler
	peak   float64
	_      [64]byte // keeps neighbours off each other's cache lines
}

func (s *Sums) planLoad() {
	s.scaling.Scales = make([]float64, s.p)
	s.fellBack = make([]bool, s.p)
	s.centre, s.factor = make([]float64, s.p), make([]float64, s.p)
	s.scaleTask, s.sumTask = s.scaleSeries, s.sumSeries

	threads := s.pool.Workers()
	s.workers = make([]worker, threads)
	s.sumGroup = min(max(16, parallel.Tasks(s.p, threads)+7)&^7, 2048)
}

// Load scales m and takes its prefix sums. With nil scales it estimates them.
// Otherwise they give each series' noise deviation, and a 0 skips its series.
func (s *Sums) Load(ctx context.Context, m store.Matrix, plan store.Plan, scales []float64) (Scaling, error) {
	return s.load(ctx, m, plan, func() error { return s.standardise(ctx, scales) })
}

// load takes the sums, once fit has set the scales, centres and factors. It lets go
// of the matrix, a failure to read which is the cause of any other.
func (s *Sums) load(ctx context.Context, m store.Matrix, plan store.Plan, fit func() error) (Scaling, error) {
	s.matrix, s.weights = m, m.Weights()
	s.pool.Restart()
	err := s.allot(plan)
	if err == nil {
		err = fit()
	}
	if err == nil {
		s.listSeries()
		err = s.takeSums(ctx)
	}
	s.matrix = store.Matrix{}
	if err := cmp.Or(m.Err(), err); err != nil {
		s.closeFiles()
		return Scaling{}, err
	}
	return s.scaling, nil
}

func (s *Sums) standardise(ctx context.Context, given []float64) error {
	if given == nil {
		if err := s.estimateScales(ctx); err != nil {
			return err
		}
	} else {
		if err := checkScales(given, s.p); err != nil {
			return err
		}
		copy(s.scaling.Scales, given)
		clear(s.fellBack)
	}
	for j, scale := range s.scaling.Scales {
		s.factor[j] = 1 / scale
	}
	return s.findCentres(ctx)
}

func checkScales(scales []float64, p int) error {
	if len(scales) != p {
		return fmt.Errorf("%w: there are %d Scales for %d series", failure.ErrOption, len(scales), p)
	}
	for j, scale := range scales {
		if scale < 0 || !robust.Finite(scale) {
			return fmt.Errorf("%w: the scale of series %d is %v, and must be finite and not negative", failure.ErrOption, j, scale)
		}
	}
	return nil
}

// listSeries skips those whose scale is 0.
func (s *Sums) listSeries() {
	lists := &s.scaling
	lists.Skipped, lists.Fallback = lists.Skipped[:0], lists.Fallback[:0]
	for j, scale := range lists.Scales {
		if scale == 0 {
			s.factor[j] = 0
			lists.Skipped = append(lists.Skipped, j)
		}
		if s.fellBack[j] {
			lists.Fallback = append(lists.Fallback, j)
		}
	}
	s.active = s.p - len(lists.Skipped)
}

// spare returns room for at least four rows, until the sums are taken.
func (s *Sums) spare() []float64 {
	if len(s.rooms) > 0 {
		return s.rooms[0]
	}
	return s.sums.Held
}

// findCentres takes a typical value of each series, so that an offset costs its
// sums no precision. Taking the middle of three values ignores one wild one.
func (s *Sums) findCentres(ctx context.Context) error {
	room, p := s.spare(), s.p
	for i, t := range [3]int{s.n / 4, s.n / 2, s.n - 1 - s.n/4} {
		s.firstObservedFrom(ctx, t, room[i*p:][:p], room[3*p:])
	}
	for j := range s.centre {
		s.centre[j] = robust.MiddleOf(room[j], room[p+j], room[2*p+j])
		if !robust.Finite(s.centre[j]) {
			s.centre[j] = 0
		}
	}
	return ctx.Err()
}

// firstObservedFrom writes each series' first finite value from row t on, going
// round the end, or NaN. It reads whole rows, which suits a matrix in blocks.
func (s *Sums) firstObservedFrom(ctx context.Context, t int, dst, room []float64) {
	for j := range dst {
		dst[j] = math.NaN()
	}
	most := min(len(room)/s.p, s.rowsAtOnce(len(room)+s.p))
	for left, missing, rows := s.n, s.p, 1; left > 0 && missing > 0 && ctx.Err() == nil; rows *= 2 {
		rows = min(rows, left, s.n-t, most)
		values, stride := s.matrix.Block(room, s.p, t, rows, 0, s.p)
		for j := range dst {
			for r := 0; r < rows && math.IsNaN(dst[j]); r++ {
				if x := values[r*stride+j]; robust.Finite(x) {
					dst[j] = x
					missing--
				}
			}
		}
		t, left = (t+rows)%s.n, left-rows
	}
}

// rowsAtOnce returns how many rows to sum at a time, in so many values of room
// that hold the row before them too.
func (s *Sums) rowsAtOnce(room int) int {
	const cachedValues, longRun = 1 << 16, 1024
	rows := max(4, cachedValues/s.p)
	if s.matrix.ReadsAlongTime() {
		rows = max(rows, longRun)
	}
	return min(rows, room/s.p-1)
}
