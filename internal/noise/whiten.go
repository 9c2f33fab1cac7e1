package noise

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// Whitened is data that a method can take as it stands.
type Whitened struct {
	// Data has the shape and the gaps of the original, and its steps in the same rows.
	Data engine.Matrix
	// Scales is 1 for each series of Data, or 0 for one to skip.
	Scales []float64
	// Margin multiplies a threshold on squared CUSUMs, for the dependence across
	// series that is left.
	Margin float64
	Findings

	original   engine.Matrix
	fits       []fit     // of the original series
	gains      []float64 // by how much the steps after the first filter shrank each series
	loadings   [][]float64
	jumpScores []float64
	threads    int
	spare      *leftovers // for Release
}

// A stage is a panel of series on their way to being white.
type stage struct {
	crew
	panel
	fits      []fit
	budget    engine.Budget
	contrasts []float64 // of the last sketch
	// distinct counts the series that are not copies.
	distinct int
	// restless says that so many series wander that the others probably do too.
	restless bool
}

// Whiten estimates the noise in x, whatever changes x holds, and removes its
// outliers and dependence. Zero threads means GOMAXPROCS.
func Whiten(ctx context.Context, x engine.Matrix, threads int) (*Whitened, error) {
	s, err := loadStage(ctx, x, threads)
	if err != nil {
		return nil, err
	}
	white := &Whitened{original: x, threads: threads}
	white.noteSkipped(s.fits)
	if white.Copies = s.skipCopies(); nominalWidth(s.distinct) != nominalWidth(len(s.fits)) {
		s.prepareAll(x) // as they would be without the copies
		s.skipCopies()
	}
	s.alignBreaks()
	white.jumpScores = s.allowForCommonJumps()
	s.filterAll(0)
	white.fits = append(white.fits, s.fits...)
	if err := s.err(); err != nil {
		return nil, err
	}
	white.noteNoise(s)

	var common shrunk
	sample := s.sketch()
	var left dependence
	wanders := slices.ContainsFunc(s.fits, func(f fit) bool { return f.wanders })
	if !wanders { // or it will be measured without those that do
		left = s.measureDependence(sample)
	}
	if directions := sample.directions(fittingOverlap); len(directions) > 0 {
		if common, err = white.shrinkFactors(s, sample, directions); err != nil {
			return nil, err
		}
	}
	s.dropWander()
	s.dropBuffers()
	white.LoudRows = s.quietLoudRows()
	if err := s.err(); err != nil {
		return nil, err
	}
	if wanders || white.Factors > 0 || white.LoudRows > s.n/16 {
		left = s.measureDependence(s.sketch())
	}
	white.Inflation, white.Margin = left.inflation, left.margin(white.Factors)
	white.Scales = s.assemble(white.Inflation, common)
	white.Data, white.spare = s.handOver(s.panel), s.leave()
	white.noteGains(s.fits)
	return white, s.err()
}

// shrinkFactors takes out of the stage the factors along a sample's directions.
func (w *Whitened) shrinkFactors(s *stage, sample sketch, directions [][]float64) (shrunk, error) {
	if err := s.makeRoomForFactors(len(directions)); err != nil {
		return shrunk{}, err
	}
	found := s.findFactors(sample.series, directions)
	afresh := s.filterMisfits(found)
	if afresh {
		// The misfit itself looks like further factors, which would take the slow part of the noise.
		directions = s.sketch().directions(misfitOverlap)
		s.startUnfiltered(w.original)
		for j := range s.fits {
			w.fits[j].unfilteredScale = s.fits[j].scale
		}
		found = s.findFactors(sample.series, directions)
		s.refineLoadings(found)
	}
	if err := s.err(); err != nil {
		return shrunk{}, err
	}
	w.loadings, w.Factors = found.loadings, len(directions)
	common := s.removeFactors(found)
	if afresh && !common.wanders {
		w.Drifting = s.clearlyDrifting()
	}
	return common, nil
}

// noteGains relates the final fits to the first, which are in the data's units.
func (w *Whitened) noteGains(final []fit) {
	w.gains = make([]float64, len(final))
	for j := range final {
		first, f := &w.fits[j], &final[j]
		if w.gains[j] = f.excess * math.Sqrt(w.Inflation); w.Factors == 0 || f.kind != noisy {
			continue
		}
		w.gains[j] *= f.unit * f.scale / (1 - f.phi)
		if first.unfilteredScale > 0 {
			ratio := first.unfilteredScale * (1 - first.phi) / first.scale
			w.gains[j] *= ratio
			for _, loadings := range w.loadings {
				loadings[j] *= ratio
			}
		}
		// The first fit could not see the long-run variance behind the factors.
		variance := square(w.gains[j])
		for _, loadings := range w.loadings {
			variance += square(loadings[j])
		}
		first.excess = max(first.excess, math.Sqrt(variance))
		for _, loadings := range w.loadings {
			loadings[j] /= first.excess
		}
	}
}

