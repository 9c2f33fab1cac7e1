package report

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"image/png"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
)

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

// drawn plots n rows of p series, named s0, s1 and so on, with a scale of 1.
func drawn(t *testing.T, format string, r hdcd.Result, value func(row, series int) float64) []byte {
	t.Helper()
	data, values := Data{Time: func(int) string { return "" }}, make([]float64, r.N*r.P)
	for i := range values {
		values[i] = value(i/r.P, i%r.P)
	}
	for j := range r.P {
		data.Names, r.Scales = append(data.Names, fmt.Sprint("s", j)), append(r.Scales, 1)
	}
	data.Matrix = engine.TimeInRows(values, r.N, r.P)
	var out bytes.Buffer
	if err := Plot(&out, format, data, r); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestTheBandBesideANameIsThatSeries(t *testing.T) {
	counts := []int{2, 45, mostLabelled, mostLabelled + 1, 3000}
	if testing.Short() {
		counts = counts[1:2]
	}
	for _, p := range counts {
		// One series rises in the last rows, and the others that are named fall.
		r := hdcd.Result{N: 10, P: p, Changes: []hdcd.Change{{Index: 7}}}
		for j := p - 1; j >= 0; j -= 2 {
			r.Changes[0].Series = append(r.Changes[0].Series, hdcd.Series{Column: j, Shift: -5})
		}
		rising := r.Changes[0].Series[min(p/2-1, 7)].Column
		value := func(row, j int) float64 {
			if j == rising {
				return 5 * float64(row/7)
			}
			return -5 * float64(row/7*((p-j)%2))
		}
		picture, err := png.Decode(bytes.NewReader(drawn(t, "png", r, value)))
		if err != nil {
			t.Fatal(err)
		}
		labels := regexp.MustCompile(`y="([\d.]+)" font-size="[\d.]+" text-anchor="end">s(\d+)<`).FindAllSubmatch(drawn(t, "svg", r, value), -1)
		if want := map[bool]int{true: p, false: labelledOfMany}[p <= mostLabelled]; len(labels) != want {
			t.Errorf("of %d series %d are labelled, not %d", p, len(labels), want)
		}
		above := 0.0
		for _, label := range labels {
			baseline, _ := strconv.ParseFloat(string(label[1]), 64)
			red, green, _, _ := picture.At(1200, int(2*baseline-smallerSize/2)).RGBA()
			if isRed := red > 2*green; isRed != (string(label[2]) == strconv.Itoa(rising)) || baseline-above < smallerSize {
				t.Errorf("of %d series, s%s is at %v, below one at %v, and red is %t", p, label[2], baseline, above, isRed)
			}
			above = baseline
		}
		if height := picture.Bounds().Dy(); height > 2400 {
			t.Errorf("%d series take %d pixels", p, height)
		}
	}
}

func TestWideHeatMapShowsWhatMoved(t *testing.T) {
	r := hdcd.Result{P: 5000, Scales: slices.Repeat([]float64{1}, 5000), Changes: []hdcd.Change{
		{Index: 1, Series: []hdcd.Series{{Column: 4321, Shift: -1}, {Column: 77, Shift: 1}}},
		{Index: 2, Series: []hdcd.Series{{Column: 9, Shift: 5}, {Column: 77, Shift: 1}}},
	}, Bursts: []hdcd.Burst{{Start: 3, PValue: 0.01, Series: []hdcd.Series{{Column: 0, Shift: 50}}}}}
	named := namedSeries(r)
	if !slices.Equal(named, []int{9, 4321, 0, 77}) {
		t.Errorf("named = %v", named)
	}
	blocks := heatBlocks(r, named)
	if len(blocks) != 2 || !slices.Equal(blocks[0].series, []int{77, 4321, 9, 0}) || blocks[1].caption[0] != "150 of 4996" {
		t.Fatalf("blocks = %v", blocks)
	}
	if others := blocks[1].series; others[0] != 1 || others[149] < 4900 {
		t.Errorf("the others are %v", others)
	}
}

func TestATraceShowsItsBurstAndNotItsOutlier(t *testing.T) {
	const n = 60_000
	values := make([]float64, n)
	for row := range values {
		values[row] = float64(row%2 + 10*(row/30_000))
	}
	values[100], values[50_000], values[50_001] = -1e4, 60, 60
	named := []hdcd.Series{{}}
	r := hdcd.Result{N: n, P: 1, Changes: []hdcd.Change{{Index: 30_000, Series: named}}, Bursts: []hdcd.Burst{{Start: 50_000, End: 50_002, Series: named}}}
	trace := figure{Data: Data{Matrix: engine.TimeInRows(values, n, 1)}, result: r, events: eventsOf(r)}.trace(0)
	if trace.high < 60 || trace.low < -50 || math.Abs(trace.expected[1000].mean()-10.5) > 1e-3 {
		t.Errorf("the axis is from %v to %v, and %v was expected", trace.low, trace.high, trace.expected[1000].mean())
	}
	svg := string(drawn(t, "svg", r, func(row, _ int) float64 { return values[row] }))
	if !strings.Contains(svg, "1 change and 1 burst") || !strings.Contains(svg, `height="46.00" fill="#fcde96"`) {
		t.Error("the burst is not marked")
	}
}
