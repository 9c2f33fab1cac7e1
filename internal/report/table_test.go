package report

import (
	"maps"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
)

func TestTableShowsChangesBurstsAndTraits(t *testing.T) {
	r := example("pump")
	r.Noise, r.N = hdcd.NoiseAuto, 300
	r.Changes[0].Series = append(r.Changes[0].Series, hdcd.Series{Name: "débit", Column: 2, Before: -0.001, After: 2.5, Shift: 2.501}, hdcd.Series{Name: "c", Column: 3}, hdcd.Series{})
	queue := []hdcd.Series{{Name: "queue", Before: 100, After: 250, Shift: 150, Percent: 150}}
	r.Bursts = []hdcd.Burst{{Start: 0, End: 2, PValue: 0.0042, Series: queue}, {Start: 299, End: 300, Open: true, Series: queue}}
	r.Model = []hdcd.SeriesModel{{Traits: []string{"counter", "season"}, Periods: []float64{24, 168}}, {Traits: []string{"season"}, Periods: []float64{24}}}
	const want = `1 change and 2 bursts in 300 time points of 2 series (esac, noise auto)
Series: 2 season (24 and 168 rows), 1 counter

  index        time       95% interval  p-value  before  after  shift  percent  series
      0                  burst, 2 rows    0.004     100    250   +150    +150%  queue
      2  2024-04-20             1 to 3    2e-09    20.1   18.2   -1.9   -9.45%  pump
                                                   0.00   2.50   +2.5           débit
                                                      0      0     +0           c, and 1 more
    299              open burst, 1 row   <1e-99     100    250   +150    +150%  queue
`
	if got := render(t, Table, r); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestTableOfManyLeadsWithTheStrongest(t *testing.T) {
	r := hdcd.Result{Noise: hdcd.NoiseAuto, Bursts: []hdcd.Burst{{Start: 105, End: 107, PValue: 1e-20}}}
	for i, p := range []float64{1e-3, 1e-3, 1e-9, 1e-3, 1e-30, 1e-3, 1e-3, 1e-5, 1e-3, 1e-4} {
		r.Changes = append(r.Changes, hdcd.Change{Index: 100 + 10*i, PValue: p})
	}
	var firstWords []string
	for line := range strings.Lines(render(t, Table, r)) {
		firstWords = append(firstWords, firstOf(strings.Fields(line), 1)...)
	}
	if got := strings.Join(firstWords, " "); got != "10 The index 140 105 120 170 190 All index 100 105 110 120 130 140 150 160 170 180 190" {
		t.Errorf("the lines start with %s", got)
	}
}

func TestLevelsShowTheirDifference(t *testing.T) {
	for want, s := range map[string]hdcd.Series{
		"248210 2.48":   {Before: 248210, After: 2.48, Percent: -100},
		"293.15 293.40": {Before: 293.15, After: 293.4}, "120000 130500": {Before: 120000.4, After: 130500}, "1e-07 2.5e-07": {Before: 1e-7, After: 2.5e-7},
		"1.0000000001e+12 1.0000000003e+12": {Before: 1e12 + 100, After: 1e12 + 300}, "-1e+308 1e+308": {Before: -1e308, After: 1e308},
	} {
		if before, after := levels(s); before+" "+after != want {
			t.Errorf("got %s %s, want %s", before, after, want)
		}
	}
}

func TestShortenedNamesStayApart(t *testing.T) {
	pod := func(name string) string {
		return `http_latency_seconds{job="shop", pod="` + name + `", region="eu-west", service="checkout"}`
	}
	got := shortenApart(map[int]string{0: pod("a"), 1: pod("b"), 2: "short", 3: "twin", 4: "twin"}, 40)
	want := map[int]string{
		0: `http_latency_…", pod="a", r…="checkout"}`, 1: `http_latency_…", pod="b", r…="checkout"}`, 2: "short", 3: "twin (column 3)", 4: "twin (column 4)",
	}
	if !maps.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
