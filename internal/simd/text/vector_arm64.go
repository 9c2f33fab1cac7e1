//go:build !purego

package text

import "github.com/hdcd-go/hdcd/kernels"

// vectorEnds indexes the whole blocks of text, which starts at offset.
//
//go:noinline
func vectorEnds(ends []int32, text []byte, offset int, delimiter byte) (found, done int) {
	done = len(text) &^ (blockBytes - 1)
	if done == 0 || kernels.Active() != kernels.NEON {
		return 0, 0
	}
	return endsNEON(&ends[0], &text[0], done, offset, delimiter), done
}

// vectorDecimals converts as many fields as fill whole vectors.
//
//go:noinline
func vectorDecimals(dst []float64, text []byte, ends []int32, mark byte) (done int) {
	done = len(dst) &^ 1
	if done == 0 || kernels.Active() != kernels.NEON {
		return 0
	}
	decimalsNEON(&dst[0], &text[0], &ends[0], done, mark)
	return done
}

//go:noescape
func endsNEON(ends *int32, text *byte, length, offset int, delimiter byte) int

//go:noescape
func decimalsNEON(dst *float64, text *byte, ends *int32, count int, mark byte)
