package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

// A CountTest is the input of CountDeviates and CountTails. Its sums are whole numbers.
type CountTest struct {
	// Sums holds the rows of prefix sums at the start, the split and the end.
	Sums [3][]float64
	// Counts likewise holds how many values those sums have. If it is nil, every
	// column has Left values before the split and Right after it.
	Counts      [3][]float64
	Left, Right float64
	// Column j is jittered by Jitter(Key, Keys[j]).
	Key  uint32
	Keys []uint32
	// Least and Reach, both positive, set how large and how even a column's counts
	// must be for CountDeviates.
	Least, Reach float64
}

// Jitter hashes two odd keys to a number strictly between -½ and ½.
func Jitter(a, b uint32) float64 { return float64(int32(a*b)) * jitterUnit }

const jitterUnit = 0x1p-32

// The constants of CountDeviates.
const countFloor, countCubic, countSkewCubic = 0.02, 0.04, 0.12

// CountDeviates standardises how each column's total divides at the split,
// corrects that for skew, and adds a margin that shrinks as the counts grow.
// Columns with counts too small or too uneven for that get 0, and the rest get
// more. Sets differ by a few roundings. With sums l and r of a and b values:
//
//	n := a + b
//	d, v := l*b-r*a+Jitter(t.Key, t.Keys[j])*n, (l+r)*a*b
//	x := d / math.Sqrt(v)
//	margin := (0.02*n + (0.04*n+0.12*math.Abs(b-a))*math.Abs(x*x*x)) * n / v
//	dst[j] = math.Abs(x-(b-a)*(x*x-1)/(6*math.Sqrt(v))) + margin
//	if !((math.Abs(d)+t.Least*n)*n < t.Reach*v) { dst[j] = 0 }
func CountDeviates(dst []float64, t *CountTest) {
	constants := [8]float64{t.Least, countFloor, countCubic, countSkewCubic, t.Reach, 1.0 / 6, jitterUnit, 1}
	for j := t.runVector(dst, &constants, false); j < len(dst); j++ {
		l, r, a, b := t.Column(j)
		dst[j] = t.deviate(l, r, a, b, Jitter(t.Key, t.Keys[j]))
	}
}

// Column returns column j's sums before and after the split, and how many values they have.
func (t *CountTest) Column(j int) (l, r, a, b float64) {
	a, b = t.Left, t.Right
	if t.Counts[0] != nil {
		a, b = t.Counts[1][j]-t.Counts[0][j], t.Counts[2][j]-t.Counts[1][j]
	}
	return t.Sums[1][j] - t.Sums[0][j], t.Sums[2][j] - t.Sums[1][j], a, b
}

// runVector runs the assembly of CountDeviates or CountTails, and returns the
// first column that is left for Go.
func (t *CountTest) runVector(dst []float64, constants *[8]float64, tails bool) (j int) {
	n, gapped := len(dst), t.Counts[0] != nil
	keys := t.Keys[:n]
	race.Writes(dst)
	for i := range 3 {
		race.Reads(t.Sums[i][:n])
		if gapped {
			race.Reads(t.Counts[i][:n])
		}
	}
	const most = maxCall / 16 // CountTails has inner loops
	args := countArgs{key: t.Key, left: t.Left, right: t.Right, constants: *constants}
	for set := Active(); set != Go && n-j >= grain; j += args.n {
		args.dst, args.keys, args.n = &dst[j], &keys[j], piece(min(n-j, most))
		for i := range 3 {
			args.sums[i] = &t.Sums[i][j]
			if gapped {
				args.counts[i] = &t.Counts[i][j]
			}
		}
		if tails {
			countTailsVector(set, &args)
		} else {
			countDeviatesVector(set, &args)
		}
	}
	return j
}

// countArgs is a piece of a CountTest, as the assembly takes it.
type countArgs struct {
	dst          *float64
	sums, counts [3]*float64
	keys         *uint32
	n            int
	left, right  float64
	constants    [8]float64
	key          uint32
}

func (t *CountTest) deviate(l, r, a, b, jitter float64) float64 {
	n := a + b
	d, v := l*b-r*a+jitter*n, (l+r)*a*b
	if !((math.Abs(d)+t.Least*n)*n < t.Reach*v) {
		return 0
	}
	inverse := 1 / math.Sqrt(v)
	x := d * inverse
	margin := (countFloor*n + (countCubic*n+countSkewCubic*math.Abs(b-a))*math.Abs(x*x*x)) * n * inverse * inverse
	return math.Abs(x-(b-a)*(x*x-1)*inverse*(1.0/6)) + margin
}
