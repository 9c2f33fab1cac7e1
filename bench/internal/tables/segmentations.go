package tables

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/sim"
)

// The study of three changes that the inspect and sparse likelihood papers share.

const threeChangeRows, threeChangeSeries, threeChangeRuns = 2000, 200, 100

// ThreeChanges returns the study's data, with changes of the given sizes at 500, 1000 and 1500.
// Each moves 40 series, which start offset further on than those of the change before.
func ThreeChanges(sizes [3]float64, offset int) sim.Spec {
	spec := sim.Spec{N: threeChangeRows, P: threeChangeSeries}
	for i, size := range sizes {
		c := sim.Decaying(500*(i+1), 40, size, 0.5)
		for j := range c.Series {
			c.Series[j] += i * offset
		}
		spec.Changes = append(spec.Changes, c)
	}
	return spec
}

// A threeChangeSetting has the size of the first change, and how many series on each later one starts.
type threeChangeSetting struct {
	size   float64
	offset int
}

var threeChangeSettings = []threeChangeSetting{{0.6, 0}, {0.4, 0}, {0.6, 20}, {0.4, 20}, {0.6, 40}, {0.4, 40}}

func (s threeChangeSetting) String() string {
	return fmt.Sprintf("size=%v offset=%d", s.size, s.offset)
}

func (s threeChangeSetting) rising(*rand.Rand) sim.Spec {
	return ThreeChanges([3]float64{s.size, 2 * s.size, 3 * s.size}, s.offset)
}

func (s threeChangeSetting) equal(*rand.Rand) sim.Spec {
	return ThreeChanges([3]float64{s.size, s.size, s.size}, s.offset)
}

// segmentations are one method's published results.
type segmentations struct {
	// counts are the percentages of runs with 2, 3, 4 and 5 changes.
	counts [4]float64
	// rand is the mean adjusted Rand index, and best the percentage of runs in which no method had a higher one.
	rand, best float64
}

const fewestCounted = 2

func (s segmentations) cells(c column) (cells []cell) {
	for i, share := range s.counts {
		cells = append(cells, shareCell(c, fmt.Sprintf("%d changes", fewestCounted+i), share, 100, threeChangeRuns))
	}
	return append(cells, cell{method: c.method, measure: "ARI", own: c.own, published: s.rand, digit: 0.01})
}

// scoreSegmentation appends a run's values for the cells of [segmentations].
func scoreSegmentation(values []float64, data sim.Data, found []int) []float64 {
	for i := range len(segmentations{}.counts) {
		values = append(values, 100*indicator(len(found) == fewestCounted+i))
	}
	return append(values, sim.AdjustedRand(data.Indices(), found, data.N))
}

// shareCell is an exact share of the paper's runs, of which whole means all.
func shareCell(c column, measure string, share, whole, paperRuns float64) cell {
	return cell{
		method: c.method, measure: measure, own: c.own, published: share, event: whole,
		publishedError: math.Sqrt(share * (whole - share) / paperRuns),
	}
}
