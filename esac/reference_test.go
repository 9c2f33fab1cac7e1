package esac_test

import (
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/internal/reference"
)

type answers struct {
	Scales       []float64      `json:"scales"`
	Default      []plain.Change `json:"esac"`
	MidpointTest []plain.Change `json:"esac_midpoint_test"`
	Trim         []plain.Change `json:"esac_trim"`
	Greedy       []plain.Change `json:"esac_greedy"`
	Alpha2K2     []plain.Change `json:"esac_alpha2_k2"`
	Single       *plain.Change  `json:"esac_single"`
	Test         *bool          `json:"esac_test"`
}

func TestAnswersOfHDCD(t *testing.T) {
	for name, want := range reference.Answers[answers](t, reference.Path("offline", "answers.json")) {
		if want.Scales != nil {
			t.Run(name, func(t *testing.T) { checkAnswers(t, reference.Path("offline", name), want) })
		}
	}
}

func TestArrayCGH(t *testing.T) {
	want := reference.Answers[answers](t, reference.PublicPath(t, "acgh.answers.json"))["acgh.csv"]
	if len(want.Default) != 641 {
		t.Fatalf("the answers list %d changes", len(want.Default))
	}
	checkAnswers(t, reference.PublicPath(t, "acgh.csv"), want)
}

func checkAnswers(t *testing.T, path string, want answers) {
	m := engine.TimeInRows(reference.Rows(t, path))
	variants := []struct {
		opts esac.Options
		want []plain.Change
	}{
		{esac.Options{}, want.Default},
		{esac.Options{MidpointTest: true}, want.MidpointTest},
		{esac.Options{Trim: true}, want.Trim},
		{esac.Options{Search: engine.Greedy}, want.Greedy},
		{esac.Options{Seeding: engine.Seeding{Growth: 2, Density: 2}}, want.Alpha2K2},
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		for _, v := range variants {
			if v.want == nil {
				continue
			}
			got := detect(t, m, v.opts)
			compareChanges(t, v.opts, got.Changes, v.want, 1e-7)
			for j, scale := range want.Scales {
				if math.Abs(got.Scaling.Scales[j]/scale-1) > 1e-9 {
					t.Fatalf("scale %d is %v, want %v", j, got.Scaling.Scales[j], scale)
				}
			}
		}
		if want.Single != nil {
			got, err := esac.Locate(t.Context(), m, esac.Options{})
			if err != nil || got.Changes[0].Index != want.Single.Index || got.Changes[0].Sparsity != want.Single.Sparsity {
				t.Errorf("Locate gave %+v, %v; want %+v", got.Changes, err, want.Single)
			}
		}
		if want.Test != nil {
			if got, err := esac.Test(t.Context(), m, esac.Options{}); err != nil || got != *want.Test {
				t.Errorf("Test gave %v, %v", got, err)
			}
		}
	})
}

func detect(t testing.TB, m engine.Matrix, opts esac.Options) esac.Result {
	t.Helper()
	result, err := esac.Detect(t.Context(), m, opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func compareChanges(t *testing.T, opts esac.Options, got []esac.Change, want []plain.Change, tolerance float64) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		g, w := got[i], want[i]
		same := g.Index == w.Index && g.Interval == engine.Interval{Start: w.Start, End: w.End} && g.Sparsity == w.Sparsity
		if !same || !(math.Abs(g.Score-w.Score) <= tolerance*max(1, math.Abs(w.Score))) {
			g.Series = nil
			t.Fatalf("%+v: change %d is %+v, want %+v", opts, i, g, w)
		}
	}
	if len(got) != len(want) {
		t.Fatalf("%+v: %d changes, want %d", opts, len(got), len(want))
	}
}
