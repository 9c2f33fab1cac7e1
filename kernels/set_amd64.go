//go:build !purego

package kernels

import "github.com/klauspost/cpuid/v2"

func vectorSets() []Set {
	if !cpuid.CPU.Supports(cpuid.AVX, cpuid.AVX2, cpuid.FMA3, cpuid.POPCNT, cpuid.BMI1, cpuid.BMI2) {
		return nil
	}
	if !cpuid.CPU.Supports(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL) {
		return []Set{AVX2}
	}
	return []Set{AVX2, AVX512}
}
