package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// CountTies adds to the sums of the intervals of two rows, which start in the panel's
// columns from at on, what those series weigh whose two values might be equal.
//
//	v := panel.Values[pair*panel.Stride+at+c:]
//	if |v[0] - 2*v[1] + v[2]| <= 2 in 16 bits { sums[c/Lanes].Squares[c%Lanes] += each }
//
// It does not count the panel's last idle series, which must be constant.
func CountTies(sums []Sums, panel *Panel, at, idle int, each float32) {
	require(panel.Pairs > 0 && panel.Pairs < 1<<14 && at >= 0 && at+len(sums)*Lanes+2 <= panel.Stride)
	values := panel.Values[:panel.Pairs*panel.Stride]
	race.Reads(values)
	race.Writes(sums)
	if set := kernels.Active(); set != kernels.Go {
		for i, step := 0, max(1, maxCall/panel.Pairs); i < len(sums); i += step {
			countTiesVector(set, &sums[i], min(step, len(sums)-i), &values[at+i*Lanes], 4*panel.Stride, panel.Pairs, int32(2*panel.Pairs-idle), each)
		}
		return
	}
	for c := range len(sums) * Lanes {
		ties := -idle
		for j := at + c; j < len(values); j += panel.Stride {
			for half := range 2 {
				if uint16(values[j][half]-2*values[j+1][half]+values[j+2][half]+2) <= 4 {
					ties++
				}
			}
		}
		sums[c/Lanes].Squares[c%Lanes] += float32(ties) * each
	}
}
