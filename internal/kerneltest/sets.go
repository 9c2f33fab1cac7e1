// Package kerneltest helps tests to run every kernel set and to catch a kernel
// that strays outside its slices.
package kerneltest

import (
	"testing"

	"github.com/hdcd-go/hdcd/kernels"
)

// EachSet runs test as a subtest on every kernel set. A set that the
// CPU or the build lacks shows as skipped. The set is global, so the
// test must not be parallel.
func EachSet(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	defer func(previous kernels.Set) { _ = kernels.Use(previous) }(kernels.Active())
	for _, set := range []kernels.Set{kernels.Go, kernels.AVX2, kernels.AVX512, kernels.NEON} {
		t.Run(set.String(), func(t *testing.T) {
			if err := kernels.Use(set); err != nil {
				t.Skip(err)
			}
			test(t)
		})
	}
}
