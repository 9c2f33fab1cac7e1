// Package dataset reads files and streams into labelled matrices.
//
// It reads delimited text, JSON, JSON Lines, NumPy's .npy, Parquet, Arrow, xlsx and
// Go's benchmark results, compressed or not, and tells them apart by content. From the first rows
// it works out the delimiter, the decimal mark, the header and the column that
// labels the rows. What it guesses or drops goes into notes; where a guess could
// change the answer, it returns [ErrAmbiguous] instead. Messages name the flags
// of the hdcd command, which match the fields of [Options].
//
// [Read] and [ReadFile] return a whole [Table]. A [Stream] returns one row at a
// time, from input that need not end.
package dataset
