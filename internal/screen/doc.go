// Package screen finds the splits whose CUSUMs might pass a method's limits, so that
// only those are scored. It allows for its own rounding, and never loses one.
//
// It takes a pass, which is a group of layers, at a time. It cuts time into tiles and
// the series into blocks. One block of one tile is converted once, and stays in cache
// while all the pass's intervals over it are accumulated, with time across the lanes.
//
// There are two screens. The narrow one, in the files named so, works in 16 bits with two
// series to a lane. It bounds ΣC², and a hinge on groups of series:
//
//	narrow.go           its tiles and passes, and the hand-over to float32
//	narrow_groups.go    the size of the groups, and the hinge's knee
//	narrow_quantize.go  a block's scale
//	narrow_bounds.go    the error bound
//	narrow_portion.go   tallying and judging a list of runs
//	narrow_short.go     intervals that lie whole in a tile
//	narrow_whole.go     clearing those in bulk, when the series are very few
//	narrow_long.go      strides through the others
//	narrow_gapped.go    blocks with missing values, which it measures in float32
//
// The float32 screen bounds ΣC², ΣC⁸ and any tails, with the error bound in judge.go. It takes
// the tiles that 16 bits cannot resolve, sums that are in a file, limits that have no hinges or
// that noise in groups would pass, and everything under the portable kernels. Where its own
// error is too large, every split of the tile is suspect.
package screen
