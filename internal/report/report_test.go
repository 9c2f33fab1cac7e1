package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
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
			"  index        time  95% interval  score  series and shifts\n" +
			"      2  2024-04-20        1 to 3   31.2  pump -1.9\n": Table,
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

func picture(t *testing.T, format string, values []float64, r hdcd.Result) []byte {
	t.Helper()
	r.Scales = []float64{0, 1}
	data := Data{Matrix: engine.TimeInRows(values, 4, 2), Names: []string{"温度", hostile}, Time: func(int) string { return "" }}
	var out bytes.Buffer
	if err := Plot(&out, format, data, r); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestSVGHoldsNamesAsText(t *testing.T) {
	nan, huge := math.NaN(), math.MaxFloat64
	for _, values := range [][]float64{{1, 2, 1, 2, 1, 0, 1, 0}, {nan, nan, nan, 1, nan, nan, nan, 1}, {0, huge, 0, huge, 0, -huge, 0, -huge}, {0, 5e-324, 0, 0, 0, 0, 0, 0}} {
		svg := picture(t, "svg", values, example(hostile))
		var text strings.Builder
		for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
			token, err := decoder.Token()
			if err == io.EOF {
				break
			} else if err != nil {
				t.Fatal(err)
			}
			if chars, ok := token.(xml.CharData); ok {
				text.Write(chars)
			}
		}
		if !strings.Contains(text.String(), "</text><script>") || !strings.Contains(text.String(), "温度") {
			t.Errorf("%v: the names are not in the text", values)
		}
		if !bytes.Contains(svg, []byte("data:image/png")) || bytes.Contains(svg, []byte(",NaN")) {
			t.Errorf("%v: the picture is broken", values)
		}
		if testing.Short() {
			break
		}
	}
}

func TestHeatMapIsTheRightWayRound(t *testing.T) {
	if testing.Short() {
		t.Skip("draws a large picture")
	}
	// Only the second series moves: it starts high, so red is at the lower left.
	values := []float64{1, 9, 1, 0, 1, 0, 1, 0}
	drawn, err := png.Decode(bytes.NewReader(picture(t, "png", values, example("b"))))
	if err != nil {
		t.Fatal(err)
	}
	red := func(x, y int) bool {
		r, g, _, _ := drawn.At(x, y).RGBA()
		return r > 2*g
	}
	if !red(400, 450) || red(400, 150) || red(1100, 450) {
		t.Error("the red cell is misplaced")
	}
	if pdf := picture(t, "pdf", values, example("b")); !bytes.HasPrefix(pdf, []byte("%PDF")) {
		t.Error("not a PDF")
	}
}

func TestWideHeatMapShowsWhatMoved(t *testing.T) {
	r := hdcd.Result{P: 5000, Scales: slices.Repeat([]float64{1}, 5000), Changes: []hdcd.Change{
		{Series: []hdcd.Series{{Column: 4321, Shift: -1}, {Column: 77, Shift: 1}}},
		{Series: []hdcd.Series{{Column: 9, Shift: 5}, {Column: 77, Shift: 1}}},
	}}
	if rows := heatRows(r, 10); len(rows) != 5 || !slices.Equal(rows[:3], []int{77, 4321, 9}) {
		t.Errorf("rows = %v", rows)
	}
	if traced := mostAffected(r, 2); !slices.Equal(traced, []int{9, 4321}) {
		t.Errorf("traced = %v", traced)
	}
}
