package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

var errUnreadable = errors.New("unreadable")

// table is a BlockReader that fails once it has served so many blocks.
type table struct {
	values   []float64
	width    int
	served   atomic.Int64
	failFrom int64
}

func (b *table) ReadBlock(dst []float64, row, rows, column, columns int) error {
	if served := b.served.Add(1); b.failFrom > 0 && served >= b.failFrom {
		return errUnreadable
	}
	if len(dst) != rows*columns || column+columns > b.width {
		return fmt.Errorf("a block of %d × %d from column %d in %d values", rows, columns, column, len(dst))
	}
	for r := range rows {
		copy(dst[r*columns:][:columns], b.values[(row+r)*b.width+column:])
	}
	return nil
}

// everyBudget returns the matrix in each place and order, under budgets from
// the least to one that holds the sums.
func everyBudget(t *testing.T, rows []float64, n, p int) map[string]engine.Matrix {
	held, series := engine.TimeInRows(rows, n, p), make([]float64, n*p)
	held.CopySeries(series, 0, p)
	byRows := engine.BlocksTimeInRows(&table{values: rows, width: p}, n, p)
	bySeries := engine.BlocksTimeInColumns(&table{values: series, width: n}, n, p)
	least := engine.Budget{Memory: engine.LeastMemory(n, p), ScratchDir: t.TempDir()}
	threads := engine.Budget{Memory: 3 * least.Memory, ScratchDir: least.ScratchDir}
	t.Cleanup(func() {
		if left, _ := os.ReadDir(least.ScratchDir); len(left) > 0 {
			t.Errorf("scratch files have names: %v", left)
		}
	})
	if testing.Short() {
		return map[string]engine.Matrix{"rows/threads": byRows.Within(threads)}
	}
	return map[string]engine.Matrix{
		"held/least": held.Within(least), "rows/least": byRows.Within(least), "series/least": bySeries.Within(least),
		"rows/threads": byRows.Within(threads), "rows/default": byRows,
	}
}

func TestBlocksReadAsTheSliceDoes(t *testing.T) {
	for _, shape := range [][2]int{{700, 3}, {40, 1500}, {3000, 1}} {
		n, p := shape[0], shape[1]
		rows := normals(1, n, p)
		held := engine.TimeInRows(rows, n, p)
		for name, m := range everyBudget(t, rows, n, p) {
			got, want := make([]float64, n*p), make([]float64, n*p)
			for i := range got {
				got[i] = m.At(i/p, i%p)
			}
			same := slices.Equal(got, rows)
			for _, count := range []int{1, 2, p} {
				count = min(count, p)
				m.CopySeries(got, p-count, count)
				held.CopySeries(want, p-count, count)
				same = same && slices.Equal(got[:count*n], want[:count*n])
				m.CopyRows(got, 5, min(count, n-5))
				same = same && slices.Equal(got[:min(count, n-5)*p], rows[5*p:][:min(count, n-5)*p])
			}
			if !same || m.Err() != nil {
				t.Errorf("%d × %d, %s: other values, or %v", n, p, name, m.Err())
			}
		}
	}
}

// outcome is all that a method can see of a matrix.
type outcome struct {
	Scaling  engine.Scaling
	Last     []float64
	Changes  []engine.Change
	Best     engine.Change
	Detected bool
}

