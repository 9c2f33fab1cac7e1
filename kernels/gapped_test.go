package kernels_test

import (
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/kernels"
)

func TestRises(t *testing.T) {
	fenced(t, func(r rig) {
		for _, block := range everyBlock() {
			rows, columns := block[0]+1, block[1]
			src, dst := r.normals(rows*columns), r.normals32(columns*rows)
			peak, wantPeak := kernels.Rises(dst, rows, src, columns, rows, columns), float32(0)
			for i, got := range dst {
				j, row := i/rows, i%rows
				if want := float32(src[row*columns+j] - src[j]); got != want {
					r.Fatalf("%v: run %d at %d is %v, want %v", block, j, row, got, want)
				}
				wantPeak = max(wantPeak, got, -got)
			}
			if peak != wantPeak {
				r.Fatalf("%v: peak %v, want %v", block, peak, wantPeak)
			}
		}
	})
}

// addGapped is add for the gapped kernels, by their formula in float64.
func (c *cell) addGapped(value, first, last float32, a, b float64) {
	v, f, l := float64(value), float64(first), float64(last)
	d, size := b*(v-f)+a*(v-l), a*b*(a+b)+kernels.GappedNormError
	square := (d*d + kernels.GappedNormError) / size
	allowed := kernels.NormError / 3 * 0x1p-24 * ((a+b)*math.Abs(v) + b*math.Abs(f) + a*math.Abs(l)) / math.Sqrt(size)
	if a*b == 0 {
		allowed = 0 // the run stands still, so d is exactly 0
	}
	c.sum2 += square
	c.sum8 += math.Pow(square, 4)
	c.error2 += allowed * allowed
	c.error8 += math.Pow(allowed, 8)
}

// gappedCase is normCase with runs that stand still a third of the time.
func (r rig) gappedCase(i, width, sums int) (tile kernels.GappedTile, sum2, sum8 []float32) {
	tile.Tile, sum2, sum8, _ = r.normCase(i, width, sums)
	tile.Counts = r.normals32(len(tile.Values))
	tile.Counts[0] = 0
	for k := 1; k < len(tile.Values); k++ {
		tile.Counts[k] = tile.Counts[k-1] + 1
		if r.rng.IntN(3) == 0 {
			tile.Values[k], tile.Counts[k] = tile.Values[k-1], tile.Counts[k-1]
		}
	}
	return tile, sum2, sum8
}

func TestGappedSplitNorms(t *testing.T) {
	fenced(t, func(r rig) {
		for count := 1; count <= 260; count += 1 + count/70*9 {
			at := 1 + count%3
			tile, sum2, sum8 := r.gappedCase(count, at+kernels.Padded(count), kernels.Padded(count))
			ends := func() []float32 { return r.normals32(2*tile.Runs - 1) }
			lines := kernels.GappedLines{First: ends(), Last: ends(), FirstCount: ends(), LastCount: ends(), Stride: 2}
			for j := range tile.Runs {
				start, end := j*tile.Stride+at-1, j*tile.Stride+at+count-1
				lines.First[2*j], lines.FirstCount[2*j] = tile.Values[start], tile.Counts[start]
				lines.LastCount[2*j] = tile.Counts[end] + float32(1+j%2*1e6)
			}
			kernels.GappedSplitNorms(sum2, sum8, count, &tile, at, &lines)
			for i := range count {
				var want cell
				for j := range tile.Runs {
					k := tile.Counts[j*tile.Stride+at+i]
					want.addGapped(tile.Values[j*tile.Stride+at+i], lines.First[2*j], lines.Last[2*j], float64(k-lines.FirstCount[2*j]), float64(lines.LastCount[2*j]-k))
				}
				if !want.holds(sum2[i], sum8[i], 1, tile.Runs+16) {
					r.Fatalf("count %d, cell %d: %v and %v, want 1 more than %+v", count, i, sum2[i], sum8[i], want)
				}
			}
		}
	})
}

func TestGappedSlideNorms(t *testing.T) {
	fenced(t, func(r rig) {
		for width := 2; width <= 26; width++ {
			at := width % 3
			tile, sum2, sum8 := r.gappedCase(width, at+width+kernels.Lanes, (width-1)*kernels.Lanes)
			kernels.GappedSlideNorms(sum2, sum8, &tile, at, width)
			for out := range sum2 {
				step, lane := out/kernels.Lanes+1, out%kernels.Lanes
				var want cell
				for j := range tile.Runs {
					v, k := tile.Values[j*tile.Stride+at+lane:], tile.Counts[j*tile.Stride+at+lane:]
					want.addGapped(v[step], v[0], v[width], float64(k[step]-k[0]), float64(k[width]-k[step]))
				}
				if !want.holds(sum2[out], sum8[out], 1, tile.Runs+16) {
					r.Fatalf("width %d, split %d, lane %d: %v and %v, want 1 more than %+v", width, step, lane, sum2[out], sum8[out], want)
				}
			}
		}
	})
}
