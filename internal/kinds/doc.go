// Package kinds finds changes in slope, and makes of changes in variance changes in a mean.
// Both read the series as the noise model does. docs/kinds.md has the method and its accuracy.
//
// A bend is proposed by hinge contrasts of every width (scan.go), and stands if it explains
// the rows around it better than a line under any of a family of noises (frame.go), and
// better than a step or a curve does (bends.go). A step that is rather a piece of a
// slope gives way to the bends (steps.go).
package kinds
