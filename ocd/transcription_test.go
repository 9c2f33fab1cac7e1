package ocd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// plainPair is one pair (j, b) as the paper has it: with its own p sums.
type plainPair struct {
	j           int
	b           float64
	t, observed int
	sums        []float64
}

// plainOCD transcribes the papers, with no sharing and no screen.
type plainOCD struct {
	p     int
	prime bool
	rows  [][]float64 // with 0 for a missing value
	pairs []*plainPair
}

func newPlainOCD(p int, o Options) *plainOCD {
	plain := &plainOCD{p: p, prime: o.Method == OCDPrime}
	log2p := math.Log2(float64(2 * p))
	top := math.Floor(log2p)
	smallest := o.Beta / math.Sqrt(math.Pow(2, top)*log2p)
	if o.WideGrid {
		smallest = min(smallest, 1/math.Sqrt2)
		top = math.Ceil(2*math.Log2(1/smallest) - 1e-9)
	}
	for j := range p {
		for m := 0.0; m <= top; m++ {
			for _, sign := range []float64{1, -1} {
				plain.pairs = append(plain.pairs, &plainPair{j: j, b: sign * math.Pow(2, m/2) * smallest, sums: make([]float64, p)})
			}
		}
	}
	return plain
}

func (c *plainPair) diagonal() float64 { return c.b*c.sums[c.j] - c.b*c.b*float64(c.observed)/2 }

// offDiagonal returns Σ sums²/t over the other series, in full and above a.
func (c *plainPair) offDiagonal(sums []float64, t int) (all, above float64) {
	for i, sum := range sums {
		if term := sum * sum / float64(max(t, 1)); i != c.j {
			all += term
			if term > 2*math.Log(float64(len(sums))) {
				above += term
			}
		}
	}
	return all, above
}

func sumRows(p int, rows ...[]float64) []float64 {
	sums := make([]float64, p)
	for _, row := range rows {
		for i, x := range row {
			if !math.IsNaN(x) {
				sums[i] += x
			}
		}
	}
	return sums
}

func (o *plainOCD) update(row []float64) (result triple) {
	o.rows = append(o.rows, row)
	for _, c := range o.pairs {
		c.t, c.sums = c.t+1, sumRows(o.p, c.sums, row)
		if !math.IsNaN(row[c.j]) {
			c.observed++
		}
		if c.diagonal() <= 0 {
			c.t, c.observed, c.sums = 0, 0, sumRows(o.p)
		}
		sums, t := c.sums, c.t
		if o.prime && t > 1 {
			t -= int(math.Pow(2, math.Floor(math.Log2(float64(t)))-1))
			sums = sumRows(o.p, o.rows[len(o.rows)-t:]...)
		}
		all, above := c.offDiagonal(sums, t)
		result = triple{max(result[diagonal], c.diagonal()), max(result[dense], all), max(result[sparse], above)}
	}
	return result
}

func (o *plainOCD) locate(extra [][]float64, alpha float64) *Location {
	var anchor *plainPair
	largest, extraSums := 0.0, sumRows(o.p, extra...)
	for _, c := range o.pairs {
		if _, q := c.offDiagonal(sumRows(o.p, c.sums, extraSums), c.t+len(extra)); q > largest {
			anchor, largest = c, q
		}
	}
	n, d1 := float64(len(o.rows)), 0.5*math.Sqrt(math.Log(float64(o.p)/alpha))
	location := &Location{Anchor: anchor.j, AnchorTail: int64(anchor.t), Support: []int{}, Strong: []int{}}
	root, left := math.Sqrt(float64(anchor.t+len(extra))), 0.0
	for j, sum := range sumRows(o.p, anchor.sums, extraSums) {
		if math.Abs(sum)/root-o.pairs[0].b*root >= math.Sqrt(2*math.Log(float64(o.p)/alpha)) {
			location.Strong = append(location.Strong, j)
		}
		var chosen *plainPair
		for _, c := range o.pairs {
			if c.j == j && j != anchor.j && c.b*sum > 0 && math.Abs(sum)/root-math.Abs(c.b)*root >= d1 {
				chosen = c
			}
		}
		if chosen != nil {
			location.Support = append(location.Support, j)
			left = max(left, n-float64(chosen.t)-4*d1*d1/(chosen.b*chosen.b))
		}
	}
	location.Confidence = [2]int64{int64(math.Ceil(left)), int64(n)}
	return location
}

func punchHoles(rows [][]float64) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, row := range rows {
		for j := range row {
			if rng.IntN(8) == 0 {
				row[j] = math.NaN()
			}
		}
	}
}

func TestStatisticsMatchTheTranscription(t *testing.T) {
	for _, p := range []int{1, 2, 9, 33} {
		for _, o := range []Options{{Beta: 1}, {Beta: 2, Method: OCDPrime}, {Beta: 0.5, WideGrid: true}, {Beta: 9, WideGrid: true}} {
			if testing.Short() && p > 9 {
				continue
			}
			rows, plain := gaussianRows(uint64(p), 140, p), newPlainOCD(p, o)
			shift(rows[70:], 0.8, 0)
			punchHoles(rows[40:100])
			shift(rows[120:121], 3*rebaseAbove, p-1)
			shift(rows[121:122], -3*rebaseAbove, p-1)
			var want []triple
			for _, row := range rows {
				want = append(want, plain.update(row))
			}
			o.Noise, o.Thresholds = NoiseStandard, never(OCD)
			t.Run(fmt.Sprintf("p=%d,beta=%v", p, o.Beta), func(t *testing.T) {
				kerneltest.EachSet(t, func(t *testing.T) {
					d := mustNew(t, p, o)
					for i, row := range rows {
						feed(t, d, row)
						if got := d.Statistics().triple(); !agree(got, want[i], 1e-8) {
							t.Fatalf("row %d: got %v, want %v", i, got, want[i])
						}
					}
				})
			})
		}
	}
}

