// Package engine holds what the offline methods share: the view of the caller's
// data, its scaled prefix sums, families of intervals, the parallel sweep over
// them, and the searches that turn scores into changes.
//
// Most programs need only a [Matrix] constructor, and perhaps [Calibration]. The
// rest is for writing a method: load a [Workspace], and hand a [Score] to one of
// its searches.
//
// A matrix need not fit in memory: see [BlockReader] and [Budget].
//
// There are n time points and p series. A change at index z has z observations
// before it. The interval (s, e] holds the rows s to e-1, counted from 0, and can
// be split at s+1 to e-1.
package engine
