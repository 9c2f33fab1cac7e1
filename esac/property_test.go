package esac_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

// A sample is n rows of p values that a test shapes by hand.
type sample struct {
	n, p   int
	values []float64
	rng    *rand.Rand
}

func noise(seed uint64, n, p int, kind sim.Noise) sample {
	s := sample{n, p, make([]float64, n*p), rand.New(rand.NewPCG(seed, 1))}
	kind.Fill(s.values, p, s.rng)
	return s
}

func gaussian(seed uint64, n, p int) sample { return noise(seed, n, p, sim.Gaussian{}) }

// shift moves count series from the first, from row index on.
func (s sample) shift(index, first, count int, size float64) sample {
	for t := index; t < s.n; t++ {
		for j := first; j < first+count; j++ {
			s.values[t*s.p+j%s.p] += size
		}
	}
	return s
}

// scatter plants changes of any sparsity, near the limit of detection over span rows.
func (s sample) scatter(changes, span int) sample {
	for range changes {
		count := 1 + int(float64(s.p)*math.Pow(s.rng.Float64(), 3))
		energy := (40 + 8*math.Sqrt(float64(count))) * (0.5 + 3*s.rng.Float64())
		size := math.Copysign(math.Sqrt(4*energy/float64(span*count)), s.rng.NormFloat64())
		s.shift(1+s.rng.IntN(s.n-1), s.rng.IntN(s.p), count, size)
	}
	return s
}

// blank makes about this share of the values missing.
func (s sample) blank(share float64) sample {
	for range int(share * float64(len(s.values))) {
		s.values[s.rng.IntN(len(s.values))] = math.NaN()
	}
	return s
}

func (s sample) matrix() engine.Matrix { return engine.TimeInRows(s.values, s.n, s.p) }

func (s sample) plain(opts esac.Options) *plain.ESAC {
	o := plain.ESACOptions{
		Growth: 1.5, Density: 5, FlushEnd: opts.Seeding.FlushEnd, Scales: opts.Scales,
		Trim: opts.Trim, MidpointTest: opts.MidpointTest, Greedy: opts.Search == engine.Greedy, MidpointEstimate: opts.MidpointEstimate,
	}
	if opts.Seeding.Growth != 0 {
		o.Growth, o.Density = opts.Seeding.Growth, opts.Seeding.Density
	}
	if opts.Calibration != nil {
		o.Gamma = opts.Calibration.Thresholds
	}
	if opts.ThresholdFactor != 0 {
		o.Gamma = plain.NewESAC(s.values, s.n, s.p, o).Penalties()
		for k := range o.Gamma {
			o.Gamma[k] *= opts.ThresholdFactor
		}
	}
	return plain.NewESAC(s.values, s.n, s.p, o)
}

// agree checks Detect and Locate against the transcription, on every kernel set.
func (s sample) agree(t *testing.T, opts esac.Options, tolerance float64) (changes int) {
	t.Helper()
	transcription := s.plain(opts)
	want, single := transcription.Detect(), transcription.Locate()
	t.Run(fmt.Sprintf("%dx%d", s.n, s.p), func(t *testing.T) {
		kerneltest.EachSet(t, func(t *testing.T) {
			compareChanges(t, opts, detect(t, s.matrix(), opts).Changes, want, tolerance)
			got, err := esac.Locate(t.Context(), s.matrix(), opts)
			if err != nil {
				t.Fatal(err)
			}
			compareChanges(t, opts, got.Changes, []plain.Change{single}, tolerance)
		})
	})
	return len(want)
}

// rounds shortens a loop under the race detector and emulation.
func rounds(full int) uint64 {
	if testing.Short() {
		return uint64(max(1, full/6))
	}
	return uint64(full)
}

func TestEveryTailLength(t *testing.T) {
	found := 0
	for i := range int(rounds(70)) {
		n, p := 4+i*37%70, 1+i
		found += gaussian(uint64(i), n, p).scatter(2, n/2).agree(t, esac.Options{}, 1e-9)
		n, p = 245+i*11%40, 1+i%5 // either side of a tile's edge
		found += gaussian(uint64(i), n, p).scatter(3, 100).agree(t, esac.Options{}, 1e-9)
	}
	if found < 10 {
		t.Errorf("only %d changes were compared", found)
	}
}

func TestVariantsCombine(t *testing.T) {
	for i := range rounds(64) {
		bits := i * 27 % 64
		opts := esac.Options{Trim: bits&1 != 0, MidpointTest: bits&2 != 0, Search: [...]engine.Search{engine.Narrowest, engine.Greedy}[bits>>2&1], MidpointEstimate: bits&8 != 0}
		if bits&16 != 0 {
			opts.Seeding = engine.Seeding{Growth: 1.2 + float64(i%4)/2, Density: 1 + int(i*5%17), FlushEnd: i%3 != 0}
		}
		if bits&32 != 0 {
			opts.ThresholdFactor = 0.5 + float64(i%5)/4
		}
		gaussian(i, 100+int(i*61%500), 1+int(i%11)).scatter(4, 80).agree(t, opts, 1e-9)
	}
}

func TestEveryPairDetects(t *testing.T) {
	const n = 30
	if found := noise(1, n, 2000, sim.StudentT{DF: 3}).agree(t, esac.Options{}, 1e-9); found < n-2 {
		t.Errorf("only %d changes", found)
	}
}

