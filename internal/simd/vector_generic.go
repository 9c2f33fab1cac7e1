//go:build purego || !(amd64 || arm64)

package simd

import "github.com/hdcd-go/hdcd/kernels"

// Only the Go set is ever active here.

func quantizeVector(kernels.Set, *quantizeArgs)                                {}
func accumulateVector(kernels.Set, *chainArgs)                                 {}
func exceedVector(kernels.Set, *exceedArgs)                                    {}
func countTiesVector(kernels.Set, *Sums, int, *Pair, int, int, int32, float32) {}
func hingeSumsVector(kernels.Set, *hingeArgs)                                  {}
func accumulateGappedVector(kernels.Set, *gappedArgs)                          {}

func centreVector(*centreArgs) (peak float32)                  { return 0 }
func prefixSumsVector(kernels.Set, *prefixArgs) (peak float64) { return 0 }
func tallyTailsVector(kernels.Set, *tailArgs)                  {}

func sumLevelsVector(_ kernels.Set, _ *Levels, _, _, _, _ *float64, _ int, _, _ float64, _ *kernels.Thresholds) (done bool) {
	return false
}
func reachesVector(kernels.Set, *float32, int, *Pair, int, int) {}

const hasVNNI = false
