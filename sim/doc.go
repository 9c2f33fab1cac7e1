// Package sim makes seeded data with planted changes in the mean, and measures
// how well a detector recovers them.
//
// A [Spec] gives the shape, the changes and the [Noise]. [Spec.Generate] returns
// the whole matrix, and [Spec.Stream] the same values a row at a time. Noises
// nest: AR{Coefficient: 0.6, Noise: StudentT{DF: 3}} is heavy-tailed and
// serially dependent. [MonteCarlo] tells a method how to simulate its threshold.
//
// A seed gives the same data on every platform, up to the last digits of the
// standard library's logarithm and exponential.
package sim
