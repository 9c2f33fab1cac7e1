package ocd

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/internal/simd/grid"
	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/kernels"
)

// Statistics holds a value, or a threshold, for each statistic of a method.
// Those that the method lacks are zero.
type Statistics struct {
	// Diagonal is the evidence in the strongest single series: ocd's diag, and
	// Mei's max.
	Diagonal float64
	// Dense sums over all series: ocd's off_d, Mei's sum, and Grid's dense level.
	Dense float64
	// Sparse sums over the series that stand out: ocd's off_s, Grid's sparse
	// levels, and the one
	// statistic of XieSiegmund and of Chan.
	Sparse float64
}

// A triple is Statistics in the form that loops want.
type triple [3]float64

const (
	diagonal = iota
	dense
	sparse
)

func (s Statistics) triple() triple     { return triple{s.Diagonal, s.Dense, s.Sparse} }
func (t triple) statistics() Statistics { return Statistics{t[diagonal], t[dense], t[sparse]} }

// floor returns thresholds with +Inf for those that are not watched.
func (s Statistics) floor() triple {
	return triple{cmp.Or(s.Diagonal, math.Inf(1)), cmp.Or(s.Dense, math.Inf(1)), cmp.Or(s.Sparse, math.Inf(1))}
}

// only returns t with zeros in place of all other statistics.
func (t triple) only(statistics []int) (kept triple) {
	for _, k := range statistics {
		kept[k] = t[k]
	}
	return kept
}

// everything is the floor at which every statistic is exact.
var everything = triple{math.Inf(-1), math.Inf(-1), math.Inf(-1)}

// A procedure is the running state of a Method, on standardised rows.
type procedure interface {
	advance(row *evidence)
	// measure returns each statistic exactly if it reaches its floor, and
	// otherwise any value below the floor. A high floor lets it skip most of
	// the work.
	measure(floor triple) triple
	reset()
	// transfer saves the state, or loads it into a new procedure.
	transfer(c *snapshot.Codec)
}

// A locator is a procedure that can say when and where a declared change happened.
type locator interface {
	locate(at *position, confidence float64) *Location
}

// padded is the length of a vector of p series. The rest of it stays zero.
func padded(p int) int { return (p + kernels.OnlineBlock - 1) &^ (kernels.OnlineBlock - 1) }

// evidence is a row as the procedures take it: padded, with 0 for a missing value.
// There is room for its negative too, so that one pass serves both signs of a change.
type evidence struct {
	steps         []float64
	observed      []float64 // 1, or 0 where missing
	missing       int
	varianceError float64 // see model.VarianceError
	largest       float64 // magnitude
}

func newEvidence(p int) *evidence {
	return &evidence{steps: make([]float64, 2*padded(p)), observed: make([]float64, 2*padded(p))}
}

func (e *evidence) set(row []float64) {
	count, largest := grid.Fill(e.steps, e.observed, row)
	e.missing, e.largest = len(row)-count, largest
}

// addNegative fills the second halves of steps and observed.
func (e *evidence) addNegative() {
	half := len(e.steps) / 2
	down := e.steps[half:][:half]
	for j, x := range e.steps[:half] {
		down[j] = -x
	}
	copy(e.observed[half:], e.observed[:half])
}

// values returns the padded row.
func (e *evidence) values() []float64 { return e.steps[:len(e.steps)/2] }
