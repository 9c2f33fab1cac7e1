//go:build !purego

package simd

import "github.com/hdcd-go/hdcd/kernels"

// Each xVector function is never inlined, because its prologue is where the garbage
// collector can stop a loop of calls.

//go:noinline
func quantizeVector(_ kernels.Set, args *quantizeArgs) { quantizeNEON(args) }

//go:noescape
func quantizeNEON(args *quantizeArgs)

//go:noinline
func accumulateVector(_ kernels.Set, args *chainArgs) { accumulateNEON(args) }

//go:noescape
func accumulateNEON(args *chainArgs)

//go:noinline
func exceedVector(_ kernels.Set, args *exceedArgs) { exceedNEON(args) }

//go:noescape
func exceedNEON(args *exceedArgs)

//go:noinline
func countTiesVector(_ kernels.Set, sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32) {
	countTiesNEON(sums, count, values, stride, pairs, series, each)
}

//go:noescape
func countTiesNEON(sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32)

//go:noinline
func hingeSumsVector(_ kernels.Set, args *hingeArgs) { hingeSumsNEON(args) }

//go:noescape
func hingeSumsNEON(args *hingeArgs)

//go:noinline
func centreVector(args *centreArgs) (peak float32) { return centreNEON(args) }

//go:noescape
func centreNEON(args *centreArgs) (peak float32)

//go:noinline
func accumulateGappedVector(_ kernels.Set, args *gappedArgs) { accumulateGappedNEON(args) }

//go:noescape
func accumulateGappedNEON(args *gappedArgs)

//go:noinline
func prefixSumsVector(_ kernels.Set, args *prefixArgs) (peak float64) { return prefixSumsNEON(args) }

//go:noescape
func prefixSumsNEON(args *prefixArgs) (peak float64)

//go:noinline
func tallyTailsVector(_ kernels.Set, args *tailArgs) { tallyTailsNEON(args) }

//go:noescape
func tallyTailsNEON(args *tailArgs)

func sumLevelsVector(_ kernels.Set, _ *Levels, _, _, _, _ *float64, _ int, _, _ float64, _ *kernels.Thresholds) (done bool) {
	return false
}

//go:noinline
func reachesVector(_ kernels.Set, dst *float32, count int, values *Pair, stride, size int) {
	reachesNEON(dst, count, values, stride, size)
}

//go:noescape
func reachesNEON(dst *float32, count int, values *Pair, stride, size int)

const hasVNNI = false
