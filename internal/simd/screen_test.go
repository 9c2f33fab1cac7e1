package simd_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
)

func onEveryKernel(t *testing.T, rounds int, test func(t *testing.T, f kerneltest.Fence, rng *rand.Rand)) {
	if testing.Short() {
		rounds /= 4
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
			for seed := 0; seed < rounds && !t.Failed(); seed++ {
				test(t, f, rand.New(rand.NewPCG(uint64(seed), 1)))
			}
		})
	})
}

func TestQuantize(t *testing.T) {
	onEveryKernel(t, 60, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		frames, rows := make([]simd.Frame, 1+rng.IntN(4)), make([]int32, simd.FrameRows*(1+rng.IntN(6)))
		series, height := simd.FrameSeries*len(frames), 1+rng.IntN(50)
		stride := 1 + rng.IntN(2*series)
		src := make([]float64, (height-1)*stride+series)
		for i := range src {
			src[i] = rng.NormFloat64() * []float64{1, 1, 1, 1, 1, 30, 1e9}[rng.IntN(7)]
		}
		for c := range rows {
			rows[c] = rng.Int32N(int32(height))
		}
		rows[0], rows[1] = int32(height-1), 0
		for j := range series {
			frame := &frames[j/8]
			frame.Factor[j%8], frame.Offset[j%8], frame.Slope[j%8] = 1000*rng.Float64(), 500*rng.NormFloat64(), 50*rng.NormFloat64()
		}
		panel := simd.Panel{Stride: len(rows) + rng.IntN(3)}
		panel.Values = kerneltest.Guarded(f, make([]simd.Pair, (series/2-1)*panel.Stride+len(rows)))
		frames = kerneltest.Guarded(f, frames)
		simd.Quantize(&panel, kerneltest.Guarded(f, src), stride, kerneltest.Guarded(f, rows), frames)
		for j := range series {
			frame, low, high := &frames[j/8], int16(0), int16(0)
			for c, row := range rows {
				want := src[int(row)*stride+j]*frame.Factor[j%8] - (frame.Offset[j%8] + frame.Slope[j%8]*float64(row))
				got := panel.Values[j/2*panel.Stride+c][j%2]
				extreme := got == math.MinInt16 || got == math.MaxInt16
				if math.Abs(float64(got)-want) > 0.5+1e-9 && !(extreme && math.Abs(want) >= math.MaxInt16) {
					t.Fatalf("series %d, column %d: %d, want %v", j, c, got, want)
				}
				low, high = min(low, got), max(high, got)
			}
			if frame.Low[j%8] != low || frame.High[j%8] != high {
				t.Fatalf("series %d spans %d to %d, want %d to %d", j, frame.Low[j%8], frame.High[j%8], low, high)
			}
		}
	})
}

// A cell is a place in a chain, by the table in Chain's comment.
type cell struct {
	sums, vector, lane, margin int
	start, end, at             int // columns
	k, width                   float64
}

func (c cell) height() float64 { return c.k * (c.width - c.k) / c.width }

func cellsOf(chains []simd.Chain) (cells []cell, size int) {
	for _, c := range chains {
		for r := range int(c.Repeats) {
			for v := range int(c.Vectors) {
				for i := range simd.Lanes {
					shift := r * int(c.Advance)
					x := cell{size, v, i, int(c.Margin) + 16*v + i, int(c.Start) + shift, int(c.End) + shift, int(c.At) + shift + i, float64(c.Left), float64(c.Width)}
					if c.Spacing == 0 {
						x.start, x.end, x.at, x.k = x.start+i, x.end+i, x.at+v, x.k+float64(v)
					} else {
						x.at, x.k = x.at+16*v, x.k+float64(int(c.Spacing)*(16*v+i))
					}
					cells = append(cells, x)
				}
				size++
			}
		}
	}
	return cells, size
}

