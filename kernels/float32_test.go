package kernels_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/kernels"
)

func TestBridges(t *testing.T) {
	fenced(t, func(r rig) {
		for _, block := range everyBlock() {
			rows, columns := block[0]+1, block[1]
			srcStride, dstStride := columns+2, rows+3
			src, dst := r.normals(extent(srcStride, rows, columns)), r.normals32(extent(dstStride, columns, rows))
			for i := range src {
				src[i] += 1e6 + 1e3*float64(i/srcStride) // float32 could not hold this without the chord
			}
			untouched := slices.Clone(dst)
			peak := kernels.Bridges(dst, dstStride, src, srcStride, rows, columns)
			wantPeak := 0.0
			for i, got := range dst {
				j, row := i/dstStride, i%dstStride
				want := float64(untouched[i])
				if row < rows {
					first, last := src[j], src[(rows-1)*srcStride+j]
					want = src[row*srcStride+j] - first - (last-first)*float64(row)/float64(rows-1)
					wantPeak = max(wantPeak, math.Abs(want))
				}
				if math.Abs(float64(got)-want) > 0x1p-24*math.Abs(want)+32*0x1p-53*1.3e6 {
					r.Fatalf("%v: run %d at %d is %v, want %v", block, j, row, got, want)
				}
			}
			if math.Abs(float64(peak)-wantPeak) > 1e-6 {
				r.Fatalf("%v: peak %v, want %v", block, peak, wantPeak)
			}
		}
	})
}

func TestChordGaps(t *testing.T) {
	fenced(t, func(r rig) {
		for _, n := range everyLength() {
			a := kernels.Chord{Start: r.normals(n), End: r.normals(n), First: 0.1, Last: 0.4}
			b := kernels.Chord{Start: r.normals(n), End: r.normals(n), First: 0.25, Last: 0.9}
			first, last := r.normals32(n), r.normals32(n)
			kernels.ChordGaps(first, last, &a, &b)
			for j := range n {
				on := func(c kernels.Chord, place float64) float64 { return (1-place)*c.Start[j] + place*c.End[j] }
				if math.Abs(float64(first[j])-(on(a, a.First)-on(b, b.First)))+math.Abs(float64(last[j])-(on(a, a.Last)-on(b, b.Last))) > 1e-6 {
					r.Fatalf("length %d differs at %d", n, j)
				}
			}
		}
	})
}

// A cell adds up one output of a norm kernel in float64, with the error that
// NormError allows each distance.
type cell struct{ sum2, sum8, error2, error8 float64 }

func (c *cell) add(value, first, last float32, tau float64) {
	y := float64(value) - (float64(first) + tau*(float64(last)-float64(first)))
	allowed := kernels.NormError * 0x1p-24 * max(math.Abs(float64(value)), math.Abs(float64(first)), math.Abs(float64(last)))
	c.sum2 += y * y
	c.sum8 += math.Pow(y, 8)
	c.error2 += allowed * allowed
	c.error8 += math.Pow(allowed, 8)
}

// holds compares the norms, as the screen does. The sums started at before.
func (c *cell) holds(sum2, sum8 float32, before float64, runs int) bool {
	near := func(got float32, want, allowed, power float64) bool {
		rounding := float64(runs+16) * 0x1p-24 * (want + before)
		norm, slack := math.Pow(want, 1/power), math.Pow(allowed, 1/power)
		gained := float64(got) - before
		return gained <= math.Pow(norm+slack, power)+rounding && gained >= math.Pow(max(0, norm-slack), power)-rounding
	}
	return near(sum2, c.sum2, c.error2, 2) && near(sum8, c.sum8, c.error8, 8)
}

// normCase makes a tile and sums. Odd cases sit far from 0, where distances lose digits.
func (r rig) normCase(i, width, sums int) (tile kernels.Tile, sum2, sum8 []float32, offset float32) {
	runs := []int{1, 2, 5, 19}[i%4]
	if i == 7 {
		runs = 530 // more than one assembly call
	}
	tile = kernels.Tile{Values: r.normals32(extent(width+5, runs, width)), Stride: width + 5, Runs: runs}
	offset = float32(i % 2 * 3000)
	for k := range tile.Values {
		tile.Values[k] += offset
	}
	sum2, sum8 = r.normals32(sums), r.normals32(sums)
	for k := range sums {
		sum2[k], sum8[k] = 1, 1
	}
	return tile, sum2, sum8, offset
}

