package roofline

import "github.com/hdcd-go/hdcd/kernels"

// curveSumsCase counts a table lookup as one operation.
var curveSumsCase = kernelCase{"CurveSums", 32, 24, 8, func(data []float64) (func(), int) {
	const width = 256
	sums, curve := make([]float64, len(data)/width), kernels.Curve{Tail: 0.5}
	return func() { kernels.CurveSums(sums, data, width, &curve) }, len(sums) * width
}}
