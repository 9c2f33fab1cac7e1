package hdcd_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// slide returns the rows of all that a window reports of some data.
func slide(t testing.TB, data sim.Data, n int, opts hdcd.WindowOptions) (changes, bursts []int) {
	w, err := hdcd.NewWindow(n, data.P, opts)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	for row := range slices.Chunk(data.Values, data.P) {
		newChanges, newBursts, err := w.Push(t.Context(), row)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range newChanges {
			changes = append(changes, c.Index)
			if opts.Times != nil && c.Time != opts.Times(c.Index) || c.Index < c.Confidence[0] || c.Index > c.Confidence[1] {
				t.Errorf("the rows of %+v are not the stream's", c)
			}
		}
		for _, b := range newBursts {
			bursts = append(bursts, b.Start)
		}
	}
	return changes, bursts
}

func TestAWindowReportsEachEventOnce(t *testing.T) {
	for _, c := range []struct {
		size float64
		near int
	}{{12, 1}, {3.5, 30}} {
		ratetest.AtMost(t, 0.1, 12, func(seed uint64) error {
			data := simulated(t, 1000, 6, "ar:0.5", seed, sim.Change{Index: 100, Sparsity: 2, Size: c.size}, sim.Change{Index: 400, Sparsity: 6, Size: c.size},
				sim.Change{Index: 500, Sparsity: 1, Size: c.size}, sim.Change{Index: 800, Sparsity: 1, Size: 40, Duration: 3})
			changes, bursts := slide(t, data, 240, hdcd.WindowOptions{Every: 8, Options: hdcd.Options{Times: strconv.Itoa}})
			slices.Sort(changes)
			if !slices.EqualFunc(changes, []int{100, 400, 500}, func(a, b int) bool { return max(a-b, b-a) <= c.near }) || !slices.Equal(bursts, []int{800}) {
				return fmt.Errorf("of size %v: changes %v, bursts %v", c.size, changes, bursts)
			}
			return nil
		})
	}
}

func TestAWindowIsQuietOnAutocorrelatedNoise(t *testing.T) {
	ratetest.AtMost(t, 0.1, 20, func(seed uint64) error {
		if changes, bursts := slide(t, simulated(t, 800, 8, "ar:0.7", seed), 200, hdcd.WindowOptions{Every: 10}); changes != nil || bursts != nil {
			return fmt.Errorf("changes %v, bursts %v", changes, bursts)
		}
		return nil
	})
}

func TestAWindowRefusesWhatItCannotTake(t *testing.T) {
	for _, opts := range []hdcd.WindowOptions{{Every: -1}, {Settle: 90}, {Options: hdcd.Options{Single: true}}, {Options: hdcd.Options{Threads: -1}}} {
		if _, err := hdcd.NewWindow(100, 2, opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
	w, _ := hdcd.NewWindow(100, 2, hdcd.WindowOptions{})
	for want, row := range map[error][]float64{engine.ErrShape: {1}, engine.ErrInfinite: {1, math.Inf(1)}} {
		if _, _, err := w.Push(t.Context(), row); !errors.Is(err, want) {
			t.Errorf("%v gave %v", row, err)
		}
	}
	var found []int
	for row := range slices.Chunk(simulated(t, 100, 2, "gaussian", 1, sim.Change{Index: 40, Sparsity: 1, Size: 30}).Values, 2) {
		changes, _, _ := w.Push(t.Context(), row)
		found = append(found, hdcd.Result{Changes: changes}.Indices()...)
	}
	if _, _, err := new(hdcd.Window).Push(t.Context(), nil); err == nil || !slices.Equal(found, []int{40}) {
		t.Errorf("after the refused rows it found %v, and a window that was not made gave %v", found, err)
	}
}

func BenchmarkWindow(b *testing.B) {
	const n, p = 500, 50
	data := simulated(b, 20*n, p, "ar:0.6", 1)
	w, _ := hdcd.NewWindow(n, p, hdcd.WindowOptions{Options: hdcd.Options{Threads: 1}})
	row := 0
	push := func() {
		if _, _, err := w.Push(b.Context(), data.Values[row%data.N*p:][:p]); err != nil {
			b.Fatal(err)
		}
		row++
	}
	for range n {
		push()
	}
	b.ReportAllocs()
	for b.Loop() {
		push()
	}
}
