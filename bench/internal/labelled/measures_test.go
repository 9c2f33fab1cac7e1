package labelled

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestMeasuresOfWorkedExamples(t *testing.T) {
	const events = `{"a": {"n": 400, "owners": ["x", "y"], "events": [[50, 60, ["y"]], [100, 110, ["x"]], [200, 210, ["x"]], [300, 310, []]]}}`
	onEvents := []Report{{46, 0}, {52, 1}, {105, 1}, {150, 0}, {206, 0}, {315, -1}, {316, 0}}
	for name, c := range map[string]struct {
		labels  string
		reports []Report
		want    []Measure
	}{
		"smd": {events, onEvents, []Measure{{"events", 3}, {"found", 2}, {"named", 1}, {"false", 2}, {"reports", 7}}},
		"tep": {events, onEvents, []Measure{{"events", 3}, {"found", 3}, {"false", 2}, {"reports", 7}}},
		// One report serves only one of the two changes beside it.
		"skab": {`{"a": {"n": 400, "labels": [[100, 120, 300]]}}`, []Report{{110, 0}, {331, 0}}, []Measure{{"f1", 2.0 / 5}}},
		// With row 0, precision is 2/3 and the recalls are 1 and 1/2.
		"tcpd": {`{"a": {"n": 100, "labels": [[50], [20]]}}`, []Report{{50, 0}, {90, 0}}, []Measure{
			{"f1", 12.0 / 17}, {"cover", (0.5*1 + 0.5*0.8 + 0.2*0.4 + 0.8*0.5) / 2},
		}},
	} {
		root := t.TempDir()
		if err := os.Mkdir(filepath.Join(root, name), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(filepath.Join(root, name, "labels.json"), []byte(c.labels), 0o644); err != nil {
			t.Fatal(err)
		}
		set := Sets[slices.IndexFunc(Sets, func(s Set) bool { return s.Name == name })]
		got, err := set.Score(t.Context(), root, func(context.Context, string) ([]Report, error) { return c.reports, nil })
		if err != nil || !slices.EqualFunc(got, c.want, func(a, b Measure) bool { return a.Name == b.Name && math.Abs(a.Value-b.Value) < 1e-12 }) {
			t.Errorf("%s: got %v, %v; want %v", name, got, err, c.want)
		}
	}
}
