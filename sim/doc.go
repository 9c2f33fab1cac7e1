// Package sim makes seeded data with planted changes in the mean, and measures
// how well a detector recovers them.
//
// A [Spec] gives the shape, the changes and the [Noise]. [Spec.Generate] returns
// the whole matrix, and [Spec.Stream] the same values a row at a time. Noises
// nest: AR{Coefficient: 0.6, Noise: StudentT{DF: 3}} is heavy-tailed and
// serially dependent. [ParseNoise] also makes trends, cycles, counters, held readings
// and other kinds of real series. [MonteCarlo] tells a method how to simulate its threshold.
//
// # Changes
//
// A change's index is the first row of the new segment, its sparsity the number of
// series that move, and its size the Euclidean norm of their shifts. [Leading],
// [Decaying] and [Spherical] make one change, and take those three first. [Evenly]
// and [Scattered] make several. [Staggered] and [Gradual] spread one over time.
//
// # Measures
//
// Each takes the truth first. [SquaredError], [Covers] and [Angle] judge the place,
// interval and direction of one change; [F1], [Hausdorff] and [AdjustedRand] a list
// of changes; and [Delay] an alarm.
//
// # Seeds
//
// A seed gives the same data on every platform, up to the last digits of the
// standard library's logarithm and exponential.
//
// # References
//
//   - Chen, Wang and Samworth (2023), Inference in high-dimensional online changepoint detection.
//   - Hu, Huang, Chen and Chan (2023), Likelihood scores for sparse signal and change-point detection.
//   - Moen, Glad and Tveten (2024), Efficient sparsity adaptive changepoint estimation.
//   - Wang and Samworth (2018), High dimensional change point estimation via sparse projection.
package sim
