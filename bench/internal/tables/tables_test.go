package tables

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/sim"
)

// normalStudy has two rows of N(10, 2²), and N(20, 2²), under each kind of cell.
func normalStudy() study {
	s := study{paper: "made-up", table: "1", paperRuns: 100, averages: []cell{{method: "mean", published: 15}}}
	for _, mean := range []float64{10, 20} {
		s.rows = append(s.rows, row{
			name: string(rune('a' + len(s.rows))), runs: 400,
			cells: []cell{
				{method: "mean", published: mean}, {method: "wrong", published: mean + 1.5},
				{method: "root", published: math.Sqrt(mean), root: true}, {method: "never", published: 0.002, event: 1}, {method: "left out"},
			},
			prepare: func(context.Context, Options) (func() (calibrate.Trial, error), error) {
				return func() (calibrate.Trial, error) {
					return func(_ context.Context, rng *rand.Rand, dst []float64) error {
						x := mean + 2*rng.NormFloat64()
						copy(dst, []float64{x, x, x, 0, math.NaN()})
						return nil
					}, nil
				}, nil
			},
		})
	}
	return s
}

func TestFiguresAndTheirErrors(t *testing.T) {
	done := 0.0
	figures, err := runStudies(t.Context(), []study{normalStudy()}, Options{Threads: 1, Progress: func(d float64) { done = d }})
	if err != nil || len(figures) != 9 || done != 1 {
		t.Fatalf("%d figures at progress %v, error %v", len(figures), done, err)
	}
	for i, want := range map[int]float64{0: 0.1, 2: 0.1 / (2 * math.Sqrt(10)), 3: 1.0 / 400, 8: 0.1 / math.Sqrt2} {
		f := figures[i]
		if math.Abs(f.StandardError/want-1) > 0.1 || math.Abs(f.paperError/f.StandardError-2) > 1e-9 {
			t.Errorf("%+v: want a standard error of %v, and twice that for the paper", f, want)
		}
	}
	for _, f := range figures {
		if f.Agrees() == (f.Method == "wrong") {
			t.Errorf("%+v is %v standard errors away", f, f.Distance())
		}
	}
	if again, _ := runStudies(t.Context(), []study{normalStudy()}, Options{Threads: 3}); !reflect.DeepEqual(again, figures) {
		t.Error("the figures depend on the threads")
	}
}

func TestARowClosesItsDetectors(t *testing.T) {
	open := 0
	columns := []column{plainColumn("counted", func() (finder, error) {
		open++
		return finder{close: func() { open-- }, find: func(context.Context, engine.Matrix) ([]int, error) { return []int{open}, nil }}, nil
	})}
	r := locatingRow("a", columns, []float64{0}, 0, func(*rand.Rand) sim.Spec { return sim.Spec{N: 4, P: 1} })
	figures, err := runStudies(t.Context(), []study{{rows: []row{r}}}, Options{Runs: 5, Threads: 3})
	if err != nil || figures[0].Measured != 3*3 || open != 0 {
		t.Errorf("%+v, %v, with %d left open", figures, err, open)
	}
}

func TestChoosingStudies(t *testing.T) {
	chosen, err := chooseStudies(studies(), Options{Paper: "ESAC", Table: "4", Quick: true})
	if err != nil || len(chosen) != 1 || chosen[0].table != "4" || len(chosen[0].rows) != 6 || chosen[0].averages != nil {
		t.Errorf("%d studies, error %v", len(chosen), err)
	}
	for _, opts := range []Options{{Paper: "none"}, {Paper: "esac", Table: "2"}, {Runs: 1}, {Runs: -1}} {
		if err := Run(t.Context(), opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}

// runRows runs the rows of one name in a study.
func runRows(t *testing.T, s study, name string, runs int) []Figure {
	s.rows, s.averages = slices.DeleteFunc(s.rows, func(r row) bool { return r.name != name }), nil
	figures, err := runStudies(t.Context(), []study{s}, Options{Runs: runs})
	if err != nil || len(figures) == 0 {
		t.Fatalf("%s: %d figures, error %v", name, len(figures), err)
	}
	return figures
}

func TestCheapRowsOfTheESACPaper(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	several := esacSeveralStudy()
	several.rows = slices.DeleteFunc(several.rows, func(r row) bool { return !r.cells[0].own })
	for _, f := range slices.Concat(
		runRows(t, esacSingleStudy(), "n=200 p=100 k=5", 200),
		runRows(t, esacMisspecifiedStudy(), "gradual sparse", 60),
		runRows(t, several, "n=100 p=100 dense J=2", 400),
	) {
		// Kaul's method is not run as the paper ran it: see docs/tables.md.
		if f.Method != "kaul" && !math.IsNaN(f.Published) && !f.Agrees() {
			t.Errorf("%+v is %.1f standard errors away", f, f.Distance())
		}
	}
}
