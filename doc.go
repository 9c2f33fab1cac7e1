// Package hdcd finds when, and in which series, the mean of a high-dimensional
// time series changed.
//
// [Detect] is the front door. It runs a [Method], describes each change in the
// data's units, and warns about series that deserve a look. [Calibrate]
// simulates a method's threshold once, for any number of data sets of one shape.
// A [Detector] serves many such data sets, and a [Window] slides one along a stream.
//
// Package engine wraps a caller's slice or gonum matrix without copying it,
// package dataset reads files, and package sim makes test data. Each method also
// has a package of its own, such as esac, with everything in its paper and a
// reusable detector. Package ocd watches a stream.
package hdcd
