//go:build !purego

package text

import "github.com/hdcd-go/hdcd/kernels"

// vectorEnds indexes the whole blocks of text, which starts at offset.
//
//go:noinline
func vectorEnds(ends []int32, text []byte, offset int, delimiter byte) (found, done int) {
	done = len(text) &^ (blockBytes - 1)
	switch set := kernels.Active(); {
	case done == 0:
	case set == kernels.AVX512:
		return endsAVX512(&ends[0], &text[0], done, offset, delimiter), done
	case set == kernels.AVX2:
		return endsAVX2(&ends[0], &text[0], done, offset, delimiter), done
	}
	return 0, 0
}

// vectorDecimals converts as many fields as fill whole vectors.
//
//go:noinline
func vectorDecimals(dst []float64, text []byte, ends []int32, mark byte) (done int) {
	switch set := kernels.Active(); {
	case set == kernels.AVX512 && len(dst) >= 8:
		done = len(dst) &^ 7
		decimalsAVX512(&dst[0], &text[0], &ends[0], done, mark)
	case set != kernels.Go && len(dst) >= 4:
		done = len(dst) &^ 3
		decimalsAVX2(&dst[0], &text[0], &ends[0], done, mark)
	}
	return done
}

//go:noescape
func endsAVX512(ends *int32, text *byte, length, offset int, delimiter byte) int

//go:noescape
func endsAVX2(ends *int32, text *byte, length, offset int, delimiter byte) int

//go:noescape
func decimalsAVX512(dst *float64, text *byte, ends *int32, count int, mark byte)

//go:noescape
func decimalsAVX2(dst *float64, text *byte, ends *int32, count int, mark byte)
