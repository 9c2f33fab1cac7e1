// Package noise has the [Learner], which whitens a stream for the online monitor.
package noise