func TestCrowdedChanges(t *testing.T) {
	for i := range rounds(6) {
		if found := gaussian(i, 700, 5+9*int(i)).scatter(150, 4).agree(t, esac.Options{}, 1e-9); found < 30 {
			t.Errorf("only %d changes", found)
		}
	}
}

func TestHeavyTails(t *testing.T) {
	for i := range rounds(8) {
		noise(i, 600, 3+7*int(i), sim.StudentT{DF: 1 + float64(i%4)}).scatter(3, 100).agree(t, esac.Options{}, 1e-7)
	}
}

func TestWideAndLong(t *testing.T) {
	gaussian(1, 90, 700).scatter(3, 30).agree(t, esac.Options{}, 1e-9)
	gaussian(2, 3000, 3).scatter(4, 700).agree(t, esac.Options{}, 1e-9)
	if !testing.Short() {
		gaussian(3, 24, 30000).scatter(2, 10).agree(t, esac.Options{}, 1e-9) // more than eight sparse levels
		// ΣC⁸ cannot clear noise here, and only the top sparse level finds this change.
		known := esac.Options{Scales: slices.Repeat([]float64{1}, 90000)}
		if gaussian(6, 20, 90000).shift(9, 0, 500, 1.1).agree(t, known, 1e-9) != 1 {
			t.Error("the change among 90,000 series was not compared")
		}
		gaussian(4, 700, 300).scatter(3, 300).agree(t, esac.Options{}, 1e-9)
		gaussian(5, 40000, 2).scatter(4, 9000).agree(t, esac.Options{}, 1e-8)
	}
}

func TestHugeShiftBesideFaintOne(t *testing.T) {
	for i := range rounds(12) {
		huge, faint := 300+int(i), 340+int(i*41)
		s := gaussian(i, 1200, 9).shift(huge, 0, 1, math.Pow(10, float64(6-i%5))).shift(faint, int(i%2), 1, 1.8)
		if found := s.agree(t, esac.Options{}, 1e-4); found < 2 { // the transcription's sums reach 10⁹
			t.Errorf("seed %d: %d changes, want both", i, found)
		}
	}
}

func TestOffsetOfABillion(t *testing.T) {
	for i := range rounds(6) {
		if gaussian(i, 900, 12).scatter(4, 100).shift(0, 0, 12, 1e9).agree(t, esac.Options{}, 1e-9) == 0 {
			t.Error("no change was compared")
		}
	}
}

func TestMissingValues(t *testing.T) {
	for i := range rounds(12) {
		s := gaussian(i, 150+int(i*23), 2+int(i*3)).scatter(3, 50).blank(0.1)
		for row := 40; row < 90; row++ {
			s.values[row*s.p] = math.NaN()
		}
		// A gap makes neighbouring splits tie, so only the count and the scores are compared.
		want := s.plain(esac.Options{}).Detect()
		kerneltest.EachSet(t, func(t *testing.T) {
			got := detect(t, s.matrix(), esac.Options{}).Changes
			if len(got) != len(want) {
				t.Fatalf("seed %d: %d changes, want %d", i, len(got), len(want))
			}
			for k := range got {
				if math.Abs(got[k].Score-want[k].Score) > 1e-8 {
					t.Fatalf("seed %d: %+v, want %+v", i, got[k], want[k])
				}
			}
		})
	}
}

// With known scales, scaling the data moves the best score smoothly through 0.
// float32 cannot tell the two sides apart, so this is where a screen would lose one.
func TestScoresEitherSideOfZero(t *testing.T) {
	for i := range rounds(18) {
		n, p := []int{40, 300, 620}[i%3], []int{1, 7, 24}[i/3%3]
		s := gaussian(i, n, p).shift(n/3, 0, []int{p, 1}[i%2], 2/math.Sqrt(float64(n)))
		withScale := func(scale float64) esac.Options {
			opts := esac.Options{Scales: make([]float64, p)}
			for j := range p {
				opts.Scales[j] = scale
			}
			return opts
		}
		// The midpoint of the bracket is found with the fast path, and judged by the transcription.
		detects, quiet := 0.01, 10.0
		for quiet/detects > 1+1e-10 {
			if middle := math.Sqrt(detects * quiet); len(detect(t, s.matrix(), withScale(middle)).Changes) > 0 {
				detects = middle
			} else {
				quiet = middle
			}
		}
		if s.agree(t, withScale(detects*(1-1e-10)), 1e-9) == 0 || s.agree(t, withScale(quiet*(1+1e-10)), 1e-9) != 0 {
			t.Errorf("seed %d: the transcription does not cross zero at the scale %v", i, quiet)
		}
	}
}

func TestSameBitsOnEveryThreadCountAndSet(t *testing.T) {
	shapes := [][2]int{{60, 2600}, {9000, 17}, {600, 520}, {70000, 1}}
	if testing.Short() {
		shapes = [][2]int{{60, 1400}, {3000, 23}}
	}
	for i, shape := range shapes {
		s := gaussian(uint64(i), shape[0], shape[1]).scatter(6, shape[0]/12)
		want := detect(t, s.matrix(), esac.Options{Threads: 1})
		if len(want.Changes) == 0 {
			t.Errorf("%v: no change was compared", shape)
		}
		kerneltest.EachSet(t, func(t *testing.T) {
			for _, threads := range []int{2, 5} {
				if got := detect(t, s.matrix(), esac.Options{Threads: threads}); !reflect.DeepEqual(got, want) {
					t.Errorf("%v: %d threads changed the result", shape, threads)
				}
			}
		})
	}
}
