package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// ReachLags is how far Reaches looks from each column.
const ReachLags = 56

// perLag is read by the assembly too.
var perLag = func() (inverses [ReachLags]float32) {
	for k := range inverses {
		inverses[k] = 1 / float32(k+1)
	}
	return inverses
}()

// Reaches finds the fastest that the sums move from any column of a vector, for each of
// the vectors from column at on. The panel must keep to the MaxSpan of all its pairs;
// where it does not, a term is arbitrary.
//
//	dst[v] = the largest, over c from at+16v to at+16v+15, and k from 1 to ReachLags,
//	         of Σ (run[c+k] - run[c])² / k over the series
func Reaches(dst []float32, panel *Panel, at int) {
	require(panel.Pairs > 0 && at >= 0 && at+len(dst)*Lanes+ReachLags <= panel.Stride)
	values := panel.Values[:panel.Pairs*panel.Stride]
	race.Reads(values)
	race.Writes(dst)
	if set := kernels.Active(); set != kernels.Go {
		for v, step := 0, max(1, maxCall/ReachLags/panel.Pairs); v < len(dst); v += step {
			reachesVector(set, &dst[v], min(step, len(dst)-v), &values[at+v*Lanes], 4*panel.Stride, 4*len(values))
		}
		return
	}
	clear(dst)
	for c := range len(dst) * Lanes {
		for k, inverse := range &perLag {
			var q int32
			for j := at + c; j < len(values); j += panel.Stride {
				a, b := int32(values[j+k+1][0]-values[j][0]), int32(values[j+k+1][1]-values[j][1])
				q += a*a + b*b
			}
			dst[c/Lanes] = max(dst[c/Lanes], float32(q)*inverse)
		}
	}
}
