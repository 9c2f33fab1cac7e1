// Package plain transcribes the methods' formulas for clarity alone. It shares
// no code with the fast paths. Tests compare against it, and hdcd-bench times it
// where the R packages are not installed.
package plain

import (
	"math"
	"slices"
)

// ESACOptions mirrors esac.Options. Growth and Density must be set.
type ESACOptions struct {
	Growth                                                 float64
	Density                                                int
	FlushEnd, Trim, MidpointTest, Greedy, MidpointEstimate bool
	// Scales is nil to estimate them.
	Scales []float64
	// Gamma is the penalty for detection by level, or nil for the analytic one.
	Gamma []float64
}

// A Change is the best split of the interval (Start, End].
type Change struct {
	Index, Start, End, Sparsity int
	Score                       float64
}

// Median sorts a copy of x.
func Median(x []float64) float64 {
	sorted := slices.Sorted(slices.Values(x))
	return (sorted[(len(x)-1)/2] + sorted[len(x)/2]) / 2
}

// Scale is 1.4826 · MAD(first differences) / √2, over the observed values.
func Scale(series []float64) float64 {
	observed := slices.DeleteFunc(slices.Clone(series), math.IsNaN)
	steps := make([]float64, len(observed)-1)
	for t := range steps {
		steps[t] = observed[t+1] - observed[t]
	}
	median := Median(steps)
	for t := range steps {
		steps[t] = math.Abs(steps[t] - median)
	}
	return 1.4826 * Median(steps) / math.Sqrt2
}

// Seeded lists the seeded intervals by width, then by start.
func Seeded(n int, growth float64, density int, flushEnd bool) (intervals [][2]int) {
	for l := 1; 2*l <= n; l = max(l+1, int(growth*float64(l))) {
		for s := 0; s <= n-2*l; s += max(1, l/density) {
			intervals = append(intervals, [2]int{s, s + 2*l})
		}
		if flushEnd && intervals[len(intervals)-1][1] != n {
			intervals = append(intervals, [2]int{n - 2*l, n})
		}
	}
	return intervals
}

// ESAC holds the scaled prefix sums of one matrix, and the levels for its shape.
type ESAC struct {
	n, p            int
	opts            ESACOptions
	rows            []float64
	sums, counts    [][]float64 // by time, then series
	t               []int
	a2, nu, lambda  []float64
	levelSums       []float64
	levelHasPassers []bool
}

// NewESAC takes n rows of p values, with NaN where one is missing.
func NewESAC(rows []float64, n, p int, opts ESACOptions) *ESAC {
	e := &ESAC{n: n, p: p, opts: opts, rows: rows}
	for range n + 1 {
		e.sums, e.counts = append(e.sums, make([]float64, p)), append(e.counts, make([]float64, p))
	}
	series := make([]float64, n)
	for j := range p {
		for t := range n {
			series[t] = rows[t*p+j]
		}
		var scale float64
		if opts.Scales == nil {
			scale = Scale(series)
		} else {
			scale = opts.Scales[j]
		}
		// CUSUMs ignore an offset, and float64 sums are better without one.
		offset := series[max(0, slices.IndexFunc(series, func(x float64) bool { return !math.IsNaN(x) }))]
		for t, x := range series {
			e.sums[t+1][j], e.counts[t+1][j] = e.sums[t][j], e.counts[t][j]
			if !math.IsNaN(x) {
				e.sums[t+1][j] += (x - offset) / scale
				e.counts[t+1][j]++
			}
		}
	}

	logN, fp := math.Log(float64(n)), float64(p)
	e.t, e.a2, e.nu, e.lambda = []int{p}, []float64{0}, []float64{1}, []float64{1.5 * (math.Sqrt(4*fp*logN) + 4*logN)}
	for t := 1 << 30; t >= 1; t /= 2 {
		if ft := float64(t); ft <= min(fp, math.Sqrt(fp*logN)) {
			a2 := 2 * math.Log(4*math.E*fp*logN/(ft*ft))
			a := math.Sqrt(a2)
			nu := 1 + a*math.Exp(-a2/2)/math.Sqrt(2*math.Pi)/(0.5*math.Erfc(a/math.Sqrt2))
			e.t, e.a2, e.nu, e.lambda = append(e.t, t), append(e.a2, a2), append(e.nu, nu), append(e.lambda, ft*a2/2+4*logN)
		}
	}
	e.levelSums, e.levelHasPassers = make([]float64, len(e.t)), make([]bool, len(e.t))
	return e
}

