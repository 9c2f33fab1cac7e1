package tables

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/ocd"
	"github.com/hdcd-go/hdcd/sim"
)

// Every stream of the ocd paper's studies changes after ocdIndex rows.
const ocdIndex = 1000

// A watchedStream is one that was monitored up to its first alarm.
type watchedStream struct {
	change sim.Change
	alarm  *ocd.Alarm
	rows   engine.Matrix
}

// A streamStudy is the set-up of one row.
type streamStudy struct {
	ocdSetting
	extraRows int
	draw      func(*rand.Rand) sim.Change
	score     func(ctx context.Context, w watchedStream, dst []float64) error
}

func (s streamStudy) prepare(ctx context.Context, _ Options) (func() (calibrate.Trial, error), error) {
	return func() (calibrate.Trial, error) {
		d, err := ocd.NewDetector(ctx, s.p, ocd.Options{Beta: s.beta, Thresholds: ocdThresholds[s.ocdSetting], Noise: ocd.NoiseStandard, ExtraRows: s.extraRows})
		var values []float64
		row := make([]float64, s.p)
		return func(ctx context.Context, rng *rand.Rand, dst []float64) error {
			w := watchedStream{change: s.draw(rng)}
			stream, err := sim.Spec{N: math.MaxInt, P: s.p, Changes: []sim.Change{w.change}, Seed: rng.Uint64()}.Stream()
			d.Reset()
			for values = values[:0]; err == nil && w.alarm == nil && stream.Next(row); values = append(values, row...) {
				w.alarm, err = d.Update(row)
			}
			if err != nil {
				return err
			}
			w.rows = engine.TimeInRows(values, len(values)/s.p, s.p)
			return s.score(ctx, w, dst)
		}, err
	}, nil
}

func (b bracketed) cell(method, measure string, event float64) cell {
	return cell{method: method, measure: measure, own: method == "ocd", published: b.value, publishedError: b.standardError, digit: 0.1, event: event}
}

// ocdIntervalStudy is Table 1: the delay, and the coverage and length of the intervals.
func ocdIntervalStudy() study {
	s := study{paper: "ocd", table: "1", paperRuns: 2000}
	for _, r := range ocdTable1 {
		setting, f := ocdSetting{r.p, r.beta}, r.figures
		next := row{
			name: fmt.Sprintf("p=%d s=%d size=%v beta=%v", r.p, r.s, r.size, r.beta), runs: 500,
			cells: []cell{
				f[0].cell("ocd", "delay", 1), f[1].cell("ocd", "coverage", 100), f[2].cell("ocd", "length", 1),
				f[3].cell("kaul", "coverage", 100), f[4].cell("kaul", "length", 1),
			},
			prepare: streamStudy{ocdSetting: setting, score: scoreIntervals, draw: func(rng *rand.Rand) sim.Change {
				return sim.Spherical(ocdIndex, r.s, r.size, r.p, rng)
			}}.prepare,
		}
		if r.p > 100 {
			next.runs = 120
		} else if r.beta == r.size {
			next.quickRuns = 150
		}
		s.rows = append(s.rows, next)
	}
	return s
}

func scoreIntervals(ctx context.Context, w watchedStream, dst []float64) error {
	offline, err := offlineInterval(ctx, w.rows)
	dst = append(dst[:0], float64(sim.Delay(ocdIndex, w.alarm.DeclaredAfter)))
	for _, interval := range [][2]int64{w.alarm.Location.Confidence, offline} {
		dst = append(dst, 100*indicator(sim.Covers(ocdIndex, interval)), float64(interval[1]-interval[0]))
	}
	return err
}

// offlineInterval is the rival of section 4.2: inspect, and then the step of Kaul and others.
func offlineInterval(ctx context.Context, x engine.Matrix) ([2]int64, error) {
	n, p := x.Dims()
	if n < engine.MinRows {
		return [2]int64{0, int64(n)}, nil
	}
	ones := slices.Repeat([]float64{1}, p)
	first, err := inspect.Locate(ctx, x, inspect.Options{Scales: ones, Threads: 1})
	if err != nil {
		return [2]int64{}, err
	}
	return rivals.RefitInterval(ctx, x, first.Changes[0].Index, ones)
}

// ocdSupportStudy is Table 2: which series changed. The paper's heading asks for the whole
// effective support, but its authors' script only for the first s(θ) series. Both are counted.
func ocdSupportStudy() study {
	const p = 100
	grid := math.Log2(2 * p)
	powers := map[string]float64{"uniform": 0, "inv-sqrt": 0.5, "harmonic": 1}
	s := study{paper: "ocd", table: "2", paperRuns: 500}
	for _, r := range ocdTable2 {
		setting, change := ocdSetting{p, r.size}, sim.Decaying(ocdIndex, r.s, r.size, powers[r.shape])
		leastScale := setting.beta / math.Sqrt(math.Exp2(math.Floor(grid))*grid)
		allowed := movedBy(change, leastScale)
		needed, sparsity := effectiveSupport(change, p)
		next := row{
			name: fmt.Sprintf("s=%d size=%v %s", r.s, r.size, r.shape), runs: 500,
			cells: []cell{
				r.figures[0].cell("ocd", "none wrong", 100), r.figures[1].cell("ocd", "first found", 100),
				bracketed{value: math.NaN()}.cell("ocd", "all found", 100),
			},
			prepare: streamStudy{
				ocdSetting: setting,
				extraRows:  int(math.Ceil(2 * float64(r.s) * grid * math.Log(p) / (setting.beta * setting.beta))),
				draw:       func(*rand.Rand) sim.Change { return change },
				score: func(_ context.Context, w watchedStream, dst []float64) error {
					at := w.alarm.Location
					dst[0] = 100 * indicator(within(at.Strong, allowed, at.Anchor))
					dst[1] = 100 * indicator(within(needed[:sparsity], at.Strong, at.Anchor))
					dst[2] = 100 * indicator(within(needed, at.Strong, at.Anchor))
					return nil
				},
			}.prepare,
		}
		if r.s == 5 && r.size == 2 {
			next.quickRuns = 150
		}
		s.rows = append(s.rows, next)
	}
	return s
}

// effectiveSupport returns the series, among p, that carry most of a change: those
// whose shift is at least its norm over √(s log₂ 2p), for the least power of two s
// at which there are s or more. That s is the effective sparsity.
func effectiveSupport(c sim.Change, p int) (series []int, sparsity int) {
	norm := floats.Norm(c.Shifts, 2)
	for s := 1; s <= p; s *= 2 {
		if series := movedBy(c, norm/math.Sqrt(float64(s)*math.Log2(2*float64(p)))); len(series) >= s {
			return series, s
		}
	}
	return nil, 0
}

// movedBy returns the series whose shift is at least size, in either direction.
func movedBy(c sim.Change, size float64) (series []int) {
	for i, j := range c.Series {
		if math.Abs(c.Shifts[i]) >= size {
			series = append(series, j)
		}
	}
	return series
}

// within reports whether every one of some, but for the anchor, is in all.
func within(some, all []int, anchor int) bool {
	return !slices.ContainsFunc(some, func(j int) bool { return j != anchor && !slices.Contains(all, j) })
}
