package rivals

import (
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/reference"
)

// testdata/answers.json holds what hdbinseg and HDCD returned for the inputs in
// testdata/reference/offline. docs/rivals.md gives the settings.
type answers map[string]struct {
	Threshold         float64
	Index, Start, End []int
	Score             []float64
}

func eachAnswer(t *testing.T, test func(t *testing.T, x engine.Matrix, want answers)) {
	for name, want := range reference.Answers[answers](t, "testdata/answers.json") {
		t.Run(name, func(t *testing.T) {
			test(t, engine.TimeInRows(reference.Rows(t, reference.Path("offline", name))), want)
		})
	}
}

func agree(got Change, index int, score float64) bool {
	return got.Index == index && math.Abs(got.Score-score) <= 1e-9*score
}

func TestDoubleCUSUMAgreesWithHdbinseg(t *testing.T) {
	eachAnswer(t, func(t *testing.T, x engine.Matrix, all answers) {
		for key, search := range map[string]engine.Search{"double_cusum": engine.Binary, "double_cusum_single": Single} {
			want := all[key]
			got := detect(t, DoubleCUSUM, x, Options{Search: search, Thresholds: []float64{want.Threshold}})
			same := len(got) == len(want.Index)
			for i := 0; same && i < len(got); i++ {
				same = agree(got[i], want.Index[i], want.Score[i])
			}
			if !same {
				t.Errorf("%s: changes %v, want %v", key, got, want)
			}
		}
	})
}

// hdbinseg also wants the score to be positive at every split within the trim of a
// change. A change must be in its answer exactly when that holds.
func TestSBSAgreesWithHdbinseg(t *testing.T) {
	eachAnswer(t, func(t *testing.T, x engine.Matrix, all answers) {
		if n, _ := x.Dims(); n < 20 {
			t.Skip("hdbinseg's trim is wider than ours here, and leaves it no split")
		}
		for key, search := range map[string]engine.Search{"sbs": engine.Binary, "sbs_single": Single} {
			want := all[key]
			d := detectorFor(SBS, x, Options{Search: search, Thresholds: []float64{want.Threshold}})
			got := must(d.Detect(t.Context(), x)).Changes
			broad := slices.DeleteFunc(slices.Clone(got), func(c Change) bool {
				for v := c.Index - d.trim; v <= c.Index+d.trim; v++ {
					if _, positive := d.Best(0, c.Interval, v, v); !positive {
						return true
					}
				}
				return false
			})
			if search == Single && len(broad) == 0 && (len(want.Score) == 0 || want.Score[0] < got[0].Score) {
				continue // hdbinseg went on to a lower peak
			}
			same := len(broad) == len(want.Index)
			for i := 0; same && i < len(broad); i++ {
				same = agree(broad[i], want.Index[i], want.Score[i])
			}
			if !same {
				t.Errorf("%s: changes %v, of which %v are broad; want %v", key, got, indices(broad), want)
			}
		}
	})
}

// HDCD's Berk–Jones test depends on the order of the series, so both sides have it off.
func TestPilliatAgreesWithHDCD(t *testing.T) {
	eachAnswer(t, func(t *testing.T, x engine.Matrix, all answers) {
		for key, everySplit := range map[string]bool{"pilliat": false, "pilliat_every_split": true} {
			want := all[key]
			got := detect(t, Pilliat, x, Options{EverySplit: everySplit, Thresholds: []float64{4, 4, 1e9}})
			if !slices.Equal(indices(got), want.Index) {
				t.Errorf("%s: changes %v, want %v", key, got, want)
				continue
			}
			for i, change := range got {
				if change.Interval != (engine.Interval{Start: want.Start[i], End: want.End[i]}) {
					t.Errorf("%s: changes %v, want %v", key, got, want)
				}
			}
		}
	})
}

// The counts are those that HDCD prints when asked to trace its work.
func TestBerkJonesCountsAgreeWithHDCD(t *testing.T) {
	for _, c := range []struct {
		n, p int
		most []int
	}{{20, 8, []int{7, 3, 2, 1}}, {120, 33, []int{21, 9, 3, 1, 1}}, {100, 100, []int{50, 15, 5, 2, 1}}, {200, 1000, []int{380, 78, 13, 3, 1, 1}}} {
		var most []int
		for _, row := range newExceedances(c.n, c.p) {
			most = append(most, slices.IndexFunc(row, func(rarity float64) bool { return rarity > pilliatThresholds(c.n)[2] })-1)
		}
		if !slices.Equal(most, c.most) {
			t.Errorf("n = %d, p = %d: noise may have %v series above 1, 2, …; want %v", c.n, c.p, most, c.most)
		}
	}
}