func TestLocationMatchesTheTranscription(t *testing.T) {
	const p = 11
	for seed, o := range []Options{{}, {ExtraRows: 7}, {Method: OCDPrime, ExtraRows: 30}, {WideGrid: true}, {Sparsity: Dense}} {
		o.Beta, o.ConfidenceLevel, o.Theory, o.Noise = 1.5, 0.9, true, NoiseStandard
		rows, plain := gaussianRows(uint64(seed), 250, p), newPlainOCD(p, o)
		shift(rows[100:], 1, 2, 3)
		shift(rows[100:], -1, 10)
		limits := mustNew(t, p, o).thresholds.floor()
		for below := true; below; {
			s := plain.update(rows[len(plain.rows)])
			below = s[diagonal] < limits[diagonal] && s[dense] < limits[dense] && s[sparse] < limits[sparse]
		}
		n := len(plain.rows)
		want := plain.locate(rows[n:n+o.ExtraRows], 0.1)
		kerneltest.EachSet(t, func(t *testing.T) {
			alarms := feed(t, mustNew(t, p, o), rows[:n+o.ExtraRows]...)
			if len(alarms) != 1 || alarms[0].DeclaredAfter != int64(n) {
				t.Fatalf("options %d: got %v, want one alarm after %d rows", seed, alarms, n)
			}
			if got := alarms[0].Location; !reflect.DeepEqual(got, want) {
				t.Errorf("options %d: got %+v, want %+v", seed, got, want)
			}
		})
	}
}

// The floors hug the statistics, so that a bound that is slightly wrong shows. A
// floor that falls voids the bounds, so for most rows they are held.
func TestScreensLoseNothing(t *testing.T) {
	n := 3000
	if testing.Short() {
		n = 300
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, o := range []Options{{Beta: 0.3}, {Beta: 0.3, Method: OCDPrime}, {Method: XieSiegmund, Window: 6}, {Method: Chan, Window: 6}} {
			const p = 21
			rows, rng := gaussianRows(3, n, p), rand.New(rand.NewPCG(8, 8))
			shift(rows[n/2:n/2+60], 0.6, 1, 5, 7)
			for i := 100; i < n; i += 170 {
				shift(rows[i:i+1], 40*rng.NormFloat64(), rng.IntN(p))
			}
			screened, full, row := o.method().start(p, o), o.method().start(p, o), newEvidence(p)
			var floor triple
			for i := range rows {
				row.set(rows[i])
				screened.advance(row)
				full.advance(row)
				want := full.measure(everything)
				if i%100 < 10 {
					floor = triple{math.Inf(1), math.Inf(1), math.Inf(1)}
					for _, k := range [][]int{{dense}, {sparse}, {dense, sparse}}[i/100%3] {
						floor[k] = want[k] + float64(rng.IntN(3))*math.Abs(want[k])/4
					}
				}
				for k, got := range screened.measure(floor) {
					if max(got, want[k]) >= floor[k] && got != want[k] {
						t.Fatalf("%v, row %d, statistic %d: got %v, want %v", o.Method, i, k, got, want[k])
					}
				}
			}
		}
	})
}

// Under so low a sparse floor one series past the cut is enough, and steps of every
// size try each bound to its limit.
func TestScreenKeepsEveryTailThatReachesTheFloor(t *testing.T) {
	const p = 9
	rows, rng := gaussianRows(5, 1500, p), rand.New(rand.NewPCG(9, 9))
	for i := 0; i < len(rows); i += 7 {
		shift(rows[i:i+1], 5*rng.NormFloat64(), rng.IntN(p))
	}
	for _, floor := range []triple{{dense: math.Inf(1), sparse: 1}, {dense: 2 * p, sparse: math.Inf(1)}} {
		m, row, cleared := newMultiscale(p, Options{Beta: 0.3}), newEvidence(p), 0
		for i := range rows {
			row.set(rows[i])
			m.advance(row)
			m.screenTails(floor)
			for _, slot := range m.tails.live {
				if slices.Contains(m.screen.suspects, slot) {
					continue
				}
				cleared++
				tail := &m.tails.slots[slot]
				if sums := m.totals(m.history.before(0), m.spanStart(tail), m.span(tail)); sums.all/sums.span >= floor[dense] || sums.above/sums.span >= floor[sparse] {
					t.Fatalf("floor %v, row %d: the tail from row %d was lost", floor, i, tail.start)
				}
			}
		}
		if cleared < len(rows) {
			t.Errorf("floor %v: only %d tails were cleared", floor, cleared)
		}
	}
}

func TestMixtureSurvivesHugeValues(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, size := range []float64{30, 1e3, 1e100} {
			d := mustNew(t, 16, Options{Method: XieSiegmund, Noise: NoiseStandard, Thresholds: Statistics{Sparse: 400}})
			row := make([]float64, 16)
			row[3] = -size
			alarms := feed(t, d, row)
			if want := (triple{sparse: size*size/2 + math.Log(0.25)}); len(alarms) != 1 || !agree(alarms[0].Statistics.triple(), want, 1e-12) {
				t.Errorf("size %v: got %v, want a statistic of %v", size, alarms, want)
			}
		}
	})
}
