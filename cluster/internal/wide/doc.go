// Package wide runs ESAC on one matrix whose series are shared out among
// workers, and gives the answer of package esac to the last bit.
//
// A sum over series depends, in its last bits, on where the shards were cut. So
// the combined sums only narrow the field, and the few splits that decide the
// answer are scored again from their whole rows of CUSUMs:
//
//  1. The survey finds each series' noise scale, and so the levels (survey.go).
//  2. The sweep adds up the shards' sums at every split, with a bound on their
//     rounding, and keeps the intervals that may detect (sweep.go, lead.go).
//  3. The launcher searches those, taking each at its highest possible score.
//     The intervals that it accepts are scored exactly, and it searches again
//     until it accepts no others (search.go, gather.go).
package wide
