// Package text holds the inner loops of reading delimited text: finding where
// fields end, and converting plain decimal numbers. Each is written in assembly
// for AVX-512, AVX2 and NEON and in Go, and follows kernels.Active.
package text

import (
	"slices"

	"github.com/hdcd-go/hdcd/internal/race"
)

const (
	// blockBytes is what the assembly indexes at a time. It may store as many
	// entries beyond the last that it finds.
	blockBytes = 64
	// pieceBytes bounds one call of the assembly, and so the room that it needs.
	pieceBytes = 4096
)

// AppendEnds appends the index of each delimiter, CR and LF in text[from:].
// The text must be shorter than 2 GiB.
func AppendEnds(ends []int32, text []byte, from int, delimiter byte) []int32 {
	race.Reads(text[from:])
	for from < len(text) {
		to := min(from+pieceBytes, len(text))
		ends = slices.Grow(ends, to-from+blockBytes)
		found, done := vectorEnds(ends[len(ends):cap(ends)], text[from:to], from, delimiter)
		race.Writes(ends[len(ends) : len(ends)+found])
		ends = appendEnds(ends[:len(ends)+found], text[:to], from+done, delimiter)
		from = to
	}
	return ends
}

func appendEnds(ends []int32, text []byte, from int, delimiter byte) []int32 {
	for i := from; i < len(text); i++ {
		if c := text[i]; c == delimiter || c == '\n' || c == '\r' {
			ends = append(ends, int32(i))
		}
	}
	return ends
}
