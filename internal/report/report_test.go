package report

import (
	"encoding/csv"
	"encoding/json"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
)

const hostile = "=1+\x1b[2J\u009b\u202e</text><script>"

func example(name string) hdcd.Result {
	return hdcd.Result{Method: "esac", Noise: hdcd.NoiseGaussian, N: 4, P: 2, Warnings: []string{}, Changes: []hdcd.Change{{
		Index: 2, Time: "2024-04-20", Kind: hdcd.KindMean, PValue: 2e-9, Score: 31.25, Interval: [2]int{0, 4}, Sparsity: 1, Confidence: [2]int{1, 3},
		Series: []hdcd.Series{{Name: name, Column: 1, Shift: -1.9, Before: 20.1, After: 18.2, Percent: -9.45}},
	}}}
}

func render(t *testing.T, write func(io.Writer, hdcd.Result) error, r hdcd.Result) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFormats(t *testing.T) {
	for want, write := range map[string]func(io.Writer, hdcd.Result) error{
		"1 change in 4 time points of 2 series (esac, noise gaussian)\n\n" +
			"  index        time  95% interval  score  before  after  shift  percent  series\n" +
			"      2  2024-04-20        1 to 3   31.2    20.1   18.2   -1.9   -9.45%  pump\n": Table,
		"index,time,score,interval_start,interval_end,sparsity,confidence_low,confidence_high,series\n" +
			"2,2024-04-20,31.25,0,4,1,1,3,pump:-1.9\n": CSV,
	} {
		if got := render(t, write, example("pump")); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
	want := `"changepoints":[{"index":2,"time":"2024-04-20","kind":"mean","p_value":2e-9,"score":31.25,"interval":[0,4],"sparsity":1,"confidence":[1,3],"series":[{"name":"pump","column":1,"shift":-1.9,"before":20.1,"after":18.2,"percent":-9.45}]`
	if got := render(t, JSON, example("pump")); !strings.Contains(got, want) {
		t.Errorf("got %s", got)
	}
}

func TestNamesStayText(t *testing.T) {
	r := example(hostile)
	r.Changes[0].Time = hostile
	for _, write := range []func(io.Writer, hdcd.Result) error{Table, CSV, JSON[hdcd.Result]} {
		if out := render(t, write, r); strings.ContainsAny(out, "\x1b\u009b\u202e") {
			t.Errorf("a control character in %q", out)
		}
	}
	var decoded hdcd.Result
	if err := json.Unmarshal([]byte(render(t, JSON, r)), &decoded); err != nil || !reflect.DeepEqual(decoded, r) {
		t.Errorf("JSON came back as %+v, %v", decoded, err)
	}
	records, err := csv.NewReader(strings.NewReader(render(t, CSV, r))).ReadAll()
	if err != nil || slices.ContainsFunc(records[1], func(field string) bool { return strings.HasPrefix(field, "=") }) {
		t.Errorf("a formula in %q, %v", records, err)
	}
	for text, want := range map[string]string{"-3": "-3", "-3+A1": "'-3+A1", " @x": "' @x", "-inf": "'-inf", "a=b": "a=b"} {
		if got := spreadsheetText(text); got != want {
			t.Errorf("%q became %q", text, got)
		}
	}
}
