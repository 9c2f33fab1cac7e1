package ocd

import (
	"github.com/hdcd-go/hdcd/internal/model/live"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// A model is what is normal for each series. It goes on learning: a mean that was
// estimated once would leave the same error in every row, which the detector
// would in time declare as a change.
type model interface {
	// Whiten writes scores that are independent and standard normal while nothing
	// changes, or NaN for no evidence. It then learns from the row.
	Whiten(dst, row []float64)
	// VarianceError bounds the share by which their variance may exceed 1.
	VarianceError() float64
	// Measured returns that row with rates for counters and without cycles, or nil if it
	// is the row itself, and the series whose earlier rows were read in another way.
	Measured() (row []float64, reread []int)
	// Silent reports whether series j can give no evidence yet.
	Silent(j int) bool
	// Normal returns the level of series j and the deviation of its noise.
	Normal(j int) (level, deviation float64)
	// Rebase goes on after a change, so many rows ago. It is given every series'
	// shift, or NaN, the series that are known to have changed, and whether
	// those are drifting and not stepping.
	Rebase(rows int64, shifts []float64, changed []int, drifts bool)
	// Widen adds new series at the end, and Forget makes series j a new one.
	Widen(p int)
	Forget(j int)
	// Transfer saves the model, or loads it into a new one.
	Transfer(c *snapshot.Codec)
}

// A standardiser passes rows through a model, and holds them back in training.
type standardiser struct {
	model
	train  int  // rows
	rows   int  // seen, up to train
	known  bool // the rows are standard as they come
	scores []float64
}

func newStandardiser(p int, o Options) standardiser {
	s := standardiser{train: o.Train, known: o.Noise == NoiseStandard, scores: make([]float64, p)}
	if o.Noise == NoiseAuto {
		s.model = live.New(p, o.forModel())
	} else {
		s.model = &gaussianModel{s.known, make([]moments, p)}
	}
	return s
}

func (o Options) forModel() live.Options {
	return live.Options{Train: o.Train, Patience: o.Patience, Season: o.Season}
}

// standardise learns from row and returns its scores, or nil in training.
func (s *standardiser) standardise(row []float64) []float64 {
	s.Whiten(s.scores, row)
	if s.rows < s.train {
		s.rows++
		return nil
	}
	return s.scores
}

// rebase goes on after an alarm, with no new training.
func (s *standardiser) rebase(found change, named []Series) {
	s.known = false
	s.Rebase(found.rows, found.shifts, columnsOf(named), found.drifts)
}

func columnsOf(named []Series) (columns []int) {
	for _, series := range named {
		columns = append(columns, series.Column)
	}
	return columns
}

func (s *standardiser) transfer(c *snapshot.Codec) {
	c.Bool(&s.known)
	s.rows = c.Count(s.rows, s.train)
	s.Transfer(c)
}