func search(t *testing.T, m engine.Matrix, sum2 float64) (o outcome) {
	n, _ := m.Dims()
	w, scaling, err := load(t, m, 3, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	o.Scaling, o.Last = scaling, slices.Clone(w.Sums(n))
	score := &normScore{w: w, limits: engine.Limits{Sum2: sum2, Sum8: 1e7}, screened: true}
	family, _ := engine.Seeded(n, engine.Seeding{})
	o.Best, o.Detected, err = w.Scan(t.Context(), score)
	if err != nil {
		t.Fatal(err)
	}
	o.Changes, err = w.Narrowest(t.Context(), family, score, false)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func TestEveryBudgetGivesTheSameBits(t *testing.T) {
	for _, c := range []struct {
		n, p   int
		gapped bool
	}{{600, 1100, false}, {20000, 45, false}, {150, 300, true}, {1500, 7, true}} {
		n, p := c.n, c.p
		if testing.Short() && n*p > 700_000 {
			continue
		}
		rows := normals(2, n, p)
		addShift(rows, p, n/3, p-1, 3)
		addShift(rows, p, n-n/3, 0, 40/math.Sqrt(float64(n))) // needs a long interval
		for t := range n {
			rows[t*p+1], rows[t*p+2] = 7, math.Round(rows[t*p+2]/3)
			if c.gapped {
				rows[t*p+3], rows[t*p+4+t%3] = math.NaN(), math.NaN()
			}
		}
		sum2 := float64(p) + 9*math.Sqrt(float64(2*p)) + 30
		want := search(t, engine.TimeInRows(rows, n, p), sum2)
		if len(want.Changes) < 2 {
			t.Fatalf("%v: only %d changes to compare", c, len(want.Changes))
		}
		for name, m := range everyBudget(t, rows, n, p) {
			if got := search(t, m, sum2); !reflect.DeepEqual(got, want) {
				t.Errorf("%v, %s: changes %v, and in memory %v", c, name, got.Changes, want.Changes)
			}
		}
	}
}

func TestSeriesLongerThanTheBudgetHasTheSameScale(t *testing.T) {
	const n = 180_001
	kinds := []func(t int, x float64) float64{
		func(_ int, x float64) float64 { return 1e6 + x },
		func(_ int, x float64) float64 { return math.Round(x / 4) },
		func(t int, _ float64) float64 { return float64(t % 2) }, // the middle steps are −1 and 1
		func(t int, x float64) float64 { return []float64{x, x, math.NaN()}[t/20000%3] },
		func(t int, _ float64) float64 { return 0.1 * float64(t) },
		func(t int, x float64) float64 { return float64(t) + x/1000 }, // the steps share their leading bits
		func(t int, _ float64) float64 { return float64(t / 50000) },
		func(int, float64) float64 { return 3 },
		func(int, float64) float64 { return math.NaN() },
	}
	if testing.Short() {
		kinds = kinds[:2]
	}
	p := len(kinds)
	rows := normals(3, n, p)
	for i, x := range rows {
		rows[i] = kinds[i%p](i/p, x)
	}
	inMemory, want, err := load(t, engine.TimeInRows(rows, n, p), 1, nil)
	if err != nil {
		t.Fatal(err)
	}
	m := engine.BlocksTimeInRows(&table{values: rows, width: p}, n, p).Within(engine.Budget{Memory: engine.LeastMemory(n, p)})
	w, got, err := load(t, m, 1, nil)
	if err != nil || !reflect.DeepEqual(got, want) || !slices.Equal(w.Sums(n), inMemory.Sums(n)) {
		t.Errorf("got %v and %v, and in memory %v", got, err, want)
	}
}

// fussy suspects every split, and detects as normScore does.
type fussy struct{ *normScore }

func (fussy) Limits() (engine.Limits, bool) { return engine.Limits{}, true }

func TestFloodsStayWithinTheBudget(t *testing.T) {
	const n, p = 20000, 2
	rows := normals(4, n, p)
	addShift(rows, p, 9000, 0, 2)
	held := engine.TimeInRows(rows, n, p)
	run := func(m engine.Matrix, sum2 float64) ([]engine.Change, error) {
		w, _, _ := load(t, m, 1, nil)
		defer w.Close()
		family, _ := engine.Seeded(n, engine.Seeding{Growth: 8, Density: 1})
		return w.Narrowest(t.Context(), family, fussy{&normScore{w: w, limits: engine.Limits{Sum2: sum2, Sum8: math.Inf(1)}}}, false)
	}
	tight := held.Within(engine.Budget{Memory: engine.LeastMemory(n, p)})
	want, _ := run(held, 40)
	if got, err := run(tight, 40); err != nil || len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("a flood of suspects gave %v and %v, and in memory %v", got, err, want)
	}
	if _, err := run(tight, 1e-9); !errors.As(err, new(*engine.MemoryError)) {
		t.Errorf("a flood of changes gave %v", err)
	}
}

func TestBlocksFailCleanly(t *testing.T) {
	const n, p = 2000, 100
	rows := normals(5, n, p)
	least := engine.Budget{Memory: engine.LeastMemory(n, p)}
	try := func(ctx context.Context, reader *table, b engine.Budget) error {
		w, _ := engine.NewWorkspace(n, p, 2, nil)
		defer w.Close()
		_, err := w.Load(ctx, engine.BlocksTimeInRows(reader, n, p).Within(b), nil)
		return err
	}
	sound := &table{values: rows, width: p}
	if err := try(t.Context(), sound, least); err != nil {
		t.Fatal(err)
	}
	for failFrom := range sound.served.Load() {
		if err := try(t.Context(), &table{values: rows, width: p, failFrom: failFrom + 1}, least); err != errUnreadable {
			t.Errorf("failing from block %d: %v", failFrom, err)
		}
	}
	short, ok := errors.AsType[*engine.MemoryError](try(t.Context(), sound, engine.Budget{Memory: least.Memory - 1}))
	if !ok || short.Need != least.Memory {
		t.Errorf("a byte too few gave %v", short)
	}
	if err := try(t.Context(), sound, engine.Budget{Memory: least.Memory, ScratchDir: filepath.Join(t.TempDir(), "none")}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing folder gave %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := try(cancelled, sound, least); err != context.Canceled {
		t.Errorf("cancelling gave %v", err)
	}
	for _, bad := range []float64{math.Inf(-1), 1e300} {
		rows[1234*p+56] = bad
		got, ok := errors.AsType[*engine.DataError](try(t.Context(), sound, least))
		if !ok || got.Row != 1234 || got.Series != 56 {
			t.Errorf("%v gave %v", bad, got)
		}
	}
}