// randomChains returns chains of every kind, and the columns that they read.
func randomChains(rng *rand.Rand) (chains []simd.Chain, columns int) {
	for range 1 + rng.IntN(5) {
		c := simd.Chain{
			Start: rng.Int32N(20), End: rng.Int32N(90), At: rng.Int32N(20), Margin: rng.Int32N(9),
			Width: 2 + rng.Int32N([]int32{8, 70, 3000, simd.MaxWidth - 2}[rng.IntN(4)]), Spacing: []int32{0, 1, 1, 16}[rng.IntN(4)],
			Vectors: 1 + rng.Int32N(simd.MaxVectors), Repeats: 1 + rng.Int32N(3), Advance: rng.Int32N(17),
		}
		c.Left = []int32{1, max(1-c.Width, -15), rng.Int32N(c.Width), max(1, c.Width-40)}[rng.IntN(4)]
		if 16*c.Spacing > c.Width {
			c.Left = max(1, c.Left)
		}
		chains = append(chains, c)
	}
	cells, _ := cellsOf(chains)
	for _, c := range cells {
		columns = max(columns, c.start+1, c.end+1, c.at+1)
	}
	return chains, columns
}

func TestAccumulateKeepsToItsErrorBound(t *testing.T) {
	onEveryKernel(t, 200, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		chains, columns := randomChains(rng)
		cells, size := cellsOf(chains)
		g := simd.Grouping{Group: 1 << rng.IntN(4), Unit: 0.01, Add: rng.IntN(3) == 0, RoundFrom: []int32{0, 0, 1, 9}[rng.IntN(4)]}
		panel := simd.Panel{Stride: columns, Pairs: 1 + rng.IntN([]int{1, 19}[rng.IntN(2)])}
		span := []float64{30, float64(simd.MaxSpan(g.Group) - 1)}[rng.IntN(2)]
		g.Knee = float32(rng.IntN(3)) * float32(span*span*1e-4) / float32(chains[0].Width)
		exact, values := make([][2]float64, panel.Pairs*columns), make([]simd.Pair, panel.Pairs*columns)
		for i := range exact {
			for half := range 2 { // the extremes are the hardest on the bound, and on overflow
				exact[i][half] = span*[]float64{0, 1, rng.Float64()}[rng.IntN(3)] - span/3 + 0.99*rng.Float64()
				values[i][half] = int16(math.Round(exact[i][half]))
			}
		}
		panel.Values = kerneltest.Guarded(f, values)
		sums, old := kerneltest.Guarded(f, make([]simd.Sums, size)), 0.0
		for _, c := range cells {
			sums[c.sums].Squares[c.lane], sums[c.sums].Hinges[c.lane] = 1, 1
		}
		if g.Add {
			old = 1
		}
		simd.Accumulate(sums, &panel, kerneltest.Guarded(f, chains), g)

		for _, c := range cells {
			if c.height() <= 0 {
				continue
			}
			// Each sum with every y moved by its error towards 0, and away from it.
			squares, hinges, knee := [2]float64{old, old}, [2]float64{old, old}, float64(g.Knee)*c.height()
			rounding := 0.0
			if g.RoundFrom > 0 && c.width > 2 && min(c.k, c.width-c.k) >= float64(g.RoundFrom) {
				rounding = simd.Rounding * 1e-4
			}
			for side, sign := range []float64{-1, 1} {
				for first := 0; first < panel.Pairs; first += g.Group {
					q := 0.0
					for j := 2 * first; j < 2*min(first+g.Group, panel.Pairs); j++ {
						run := exact[j/2*columns:]
						y := run[c.at][j%2] - run[c.start][j%2] - c.k/c.width*(run[c.end][j%2]-run[c.start][j%2])
						y = max(0, math.Abs(y)+sign*(simd.LineError+simd.StepError*float64(c.vector))) * 0.01
						q += y * y
					}
					q += float64(side) * rounding
					above := max(0, q-knee*(1-sign*1e-6)+float64(side)*(1e-4+rounding))
					squares[side], hinges[side] = squares[side]+q, hinges[side]+above*above
				}
			}
			if rounding > 0 && hinges[1] > 0x1p30*rounding*rounding {
				hinges[1] = 0x1p100
			}
			within := func(got float32, want [2]float64, beyond float64) bool {
				return float64(got) >= want[0]*(1-1e-5)-beyond && float64(got) <= want[1]*(1+1e-5)+beyond
			}
			got := &sums[c.sums]
			if !within(got.Squares[c.lane], squares, 1e-5*knee*float64(panel.Pairs)) || !within(got.Hinges[c.lane], hinges, 0) {
				t.Fatalf("%+v, %+v: the sums are %v and %v, want %v and %v", g, c, got.Squares[c.lane], got.Hinges[c.lane], squares, hinges)
			}
		}
	})
}

