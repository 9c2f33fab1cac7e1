// Package noise turns real data into what the methods assume: steps in the mean
// under independent noise of unit variance and light tails. docs/noise.md says
// what it assumes in turn.
//
// [Whiten] works in steps that each take one whole series at a time, a bounded
// sample, or sums over the series in their order:
//
//  1. Each series loses its spikes and gets a pilot fit of its own steps, so that
//     those do not corrupt its autocorrelation (prepare.go, despike.go, pilot.go).
//  2. The autocorrelations are pooled (pool.go). Each series is filtered, and
//     clipped around its pilot levels (filter.go).
//  3. Common factors are shrunk, and steps 1 and 2 run again (directions.go,
//     factors.go, shrink.go).
//  4. A series that wanders keeps only the steps that stand out (wander.go,
//     suresteps.go).
//  5. Rows that are loud in many series at once are turned down (loudrows.go),
//     and the dependence that is left becomes a margin (sketch.go, dependence.go).
//
// [Whitened] then helps to describe the changes that a method found (means.go,
// jumps.go). [Fit] first applies the other [Settings], and [Learner]
// whitens a stream for the online monitor.
package noise