func TestSplitNorms(t *testing.T) {
	fenced(t, func(r rig) {
		for count := 1; count <= 260; count += 1 + count/70*9 {
			at, step := count%3, count%2
			tile, sum2, sum8, offset := r.normCase(count, at+kernels.Padded(count), kernels.Padded(count))
			lines := kernels.Lines{First: r.normals32(2*tile.Runs - 1), Last: r.normals32(2*tile.Runs - 1), Stride: 2, Span: count + step}
			for j := range lines.First {
				lines.First[j] += offset
				lines.Last[j] += offset
			}
			kernels.SplitNorms(sum2, sum8, count, &tile, at, &lines, step)
			for i := range count {
				var want cell
				for j := range tile.Runs {
					want.add(tile.Values[j*tile.Stride+at+i], lines.First[2*j], lines.Last[2*j], float64(step+i)/float64(lines.Span))
				}
				if !want.holds(sum2[i], sum8[i], 1, tile.Runs) {
					r.Fatalf("count %d, cell %d: %v and %v, want 1 more than %+v", count, i, sum2[i], sum8[i], want)
				}
			}
		}
	})
}

func TestSlideNorms(t *testing.T) {
	fenced(t, func(r rig) {
		for width := 2; width <= 26; width++ {
			at := width % 3
			tile, sum2, sum8, _ := r.normCase(width, at+width+kernels.Lanes, (width-1)*kernels.Lanes)
			kernels.SlideNorms(sum2, sum8, &tile, at, width)
			for out := range sum2 {
				k, lane := out/kernels.Lanes+1, out%kernels.Lanes
				var want cell
				for j := range tile.Runs {
					run := tile.Values[j*tile.Stride+at+lane:]
					want.add(run[k], run[0], run[width], float64(k)/float64(width))
				}
				if !want.holds(sum2[out], sum8[out], 1, tile.Runs) {
					r.Fatalf("width %d, split %d, lane %d: %v and %v, want 1 more than %+v", width, k, lane, sum2[out], sum8[out], want)
				}
			}
		}
	})
}

func TestExceeding(t *testing.T) {
	fenced(t, func(r rig) {
		for granules := range 20 {
			arch := kernels.Arch{Left: 3, Right: float32(10 * granules), Scale: 0.125, LaneStep: 1, GranuleStep: kernels.Lanes, Limit2: 4, Limit8: 32}
			if granules%2 == 0 {
				arch.LaneStep, arch.GranuleStep = 0, 1
			}
			sum2, sum8 := r.normals32(granules*kernels.Lanes), r.normals32(granules*kernels.Lanes)
			want, wantUnion := make([]uint16, granules), uint16(0)
			for i := range sum2 {
				k := float32(i%kernels.Lanes)*arch.LaneStep + float32(i/kernels.Lanes)*arch.GranuleStep
				h := (arch.Left + k) * (arch.Right - k) * arch.Scale
				sum2[i], sum8[i] = 0.999*arch.Limit2*h, 0.999*arch.Limit8*h*h*h*h
				switch r.rng.IntN(40) {
				case 0:
					sum2[i] = arch.Limit2 * h // equal is not below
				case 1:
					sum8[i] *= 1.002
				case 2:
					sum2[i] = float32(math.NaN())
				case 3:
					sum8[i] = float32(math.Inf(1))
				default:
					continue
				}
				if h > 0 {
					want[i/kernels.Lanes] |= 1 << (i % kernels.Lanes)
					wantUnion |= 1 << (i % kernels.Lanes)
				}
			}
			masks := make([]uint16, granules+1)
			masks[granules] = 0xABCD
			union := kernels.Exceeding(masks[:granules], sum2, sum8, &arch)
			if union != wantUnion || !slices.Equal(masks, append(want, 0xABCD)) {
				r.Fatalf("%d granules: %x, want %x", granules, masks, want)
			}
		}
	})
}
