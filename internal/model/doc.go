// Package model says what each series does by itself, and hands the methods what is
// left. docs/noise.md is its page, and tuning.go has every number that is a choice.
//
// A series is read (reading.go) and rid of its cycles (period.go, cycle.go, twice.go), and put
// in units of its jumps (spread.go). It is then one of three kinds (classify.go, pooled.go):
//
//   - Steady: steps, and noise with a short memory (pilot.go, sharpness.go, steady.go). Its clipped
//     innovations go to the methods, less common factors and loud rows (white.go,
//     factors.go). Runs of outliers that chance would not make are bursts (runs.go).
//   - Restless: anything else, such as a trend, a walk or a series that keeps bursting.
//     Each contrast is judged against the series' own of that width (widths.go,
//     scan.go). What stands out is a jump or a burst (shape.go, events.go), and the
//     methods see each jump as a plain step.
//   - Noiseless: a few flat runs, whose steps are exact (noiseless.go).
//
// [Model.Explain] then measures every series at what was found.
//
// A sum over series is either taken in their order or exact, so no result depends on
// the number of threads.
package model
