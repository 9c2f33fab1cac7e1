package simd

import (
	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Knees are 0, and then three numbers above it.
type Knees [4]float64

// Hinged is Σ(C² − knee)₊ at each of them, for one split. So the first is ΣC².
type Hinged [len(Knees{})]float64

// HingeSums takes those sums for neighbouring splits of an interval. rows
// holds their prefix sums end to end, and the first is left rows into the interval. Each
// y has the bits that it has in kernels.Cusums. The sets add in different orders, and a sum
// is out by less than len(start)·2⁻⁵⁰ times ΣC² + (len(start) + 8)·knee.
//
//	tau := float64(left+i) / float64(width)
//	y := rows[i*len(start)+j] - start[j] - tau*(end[j]-start[j])
//	square := y*y / (tau * float64(width-left-i))
//	dst[i][k] += max(square-knees[k], 0)
func HingeSums(dst []Hinged, rows, start, end []float64, left, width int, knees *Knees) {
	p := len(start)
	require(p > 0 && left > 0 && left+len(dst) <= width)
	rows, end = rows[:len(dst)*p], end[:p]
	race.Writes(dst)
	race.Reads(rows)
	race.Reads(start)
	race.Reads(end)
	if set := kernels.Active(); set != kernels.Go {
		var args hingeArgs
		args.start, args.end, args.series, args.width, args.knees = &start[0], &end[0], p, float64(width), knees
		for i := 0; i < len(dst); i += args.count {
			args.dst, args.rows, args.left, args.count = &dst[i], &rows[i*p], float64(left+i), len(dst)-i
			if args.count*p > 4*maxCall {
				args.count = max(1, 4*maxCall/p)
			}
			hingeSumsVector(set, &args)
		}
		return
	}
	for i := range dst {
		tau := float64(left+i) / float64(width)
		perHeight := 1 / (tau * float64(width-left-i))
		var sums Hinged
		for j, sum := range rows[i*p:][:p] {
			y := sum - start[j] - float64(tau*(end[j]-start[j])) // the conversion forbids fusing
			square := y * y * perHeight
			for k, knee := range knees {
				if square > knee {
					sums[k] += square - knee
				}
			}
		}
		dst[i] = sums
	}
}

type hingeArgs struct {
	dst              *Hinged
	rows, start, end *float64
	series, count    int
	left, width      float64
	knees            *Knees
}
