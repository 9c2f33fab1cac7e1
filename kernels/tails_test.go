package kernels_test

import (
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/kernels"
)

// A tailCell adds up one output of a tail kernel in float64. Cells that rounding
// could put on either side of the cut add to the doubt.
type tailCell struct{ sum, doubt float64 }

func (c *tailCell) add(value, first, last float32, tau float64, tail kernels.Tail, i int) {
	y := math.Abs(float64(value) - (float64(first) + tau*(float64(last)-float64(first))))
	h := (float64(tail.Left) + float64(i)) * (float64(tail.Right) - float64(i)) * float64(tail.Scale)
	term := y*y - float64(tail.Centre)*h
	if math.Abs(y-math.Sqrt(float64(tail.Cut)*h)) < 1e-5 {
		c.doubt += math.Abs(term)
	}
	if y*y > float64(tail.Cut)*h {
		c.sum, c.doubt = c.sum+term, c.doubt+1e-5*(1+y*y+h)
	}
}

// holds compares with a sum that started at 1.
func (c *tailCell) holds(got float32) bool { return math.Abs(float64(got)-1-c.sum) <= c.doubt }

// tailCase is a normCase that stays near 0, with a tail that about half its cells pass.
func (r rig) tailCase(i, width, sums, cells int) (kernels.Tile, []float32, kernels.Tail) {
	tile, sum, _, offset := r.normCase(i, width, sums)
	for k := range tile.Values {
		tile.Values[k] -= offset
	}
	return tile, sum, kernels.Tail{Left: 2, Right: float32(cells), Scale: 4 / float32((cells+1)*(cells+1)), Cut: 0.75, Centre: 3}
}

func TestSplitTails(t *testing.T) {
	fenced(t, func(r rig) {
		for count := 1; count <= 260; count += 1 + count/70*9 {
			at, step := count%3, count%2
			tile, sums, tail := r.tailCase(count, at+kernels.Padded(count), kernels.Padded(count), count)
			lines := kernels.Lines{First: r.normals32(2*tile.Runs - 1), Last: r.normals32(2*tile.Runs - 1), Stride: 2, Span: count + step}
			kernels.SplitTails(sums, count, &tile, at, &lines, step, &tail)
			for i := range count {
				var want tailCell
				for j := range tile.Runs {
					want.add(tile.Values[j*tile.Stride+at+i], lines.First[2*j], lines.Last[2*j], float64(step+i)/float64(lines.Span), tail, i)
				}
				if !want.holds(sums[i]) {
					r.Fatalf("count %d, cell %d: %v, want 1 more than %+v", count, i, sums[i], want)
				}
			}
		}
	})
}

func TestSlideTails(t *testing.T) {
	fenced(t, func(r rig) {
		for width := 2; width <= 26; width++ {
			at := width % 3
			tile, sums, tail := r.tailCase(width, at+width+kernels.Lanes, (width-1)*kernels.Lanes, width-1)
			kernels.SlideTails(sums, &tile, at, width, &tail)
			for out := range sums {
				k, lane := out/kernels.Lanes+1, out%kernels.Lanes
				var want tailCell
				for j := range tile.Runs {
					run := tile.Values[j*tile.Stride+at+lane:]
					want.add(run[k], run[0], run[width], float64(k)/float64(width), tail, k-1)
				}
				if !want.holds(sums[out]) {
					r.Fatalf("width %d, split %d, lane %d: %v, want 1 more than %+v", width, k, lane, sums[out], want)
				}
			}
		}
	})
}
