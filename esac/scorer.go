package esac

import (
	"cmp"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
)

// A Scorer is ESAC's statistic for a matrix that no one machine holds. The sums
// of equation (3) add over series, so each machine can take those of its own.
// It is safe for concurrent use.
type Scorer struct {
	// Sparsity, Detect and Locate have, for each level, its t and its penalties
	// for detection and for location. The dense level is first.
	Sparsity       []int
	Detect, Locate []float64

	statistic
}

// NewScorer returns the levels and penalties that a Detector would use on n time
// points of p series, of which active were not skipped. With test, a calibration
// must be for Test, and otherwise for Detect.
func NewScorer(n, p, active int, test bool, opts Options) (*Scorer, error) {
	s := new(Scorer)
	d := Detector{opts: opts, search: searchScore{statistic: &s.statistic}}
	if err := cmp.Or(opts.check(), engine.CheckShape(n, p)); err != nil {
		return nil, err
	}
	if active < 0 || active > p {
		return nil, fmt.Errorf("%w: %d of %d series cannot be active", engine.ErrShape, active, p)
	}
	if opts.Calibration == nil {
		s.setLevels(n, max(1, active))
	} else {
		s.setLevels(n, p)
		if err := opts.checkCalibration(purpose(test), n, p, len(s.levels)); err != nil {
			return nil, err
		}
	}
	d.setPenalties()
	s.Detect, s.Locate = d.search.gamma, d.search.lambda
	for _, l := range s.levels {
		s.Sparsity = append(s.Sparsity, l.t)
	}
	return s, nil
}

// Sums appends to dst the sum of each level that some series passes, which are
// the leading levels. Given the CUSUMs of all the series in order, the sums are
// a Detector's to the last bit. counted is how many series the dense level
// counts: [engine.Workspace.Steps] in two rows, and otherwise what
// [engine.Workspace.Cusums] returns. cusums is overwritten.
func (s *Scorer) Sums(dst, cusums []float64, counted int) []float64 {
	var sums [maxLevels]float64
	return append(dst, s.sumLevels(&sums, cusums, cusums, counted)...)
}