func TestAPooledChainKeepsTheLargestOfItsRepeats(t *testing.T) {
	onEveryKernel(t, 60, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		chains, columns := randomChains(rng)
		cells, size := cellsOf(chains)
		panel := simd.Panel{Stride: columns, Pairs: 1 + rng.IntN(6)}
		panel.Values = kerneltest.Guarded(f, make([]simd.Pair, panel.Pairs*columns))
		for i := range panel.Values {
			panel.Values[i] = simd.Pair{int16(rng.IntN(9000)), int16(rng.IntN(9000))}
		}
		each, g := make([]simd.Sums, size), simd.Grouping{Group: 6, Unit: 0.25}
		simd.Accumulate(each, &panel, chains, g)
		var pooledAt []int // for each of the sums of the repeats
		vectors := 0
		for i, c := range chains {
			for k := range c.Size() {
				pooledAt = append(pooledAt, vectors+k%int(c.Vectors))
			}
			chains[i].Pooled, chains[i].Repeats, vectors = c.Repeats, 1, vectors+int(c.Vectors)
		}
		got, want := kerneltest.Guarded(f, make([]simd.Sums, vectors)), make([]simd.Sums, vectors)
		simd.Accumulate(got, &panel, chains, g)
		for _, c := range cells {
			largest := &want[pooledAt[c.sums]].Squares[c.lane]
			*largest = max(*largest, each[c.sums].Squares[c.lane])
		}
		for _, c := range cells {
			if at := pooledAt[c.sums]; c.height() > 0 && got[at].Squares[c.lane] != want[at].Squares[c.lane] {
				t.Fatalf("%+v: %v, want %v", c, got[at].Squares[c.lane], want[at].Squares[c.lane])
			}
		}
	})
}

func TestExceed(t *testing.T) {
	onEveryKernel(t, 120, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		chains, _ := randomChains(rng)
		cells, size := cellsOf(chains)
		b := simd.Bounds{Norm: 3, Hinge: 5, HingeCost: 2, NormErrors: [4]float32{0.1, 0.2, 0.3, 4}, HingeErrors: [4]float32{0.4, 0.3, 3, 0.1}}
		if rng.IntN(4) == 0 {
			b.Hinge = float32(math.Inf(1))
		}
		var margins simd.Margins
		for _, c := range cells {
			for len(margins.Norms) <= c.margin {
				margins.Norms, margins.Hinges = append(margins.Norms, rng.Float32()), append(margins.Hinges, rng.Float32())
			}
		}
		sums, want, rare := make([]simd.Sums, size), make([]uint16, size), []int{3, 300}[rng.IntN(2)]
		for _, c := range cells {
			h, slack := c.height(), float64(b.HingeErrors[c.vector]+margins.Hinges[c.margin])
			norm := max(0, 3*math.Sqrt(max(h, 0))-float64(b.NormErrors[c.vector]+margins.Norms[c.margin]))
			hinge := max(0, float64(b.Hinge)*max(h, 1e-9)-2*slack*slack)
			for sum, limit := range map[*float32]float64{&sums[c.sums].Squares[c.lane]: norm * norm, &sums[c.sums].Hinges[c.lane]: hinge * hinge} {
				*sum = float32(min(0.99*limit, 1e30))
				if limit == 0 && sum == &sums[c.sums].Squares[c.lane] {
					*sum = -1e-3 // as cancelling may leave it
				} else if rng.IntN(rare) == 0 {
					*sum = float32(1.01 * limit)
				}
				if h > 0 && !(max(0, float64(*sum)) < limit) {
					want[c.sums] |= 1 << c.lane
				}
			}
		}
		masks, chains := kerneltest.Guarded(f, make([]uint16, size)), kerneltest.Guarded(f, chains)
		for i := range masks {
			masks[i], chains[i%len(chains)].Marked = 0xAAAA, 1
		}
		margins = simd.Margins{Norms: kerneltest.Guarded(f, margins.Norms), Hinges: kerneltest.Guarded(f, margins.Hinges)}
		simd.Exceed(masks, kerneltest.Guarded(f, sums), chains, &b, &margins)
		for _, c := range chains {
			var union uint16
			for i := range c.Size() {
				if union |= want[i]; masks[i] != want[i] {
					t.Fatalf("%+v: mask %d is %016b, want %016b", c, i, masks[i], want[i])
				}
			}
			if (c.Marked != 0) != (union != 0) {
				t.Fatalf("%+v has the marks %016b", c, union)
			}
			masks, want = masks[c.Size():], want[c.Size():]
		}
	})
}

