package hdcd

import (
	"errors"
	"math"
	"reflect"
	"sync/atomic"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

var errUnreadable = errors.New("unreadable")

// rowBlocks serves simulated data in blocks, until it has served failFrom of them.
type rowBlocks struct {
	sim.Data
	served   atomic.Int64
	failFrom int64
}

func (b *rowBlocks) ReadBlock(dst []float64, row, rows, column, columns int) error {
	if served := b.served.Add(1); b.failFrom > 0 && served >= b.failFrom {
		return errUnreadable
	}
	for r := range rows {
		copy(dst[r*columns:][:columns], b.Values[(row+r)*b.P+column:])
	}
	return nil
}

func (b *rowBlocks) within(bytes int64) engine.Matrix {
	return engine.BlocksTimeInRows(b, b.N, b.P).Within(engine.Budget{Memory: bytes})
}

func messyData(t *testing.T, n, p int, kind string) sim.Data {
	noise, err := sim.ParseNoise(kind)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: n, P: p, Changes: sim.Evenly(n, 2, 3, 12), Noise: noise, Seed: 1}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// leastBudget follows what the errors say is needed, and returns the first answer.
func leastBudget(t *testing.T, b *rowBlocks, opts Options) (result Result, bytes int64, refusals int) {
	for bytes = 1; ; refusals++ {
		result, err := Detect(t.Context(), b.within(bytes), opts)
		short, ok := errors.AsType[*engine.MemoryError](err)
		if err == nil {
			return result, bytes, refusals
		} else if !ok || short.Have != bytes || short.Need <= bytes {
			t.Fatalf("within %d bytes: %v", bytes, err)
		}
		bytes = short.Need
	}
}

func TestLeastBudgetGivesTheAnswerOfMemory(t *testing.T) {
	sparse := sparselik.Method{}
	for name, c := range map[string]struct {
		n, p  int
		noise string
		opts  Options
	}{
		"gaussian":          {400, 600, "gaussian", Options{Noise: NoiseGaussian}},
		"sparse likelihood": {3000, 60, "gaussian", Options{Noise: NoiseGaussian, Method: sparse}},
		"auto, wide":        {300, 900, "t:3+ar:0.5", Options{}},
		"auto, long":        {30000, 30, "t:3+ar:0.5", Options{Method: sparse, MaxChanges: 1}},
		"factors and gaps":  {1500, 40, "gaussian+factor:0.5", Options{}},
		"differences":       {1500, 40, "gaussian", Options{Difference: true, Season: 7, Single: true}},
	} {
		t.Run(name, func(t *testing.T) {
			if testing.Short() && c.n*c.p > 200_000 {
				t.Skip("too large for -short")
			}
			data := messyData(t, c.n, c.p, c.noise)
			for row := range c.n {
				values := data.Values[row*c.p:]
				if values[5], values[6] = values[4], 1; name == "factors and gaps" {
					values[7+row%9] = math.NaN()
				}
			}
			want, err := Detect(t.Context(), data.Matrix(), c.opts)
			if err != nil || len(want.Changes) == 0 {
				t.Fatalf("in memory: %v, %v", want.Indices(), err)
			}
			b := &rowBlocks{Data: data}
			got, least, refusals := leastBudget(t, b, c.opts)
			if !reflect.DeepEqual(got, want) || refusals != 1 {
				t.Errorf("after %d refusals: %v, and in memory %v", refusals, got.Indices(), want.Indices())
			}
			for _, bytes := range []int64{least * 3 / 2, 1 << 30} {
				if got, err := Detect(t.Context(), b.within(bytes), c.opts); err != nil || !reflect.DeepEqual(got, want) {
					t.Errorf("within %d bytes: %v, %v", bytes, got.Indices(), err)
				}
			}
		})
	}
}

func TestReaderThatFailsGivesNoAnswer(t *testing.T) {
	data := messyData(t, 200, 20, "gaussian+ar:0.6")
	for _, noise := range []Noise{NoiseAuto, NoiseGaussian} {
		opts := Options{Noise: noise, Threads: 1, MaxChanges: 1}
		sound := &rowBlocks{Data: data}
		_, least, _ := leastBudget(t, sound, opts)
		for failFrom := sound.served.Load(); failFrom > 0; failFrom = failFrom * 2 / 3 {
			failing := &rowBlocks{Data: data, failFrom: failFrom}
			if result, err := Detect(t.Context(), failing.within(least), opts); err != errUnreadable || result.Changes != nil {
				t.Errorf("%s, failing from block %d: %v, %v", noise, failFrom, result.Indices(), err)
			}
		}
	}
}

func TestSimulationSaysWhatItNeeds(t *testing.T) {
	x := messyData(t, 2000, 500, "gaussian").Matrix().Within(engine.Budget{Memory: 16 << 20})
	_, err := Detect(t.Context(), x, Options{Noise: NoiseGaussian, FalseAlarmRate: 0.05})
	if short, ok := errors.AsType[*engine.MemoryError](err); !ok || short.Need < 2*8*2000*500 {
		t.Errorf("got %v", err)
	}
}

func TestBaselineThatFailsGivesNoAnswer(t *testing.T) {
	data := generate(t, sim.Spec{N: 100, P: 4})
	detectAgainst := func(b *rowBlocks) error {
		baseline := b.within(0)
		_, err := Detect(t.Context(), data.Matrix(), Options{Baseline: &baseline, Threads: 1})
		return err
	}
	sound := &rowBlocks{Data: data}
	if err := detectAgainst(sound); err != nil {
		t.Fatal(err)
	}
	for failFrom := sound.served.Load(); failFrom > 0; failFrom-- {
		if err := detectAgainst(&rowBlocks{Data: data, failFrom: failFrom}); !errors.Is(err, errUnreadable) {
			t.Errorf("failing from block %d: %v", failFrom, err)
		}
	}
}