// loadStage copies and prepares the series of x.
func loadStage(ctx context.Context, x engine.Matrix, threads int) (*stage, error) {
	if err := kernels.Err(); err != nil {
		return nil, err
	}
	s, err := newStage(ctx, x, threads)
	if err != nil {
		return nil, err
	}
	s.prepareAll(x)
	return s, s.firstInfinity(x)
}

func (s *stage) prepareAll(x engine.Matrix) {
	s.load(s.panel, x, func(w *scratch, j int) { s.fits[j] = w.prepare(s.series(j), nominalWidth(s.distinct), outlierGap) })
}

func newStage(ctx context.Context, x engine.Matrix, threads int) (*stage, error) {
	n, p := x.Dims()
	s := &stage{crew: newCrew(ctx, threads, n, p)}
	if err := s.place(x); err != nil {
		return nil, err
	}
	s.fits, s.distinct = make([]fit, p), p
	return s, nil
}

// nominalWidth stands for the number of series where a series is fitted alone.
// It is coarse, so that adding a constant or a copy seldom calls for other fits.
func nominalWidth(p int) int {
	width := 23
	for width < p && width < 1<<24 {
		width *= 16
	}
	return width
}

func (s *stage) firstInfinity(x engine.Matrix) error {
	var first *engine.DataError
	for j := range s.fits {
		if row := s.fits[j].infinite - 1; row >= 0 && (first == nil || row < first.Row) {
			first = &engine.DataError{Row: row, Series: j, Value: x.At(row, j), Err: engine.ErrInfinite}
		}
	}
	if first != nil {
		return first
	}
	return s.err()
}

// skipCopies leaves out each series that repeats an earlier one, since it would
// count the same noise twice. It returns the original of each.
func (s *stage) skipCopies() map[int]int {
	copies, firstWith := map[int]int{}, make(map[float64]int, len(s.fits))
	for j := range s.fits {
		f := &s.fits[j]
		if f.kind != noisy {
			continue
		}
		if original, seen := firstWith[f.checksum]; !seen {
			firstWith[f.checksum] = j
		} else if w := &s.workers[0]; floats.Same(s.stretch(&w.first, j, 0, s.n), s.stretch(&w.second, original, 0, s.n)) {
			f.kind, copies[j] = skipped, original
		}
	}
	s.distinct = len(s.fits) - len(copies)
	return copies
}

func (s *stage) filterAll(leastScale float64) {
	s.workers[0].pool(s.fits)
	s.editSeries(everySeries(len(s.fits)), func(w *scratch, j int) { w.filter(&s.fits[j], s.series(j), leastScale) })
	s.restless = spreadWander(s.fits, s.distinct)
}

// refit fits and filters the series again, or for the first time if they have no fit.
func (s *stage) refit(leastScale float64) {
	series := s.where(func(f *fit) bool { return f.kind == noisy || f.count == 0 })
	s.editSeries(series, func(w *scratch, i int) {
		s.fits[series[i]] = w.prepare(s.series(series[i]), nominalWidth(s.distinct), outlierGap)
	})
	s.alignBreaks()
	s.allowForCommonJumps()
	s.workers[0].pool(s.fits)
	s.editSeries(series, func(w *scratch, i int) { w.filter(&s.fits[series[i]], s.series(series[i]), leastScale) })
	s.restless = spreadWander(s.fits, s.distinct)
}

// dropWander reports whether any series wandered.
func (s *stage) dropWander() bool {
	series := s.where(func(f *fit) bool { return f.wanders })
	s.editSeries(series, func(w *scratch, i int) {
		w.keepSureSteps(&s.fits[series[i]], s.series(series[i]), len(series))
	})
	return len(series) > 0
}

func (s *stage) noisySeries() []int { return s.where(func(f *fit) bool { return f.kind == noisy }) }

// where lists the series whose fits pass a test.
func (s *stage) where(test func(*fit) bool) []int {
	series := make([]int, 0, len(s.fits))
	for j := range s.fits {
		if test(&s.fits[j]) {
			series = append(series, j)
		}
	}
	return series
}

// assemble adds the levels to the residuals, and scales both by the long-run
// deviation, and restores the factors. It returns 1 for each series in use.
func (s *stage) assemble(inflation float64, common shrunk) []float64 {
	inUse := make([]float64, len(s.fits))
	s.editSeries(everySeries(len(s.fits)), func(_ *scratch, j int) {
		f, x := &s.fits[j], s.series(j)
		if f.kind == skipped {
			clear(x)
			return
		}
		inUse[j] = 1
		f.addLevels(x, 0, 1)
		if deviation := f.excess * math.Sqrt(inflation); f.kind == noisy && deviation != 1 {
			floats.Scale(1/deviation, x)
		}
		if added := common.restore(x, j); added > 0 {
			floats.Scale(1/math.Sqrt(1+added), x)
		}
	})
	return inUse
}