// Penalties returns the analytic penalty of each level.
func (e *ESAC) Penalties() []float64 { return slices.Clone(e.lambda) }

// sumLevels fills levelSums and levelHasPassers for the split v of (s, end].
func (e *ESAC) sumLevels(s, v, end int) {
	clear(e.levelSums)
	clear(e.levelHasPassers)
	e.levelHasPassers[0] = true
	for j := range e.p {
		left, right := e.counts[v][j]-e.counts[s][j], e.counts[end][j]-e.counts[v][j]
		repeated := end-s == 2 && e.rows[s*e.p+j] == e.rows[v*e.p+j]
		if left == 0 || right == 0 || repeated {
			continue
		}
		y := e.sums[v][j] - e.sums[s][j] - left/(left+right)*(e.sums[end][j]-e.sums[s][j])
		c2 := y * y * (left + right) / (left * right)
		for k := 0; k < len(e.t) && (k == 0 || c2 > e.a2[k]); k++ {
			e.levelSums[k] += c2 - e.nu[k]
			e.levelHasPassers[k] = true
		}
	}
}

func (e *ESAC) best(s, end, first, last int, penalty []float64) Change {
	best := Change{Start: s, End: end, Score: math.Inf(-1)}
	for v := first; v <= last; v++ {
		e.sumLevels(s, v, end)
		for k, sum := range e.levelSums {
			if e.levelHasPassers[k] && sum-penalty[k] > best.Score {
				best.Index, best.Sparsity, best.Score = v, e.t[k], sum-penalty[k]
			}
		}
	}
	return best
}

// Locate is the single-change estimator on (0, n].
func (e *ESAC) Locate() Change { return e.best(0, e.n, 1, e.n-1, e.lambda) }

// Peaks returns each level's largest unpenalised sum over the seeded intervals, or 0.
func (e *ESAC) Peaks() []float64 {
	peaks := make([]float64, len(e.t))
	for _, in := range Seeded(e.n, e.opts.Growth, e.opts.Density, e.opts.FlushEnd) {
		for v := in[0] + 1; v < in[1]; v++ {
			e.sumLevels(in[0], v, in[1])
			for k, sum := range e.levelSums {
				peaks[k] = max(peaks[k], sum)
			}
		}
	}
	return peaks
}

// try scores one interval, and returns nil unless it detects.
func (e *ESAC) try(s, end int) *Change {
	first, last, gamma := s+1, end-1, e.opts.Gamma
	if e.opts.MidpointTest {
		first, last = (s+end)/2, (s+end)/2
	}
	if gamma == nil {
		gamma = e.lambda
	}
	if e.best(s, end, first, last, gamma).Score <= 0 {
		return nil
	}
	c := e.best(s, end, s+1, end-1, e.lambda)
	if e.opts.MidpointEstimate {
		c.Index = (s + end) / 2
	}
	return &c
}

// Detect is the recursion of Algorithm 1 and its variants.
func (e *ESAC) Detect() (changes []Change) {
	intervals := Seeded(e.n, e.opts.Growth, e.opts.Density, e.opts.FlushEnd)
	tried, results := make([]bool, len(intervals)), make([]*Change, len(intervals))
	var search func(s, end int)
	search = func(s, end int) {
		var best *Change
		for m, in := range intervals {
			if best != nil && !e.opts.Greedy && in[1]-in[0] > best.End-best.Start {
				break
			}
			if in[0] < s || in[1] > end {
				continue
			}
			if !tried[m] {
				tried[m], results[m] = true, e.try(in[0], in[1])
			}
			if c := results[m]; c != nil && (best == nil || c.Score > best.Score) {
				best = c
			}
		}
		if best == nil {
			return
		}
		leftEnd, rightStart := best.Index, best.Index
		if e.opts.Trim {
			leftEnd, rightStart = best.Start+1, best.End-1
		}
		search(s, leftEnd)
		changes = append(changes, *best)
		search(rightStart, end)
	}
	search(0, e.n)
	return changes
}
