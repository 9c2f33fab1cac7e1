package wide

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/cluster/internal/jobtest"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/sim"
)

// An answer is all that both ways of running ESAC give.
type answer struct {
	Result      esac.Result
	Significant bool
}

func (a answer) String() string { return fmt.Sprint(a.Result.Changes, a.Significant) }

func oneMachine(t *testing.T, m engine.Matrix, opts esac.Options, single bool) (a answer, err error) {
	if !single {
		a.Result, err = esac.Detect(t.Context(), m, opts)
	} else if a.Result, err = esac.Locate(t.Context(), m, opts); err == nil {
		a.Significant, err = esac.Test(t.Context(), m, opts)
	}
	for i := range a.Result.Changes {
		a.Result.Changes[i].Series = nil
	}
	return a, err
}

func inShards(t *testing.T, r *job.Runner, m engine.Matrix, count int, opts esac.Options, single bool) (a answer, err error) {
	shards, err := Stage(t.Context(), r, m, count, opts.Threads)
	if err != nil {
		return a, err
	}
	survey, err := TakeSurvey(t.Context(), r, shards, opts.Scales)
	if err != nil {
		return a, err
	}
	a.Result, a.Significant, err = Problem{survey, opts, single}.Solve(t.Context(), r)
	return a, err
}

// checkSame demands every bit of the one-machine answer, and returns its number of changes.
func checkSame(t *testing.T, r *job.Runner, m engine.Matrix, count int, opts esac.Options, single bool) int {
	t.Helper()
	want, err := oneMachine(t, m, opts, single)
	if err != nil {
		t.Fatal(err)
	}
	got, err := inShards(t, r, m, count, opts, single)
	if err != nil {
		t.Fatal(err)
	}
	a, b := got.Result.Scaling, want.Result.Scaling
	if !slices.Equal(a.Scales, b.Scales) || !slices.Equal(a.Skipped, b.Skipped) || !slices.Equal(a.Fallback, b.Fallback) {
		t.Errorf("%d shards: scaling %v, want %v", count, a, b)
	}
	if got.String() != want.String() { // floats print with all their digits
		t.Errorf("%d shards, single %t, %+v:\n got %v\nwant %v", count, single, opts, got, want)
	}
	return len(want.Result.Changes)
}

// A kind makes a value from its signal and standard noise.
type kind func(signal, noise float64, series int, rng *rand.Rand) float64

var kinds = []struct {
	name  string
	value kind
}{
	{"gaussian", func(s, z float64, _ int, _ *rand.Rand) float64 { return s + z }},
	{"noiseless", func(s, _ float64, _ int, _ *rand.Rand) float64 { return math.Round(s) }},
	{"coarse", func(s, z float64, _ int, _ *rand.Rand) float64 { return math.Round(s + z/2) }},
	{"huge shifts", func(s, z float64, _ int, _ *rand.Rand) float64 { return 1e9 + 1e7*s + z }},
	{"constant series", func(s, z float64, j int, _ *rand.Rand) float64 { return float64(j%3) * (s + z) }},
	{"gaps in one series", func(s, z float64, j int, rng *rand.Rand) float64 { return orGap(s+z, j == 0 && rng.IntN(4) == 0) }},
	{"gaps everywhere", func(s, z float64, _ int, rng *rand.Rand) float64 { return orGap(s+z, rng.IntN(3) == 0) }},
	{"an empty series", func(s, z float64, j int, _ *rand.Rand) float64 { return orGap(s+z, j == 1) }},
}

func orGap(value float64, gap bool) float64 {
	if gap {
		return math.NaN()
	}
	return value
}

// draw returns values, with time in rows, that have sparse and dense changes.
func draw(n, p, changes int, value kind, rng *rand.Rand) []float64 {
	values, means := make([]float64, n*p), make([]float64, p)
	at := rng.Perm(n)[:min(n, changes)]
	for t := range n {
		if slices.Contains(at, t) {
			moved := 1 + rng.IntN(1+rng.IntN(p))
			for _, j := range rng.Perm(p)[:moved] {
				means[j] += 3 * rng.NormFloat64() / math.Sqrt(math.Sqrt(float64(moved)))
			}
		}
		for j, mean := range means {
			values[t*p+j] = value(mean, rng.NormFloat64(), j, rng)
		}
	}
	return values
}

func drawOptions(t *testing.T, n, p int, single bool, rng *rand.Rand) esac.Options {
	sometimes := func() bool { return rng.IntN(4) == 0 }
	opts := esac.Options{Trim: sometimes(), MidpointTest: sometimes(), Search: map[bool]engine.Search{true: engine.Greedy}[sometimes()], MidpointEstimate: sometimes()}
	if sometimes() {
		opts.Seeding = engine.Seeding{Growth: 2, Density: 1 + rng.IntN(4), FlushEnd: rng.IntN(2) == 0}
	}
	if sometimes() {
		opts.ThresholdFactor = 0.2 + 2*rng.Float64()
	}
	if sometimes() {
		opts.Scales = slices.Repeat([]float64{1}, p)
		opts.Scales[rng.IntN(p)] = 0
	}
	if sometimes() {
		calibrate := esac.Calibrate
		if single {
			calibrate = esac.CalibrateTest
		}
		var err error
		opts.Calibration, err = calibrate(t.Context(), n, p, opts, sim.MonteCarlo{Runs: 5})
		if err != nil {
			t.Fatal(err)
		}
	}
	return opts
}

