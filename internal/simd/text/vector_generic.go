//go:build purego || !(amd64 || arm64)

package text

func vectorEnds([]int32, []byte, int, byte) (found, done int) { return 0, 0 }

func vectorDecimals([]float64, []byte, []int32, byte) (done int) { return 0 }
