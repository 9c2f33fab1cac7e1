package simd_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
)

func TestPrefixSums(t *testing.T) {
	onEveryKernel(t, 120, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		series, rows, gapped := 1+rng.IntN(27), 1+rng.IntN(20), rng.IntN(2) == 0
		stride, srcStride := series+[]int{0, 2, 600}[rng.IntN(3)], series+rng.IntN(3)
		draw := func(length int) []float64 {
			values := make([]float64, length)
			for i := range values {
				values[i] = rng.NormFloat64()
			}
			return kerneltest.Guarded(f, values)
		}
		sums, counts, src, centre, factor := draw(rows*stride+series), draw(rows*stride+series), draw((rows-1)*srcStride+series), draw(series), draw(series)
		factor[rng.IntN(series)] = 0
		for i := range src {
			if gapped && rng.IntN(4) == 0 {
				src[i] = math.NaN()
			}
		}
		wantSums, wantCounts, wantPeak := slices.Clone(sums), slices.Clone(counts), 0.0
		for r := range rows {
			for j := range series {
				x, at := src[r*srcStride+j], r*stride+j
				wantSums[at+stride], wantCounts[at+stride] = wantSums[at], wantCounts[at]
				if !math.IsNaN(x) {
					wantSums[at+stride] += float64((x - centre[j]) * factor[j])
					wantCounts[at+stride] += math.Ceil(min(1, math.Abs(factor[j])))
				}
				wantPeak = max(wantPeak, math.Abs(wantSums[at+stride]))
			}
		}
		if !gapped {
			counts, wantCounts = nil, nil
		}
		peak := simd.PrefixSums(sums, counts, stride, src, srcStride, rows, centre, factor)
		if peak != wantPeak || !slices.Equal(sums, wantSums) || !slices.Equal(counts, wantCounts) {
			t.Fatalf("%d rows of %d, gapped %v: the peak is %v, want %v; or the sums or counts differ", rows, series, gapped, peak, wantPeak)
		}
	})
}

func TestCentre(t *testing.T) {
	onEveryKernel(t, 40, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		frames, rows := make([]simd.GappedFrame, 1+rng.IntN(4)), make([]int32, simd.FrameRows*(1+rng.IntN(3)))
		series, height := simd.GappedFrameSeries*len(frames), 1+rng.IntN(30)
		stride := 1 + rng.IntN(2*series)
		sums, counts := make([]float64, (height-1)*stride+series), make([]float64, (height-1)*stride+series)
		for i := range sums { // in quarters, so that every set is exact
			sums[i], counts[i] = float64(rng.IntN(4000))/4, float64(rng.IntN(100))
		}
		for c := range rows {
			rows[c] = rng.Int32N(int32(height))
		}
		rows[0], rows[1] = int32(height-1), 0
		for j := range series {
			frame := &frames[j/4]
			frame.Sum[j%4], frame.Count[j%4], frame.Level[j%4], frame.Factor[j%4] = float64(rng.IntN(900)), float64(rng.IntN(9)), float64(rng.IntN(40))/4, float64(rng.IntN(5))
		}
		panel := simd.GappedPanel{Stride: len(rows) + rng.IntN(3)}
		panel.Values = kerneltest.Guarded(f, make([]float32, (2*series-1)*panel.Stride+len(rows)))
		peak := simd.Centre(&panel, kerneltest.Guarded(f, sums), kerneltest.Guarded(f, counts), stride, kerneltest.Guarded(f, rows), kerneltest.Guarded(f, frames))
		wantPeak := 0.0
		for j := range series {
			for c, row := range rows {
				frame, at := &frames[j/4], int(row)*stride+j
				count := counts[at] - frame.Count[j%4]
				sum := (sums[at] - frame.Sum[j%4] - frame.Level[j%4]*count) * frame.Factor[j%4]
				wantPeak = max(wantPeak, math.Abs(sum))
				if got := panel.Values[2*j*panel.Stride+c:]; float64(got[0]) != sum || float64(got[panel.Stride]) != count {
					t.Fatalf("series %d, column %d: %v of %v, want %v of %v", j, c, got[0], got[panel.Stride], sum, count)
				}
			}
		}
		if float64(peak) != wantPeak {
			t.Fatalf("the peak is %v, want %v", peak, wantPeak)
		}
	})
}

func TestAccumulateGappedKeepsToItsErrorBound(t *testing.T) {
	onEveryKernel(t, 120, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		chains, columns := randomChains(rng)
		cells, size := cellsOf(chains)
		g := simd.Grouping{Group: 1 << rng.IntN(3), Knee: float32(rng.IntN(3)), Add: rng.IntN(2) == 0}
		panel := simd.GappedPanel{Stride: columns, Series: 1 + rng.IntN([]int{1, 19}[rng.IntN(2)])}
		exact, values := make([]float64, 2*panel.Series*columns), make([]float32, 2*panel.Series*columns)
		peak, level, leap := 0.0, []float64{0, 3000}[rng.IntN(2)], []int{1, 1000}[rng.IntN(2)]
		for j := range panel.Series {
			sum, count, missing := level, 0.0, rng.Float64()
			for c := range columns {
				if rng.Float64() > missing {
					sum, count = sum+rng.NormFloat64(), count+float64(1+rng.IntN(leap))
				}
				exact[2*j*columns+c], exact[(2*j+1)*columns+c], peak = sum, count, max(peak, math.Abs(sum))
			}
		}
		for i, x := range exact {
			values[i] = float32(x)
		}
		panel.Values = kerneltest.Guarded(f, values)
		sums, old := kerneltest.Guarded(f, make([]simd.Sums, size)), 0.0
		for _, c := range cells {
			sums[c.sums].Squares[c.lane], sums[c.sums].Hinges[c.lane] = 1, 1
		}
		if g.Add {
			old = 1
		}
		simd.AccumulateGapped(sums, &panel, kerneltest.Guarded(f, chains), g)

		for _, c := range cells {
			if c.height() <= 0 || c.at <= c.start || c.at >= c.end {
				continue
			}
			squares, hinges := [2]float64{old, old}, [2]float64{old, old}
			for side, sign := range []float64{-1, 1} {
				for first := 0; first < panel.Series; first += 2 * g.Group {
					q := 0.0
					for j := first; j < min(first+2*g.Group, panel.Series); j++ {
						run, counts := exact[2*j*columns:], exact[(2*j+1)*columns:]
						a, b := counts[c.at]-counts[c.start], counts[c.end]-counts[c.at]
						y := run[c.at] - run[c.start] - a/max(1, a+b)*(run[c.end]-run[c.start])
						y = max(0, math.Abs(y)+sign*simd.GappedError*peak)
						square := 1 + float64(side)*y*y*(a+b)*0x1p12
						if a*b > 0 {
							square = y * y * (a + b) / (a * b)
						}
						q += square + float64(side)*(square*0x1p-9+0x1p-11)
					}
					above := max(0, q-float64(g.Knee)) * c.height()
					squares[side], hinges[side] = squares[side]+q*c.height(), hinges[side]+above*above
				}
			}
			within := func(got float32, want [2]float64) bool {
				return float64(got) >= want[0]*(1-1e-6) && float64(got) <= want[1]*(1+1e-6)
			}
			if got := &sums[c.sums]; !within(got.Squares[c.lane], squares) || !within(got.Hinges[c.lane], hinges) {
				t.Fatalf("%+v, %+v: the sums are %v and %v, want %v and %v", g, c, got.Squares[c.lane], got.Hinges[c.lane], squares, hinges)
			}
		}
	})
}
