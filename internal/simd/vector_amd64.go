//go:build !purego

package simd

import (
	"github.com/klauspost/cpuid/v2"

	"github.com/hdcd-go/hdcd/kernels"
)

// Each xVector function picks the assembly for its kernel. It is never inlined,
// because its prologue is where the garbage collector can stop a loop of calls.

// hasVNNI is beyond what the AVX-512 set promises.
var hasVNNI = cpuid.CPU.Supports(cpuid.AVX512VNNI)

//go:noinline
func quantizeVector(set kernels.Set, args *quantizeArgs) {
	if set == kernels.AVX512 {
		quantizeAVX512(args)
		return
	}
	quantizeAVX2(args)
}

//go:noescape
func quantizeAVX512(args *quantizeArgs)

//go:noescape
func quantizeAVX2(args *quantizeArgs)

//go:noinline
func accumulateVector(set kernels.Set, args *chainArgs) {
	if set == kernels.AVX512 && hasVNNI {
		accumulateAVX512(args)
		return
	}
	accumulateAVX2(args)
}

//go:noescape
func accumulateAVX2(args *chainArgs)

//go:noescape
func accumulateAVX512(args *chainArgs)

//go:noinline
func exceedVector(set kernels.Set, args *exceedArgs) {
	if set == kernels.AVX512 {
		exceedAVX512(args)
		return
	}
	exceedAVX2(args)
}

//go:noescape
func exceedAVX2(args *exceedArgs)

//go:noescape
func exceedAVX512(args *exceedArgs)

//go:noinline
func countTiesVector(_ kernels.Set, sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32) {
	countTiesAVX2(sums, count, values, stride, pairs, series, each)
}

//go:noescape
func countTiesAVX2(sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32)

//go:noinline
func hingeSumsVector(set kernels.Set, args *hingeArgs) {
	if set == kernels.AVX512 {
		hingeSumsAVX512(args)
		return
	}
	hingeSumsAVX2(args)
}

//go:noescape
func hingeSumsAVX2(args *hingeArgs)

//go:noescape
func hingeSumsAVX512(args *hingeArgs)

//go:noinline
func centreVector(args *centreArgs) (peak float32) { return centreAVX2(args) }

//go:noescape
func centreAVX2(args *centreArgs) (peak float32)

//go:noinline
func accumulateGappedVector(set kernels.Set, args *gappedArgs) {
	if set == kernels.AVX512 {
		accumulateGappedAVX512(args)
		return
	}
	accumulateGappedAVX2(args)
}

//go:noescape
func accumulateGappedAVX2(args *gappedArgs)

//go:noescape
func accumulateGappedAVX512(args *gappedArgs)

//go:noinline
func prefixSumsVector(set kernels.Set, args *prefixArgs) (peak float64) {
	if set == kernels.AVX512 {
		return prefixSumsAVX512(args)
	}
	return prefixSumsAVX2(args)
}

//go:noescape
func prefixSumsAVX2(args *prefixArgs) (peak float64)

//go:noescape
func prefixSumsAVX512(args *prefixArgs) (peak float64)

//go:noinline
func tallyTailsVector(set kernels.Set, args *tailArgs) {
	if set == kernels.AVX512 {
		tallyTailsAVX512(args)
		return
	}
	tallyTailsAVX2(args)
}

//go:noescape
func tallyTailsAVX2(args *tailArgs)

//go:noescape
func tallyTailsAVX512(args *tailArgs)

//go:noinline
func sumLevelsVector(set kernels.Set, dst *Levels, scratch, start, split, end *float64, series int, tau, weight float64, t *kernels.Thresholds) (done bool) {
	switch set {
	case kernels.AVX512:
		sumLevelsAVX512(dst, scratch, start, split, end, series, tau, weight, t)
	case kernels.AVX2:
		sumLevelsAVX2(dst, scratch, start, split, end, series, tau, weight, t)
	}
	return set != kernels.Go
}

//go:noescape
func sumLevelsAVX2(dst *Levels, scratch, start, split, end *float64, series int, tau, weight float64, t *kernels.Thresholds)

//go:noescape
func sumLevelsAVX512(dst *Levels, scratch, start, split, end *float64, series int, tau, weight float64, t *kernels.Thresholds)

//go:noinline
func reachesVector(set kernels.Set, dst *float32, count int, values *Pair, stride, size int) {
	if set == kernels.AVX512 && hasVNNI {
		reachesAVX512(dst, count, values, stride, size)
		return
	}
	reachesAVX2(dst, count, values, stride, size)
}

//go:noescape
func reachesAVX2(dst *float32, count int, values *Pair, stride, size int)

//go:noescape
func reachesAVX512(dst *float32, count int, values *Pair, stride, size int)