func TestCountTies(t *testing.T) {
	onEveryKernel(t, 40, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		sums, at, idle := kerneltest.Guarded(f, make([]simd.Sums, 1+rng.IntN(3))), rng.IntN(3), rng.IntN(2)
		panel := simd.Panel{Stride: at + len(sums)*simd.Lanes + 2, Pairs: 1 + rng.IntN(9)}
		panel.Values = kerneltest.Guarded(f, make([]simd.Pair, panel.Pairs*panel.Stride))
		for j := range 2*panel.Pairs - idle {
			for c := range panel.Stride {
				panel.Values[j/2*panel.Stride+c][j%2] = int16(25*j*c + []int{rng.IntN(4), rng.IntN(16000)}[rng.IntN(8)/7])
			}
		}
		sums[0].Squares[3] = 100
		simd.CountTies(sums, &panel, at, idle, 0.5)
		sums[0].Squares[3] -= 100
		for c := range len(sums) * simd.Lanes {
			want := float32(0)
			for j := range 2*panel.Pairs - idle {
				v := panel.Values[j/2*panel.Stride+at+c:]
				if d := int(v[0][j%2]) - 2*int(v[1][j%2]) + int(v[2][j%2]); -2 <= d && d <= 2 {
					want += 0.5
				}
			}
			if got := sums[c/simd.Lanes].Squares[c%simd.Lanes]; got != want {
				t.Fatalf("column %d: %v, want %v", c, got, want)
			}
		}
	})
}

func BenchmarkAccumulate(b *testing.B) {
	for _, pairs := range []int{5, 64} {
		for _, group := range []int{1, 2, 8} {
			for _, c := range []simd.Chain{
				{End: 18, At: 1, Left: 1, Width: 18, Vectors: 4, Repeats: 16, Advance: 16},
				{End: 56, At: 1, Left: 1, Width: 65, Spacing: 1, Vectors: 4, Repeats: 48, Advance: 5},
			} {
				b.Run(fmt.Sprintf("pairs=%d/group=%d/spacing=%d", pairs, group, c.Spacing), func(b *testing.B) {
					panel := simd.Panel{Values: make([]simd.Pair, pairs*400), Stride: 400, Pairs: pairs}
					sums, chains := make([]simd.Sums, c.Size()), []simd.Chain{c}
					for b.Loop() {
						simd.Accumulate(sums, &panel, chains, simd.Grouping{Group: group, Unit: 1})
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N*2*pairs*c.Size()*simd.Lanes), "ns/cell")
				})
			}
		}
	}
}
