package noise

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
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
	stage      *stage // which holds Data
}

// Whiten estimates the noise in x, whatever changes x holds, and removes its
// outliers and dependence. Zero threads means GOMAXPROCS.
func Whiten(ctx context.Context, x engine.Matrix, threads int) (_ *Whitened, err error) {
	s, err := loadStage(ctx, x, threads)
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			s.close()
		}
	}()
	white := &Whitened{original: x, threads: threads, stage: s}
	white.noteSkipped(s.fits)
	white.Copies = s.findCopies()
	if s.skipCopies(white.Copies); nominalWidth(s.distinct) != nominalWidth(len(s.fits)) {
		s.prepareAll(x) // as they would be without the copies
		s.skipCopies(white.Copies)
	}
	s.alignBreaks()
	white.jumpScores = s.allowForCommonJumps()
	s.poolAndFilter(everySeries(len(s.fits)), 0)
	white.fits = slices.Clone(s.fits)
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
	white.Data = s.handOver(s.panel)
	white.noteGains(s.fits)
	s.fits = nil
	if err := s.err(); err != nil {
		return nil, err
	}
	return white, nil
}

// Close gives back the memory or file of Data. It may be called on nil.
func (w *Whitened) Close() {
	if w != nil {
		w.stage.close()
		w.Data, w.stage = engine.Matrix{}, nil
	}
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