func TestSameAnswerForAnyDataOptionsAndShards(t *testing.T) {
	defer func(usual int) { chunkSplits = usual }(chunkSplits)
	cases := 24
	if testing.Short() {
		cases = 2
	}
	for k, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			rng, changes := rand.New(rand.NewPCG(uint64(k), 1)), 0
			for i := range cases {
				n, p, single := 3+rng.IntN(110), 1+rng.IntN(60), i%4 == 1
				chunkSplits = []int{1 << 14, 60, 500}[i%3] // so that some intervals are cut up
				m := engine.TimeInRows(draw(n, p, 1+rng.IntN(6), kind.value, rng), n, p)
				shards := []int{1, p, 1 + rng.IntN(p), min(p, 2+rng.IntN(4))}[rng.IntN(4)]
				changes += checkSame(t, jobtest.Embedded(t), m, shards, drawOptions(t, n, p, single, rng), single)
			}
			if changes < cases/2 {
				t.Errorf("only %d changes were compared", changes)
			}
		})
	}
}

// So many series have more levels than one kernel call sums, and several threads.
func TestSameAnswerWhenVeryWide(t *testing.T) {
	const n, p = 16, 30000
	m := engine.TimeInRows(draw(n, p, 3, kinds[0].value, rand.New(rand.NewPCG(2, 2))), n, p)
	if checkSame(t, jobtest.Embedded(t), m, 7, esac.Options{Threads: 3}, false) == 0 {
		t.Error("no change was compared")
	}
}

// A penalty within rounding of a score is where the combined sums cannot be trusted.
func TestSameAnswerAtTheEdgeOfDetection(t *testing.T) {
	const n, p = 40, 50
	m := engine.TimeInRows(draw(n, p, 1, kinds[0].value, rand.New(rand.NewPCG(3, 3))), n, p)
	detects := func(factor float64) bool {
		a, err := oneMachine(t, m, esac.Options{ThresholdFactor: factor}, false)
		return err == nil && len(a.Result.Changes) > 0
	}
	low, high := 0.01, 1e4
	for math.Nextafter(low, high) < high {
		if middle := (low + high) / 2; detects(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	for shards := 1; shards <= 8; shards++ {
		r := jobtest.Embedded(t)
		if checkSame(t, r, m, shards, esac.Options{ThresholdFactor: low}, false) == 0 || checkSame(t, r, m, shards, esac.Options{ThresholdFactor: high}, false) != 0 {
			t.Fatal("the two factors do not straddle the edge")
		}
	}
}

// Data that reads the same backwards has pairs of scores that differ only by rounding.
func TestSameAnswerAmongNearTies(t *testing.T) {
	const half, p = 20, 30
	for seed := range uint64(6) {
		values := draw(half, p, 2, kinds[0].value, rand.New(rand.NewPCG(seed, 4)))
		for t := half - 1; t >= 0; t-- {
			values = append(values, values[t*p:][:p]...)
		}
		m := engine.TimeInRows(values, 2*half, p)
		checkSame(t, jobtest.Embedded(t), m, 3, esac.Options{}, true)
		checkSame(t, jobtest.Embedded(t), m, 4, esac.Options{Search: engine.Greedy}, false)
	}
}

func TestSameAnswerAfterFailures(t *testing.T) {
	const n, p, shards = 80, 20, 3
	r, failures := jobtest.Embedded(t), 0
	r.WorkDir, r.Attempts, r.Note = jobtest.FlakyDir, shards+2, func(string) { failures++ }
	checkSame(t, r, engine.TimeInRows(draw(n, p, 3, kinds[0].value, rand.New(rand.NewPCG(5, 5))), n, p), shards, esac.Options{}, false)
	if want := shards + 3; failures != want { // each shard, and the end of each job
		t.Errorf("%d failures, want %d", failures, want)
	}
}

func TestBadValuesAreNamedAsOnOneMachine(t *testing.T) {
	const n, p = 30, 12
	for _, bad := range []map[int]float64{
		{20*p + 1: math.Inf(1), 7*p + 10: math.Inf(-1), 7*p + 11: math.Inf(1)},
		{9*p + 7: 1e300},
	} {
		values := draw(n, p, 1, kinds[0].value, rand.New(rand.NewPCG(6, 6)))
		for at, value := range bad {
			values[at] = value
		}
		m := engine.TimeInRows(values, n, p)
		_, want := oneMachine(t, m, esac.Options{}, false)
		_, got := inShards(t, jobtest.Embedded(t), m, 5, esac.Options{}, false)
		if want == nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

func TestCalibrationMustFit(t *testing.T) {
	const n, p = 30, 12
	m := engine.TimeInRows(draw(n, p, 1, kinds[0].value, rand.New(rand.NewPCG(7, 7))), n, p)
	forTest, err := esac.CalibrateTest(t.Context(), n, p, esac.Options{}, sim.MonteCarlo{Runs: 5})
	if err != nil {
		t.Fatal(err)
	}
	_, want := oneMachine(t, m, esac.Options{Calibration: forTest}, false)
	_, got := inShards(t, jobtest.Embedded(t), m, 2, esac.Options{Calibration: forTest}, false)
	if !errors.Is(got, engine.ErrCalibration) || got.Error() != want.Error() {
		t.Errorf("got %v, want %v", got, want)
	}
}
