package inspect

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/reference"
)

type answers struct {
	Single    *Change  `json:"inspect_single"`
	Split     *Change  `json:"inspect_single_split"`
	Nuclear   *Change  `json:"inspect_single_nuclear"`
	Missing   *Change  `json:"inspect_single_missing"`
	Binary    []Change `json:"inspect_binary_threshold_10"`
	Narrowest []Change `json:"inspect_narrowest"`
}

func TestAnswersOfTheRPackages(t *testing.T) {
	for name, want := range reference.Answers[answers](t, reference.Path("offline", "answers.json")) {
		m := engine.TimeInRows(reference.Rows(t, reference.Path("offline", name)))
		t.Run(name, func(t *testing.T) {
			kerneltest.EachSet(t, func(t *testing.T) {
				single := func(want *Change, opts Options, tolerance float64) {
					if want != nil && !(opts.NuclearNorm && testing.Short()) {
						compare(t, must(t)(Locate(t.Context(), m, opts)).Changes, []Change{*want}, tolerance)
					}
				}
				single(want.Single, Options{}, 1e-4)
				single(want.Missing, Options{}, 1e-4)
				single(want.Split, Options{SampleSplit: true}, 1e-4)
				single(want.Nuclear, Options{NuclearNorm: true}, 1e-2)
				if want.Binary != nil {
					compare(t, must(t)(Detect(t.Context(), m, Options{Threshold: 10})).Changes, want.Binary, 1e-4)
					compare(t, must(t)(Detect(t.Context(), m, Options{Search: engine.Narrowest})).Changes, want.Narrowest, 1e-4)
				}
			})
		})
	}
}

// must fails the test on an error or on an iteration that did not converge.
func must(t testing.TB) func(Result, error) Result {
	return func(result Result, err error) Result {
		t.Helper()
		if err != nil || result.Unconverged {
			t.Fatalf("error %v, unconverged %v", err, result.Unconverged)
		}
		return result
	}
}

// compare checks the directions and intervals too, where want has them.
func compare(t *testing.T, got, want []Change, tolerance float64) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		g, w := got[i], want[i]
		if g.Index != w.Index || !(math.Abs(g.Score-w.Score) <= tolerance*max(1, w.Score)) || w.Interval.End > 0 && g.Interval != w.Interval {
			t.Fatalf("change %d is at %d in %v with score %v, want %d in %v with %v", i, g.Index, g.Interval, g.Score, w.Index, w.Interval, w.Score)
		}
		if w.Direction != nil && !(floats.Distance(g.Direction, w.Direction, math.Inf(1)) <= tolerance) {
			t.Fatalf("change %d has the direction %.5f, want %.5f", i, g.Direction, w.Direction)
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%d changes, want %d", len(got), len(want))
	}
}
