package report

import (
	"math"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
)

func TestOtherKindsAreNamedAndDrawn(t *testing.T) {
	const n = 200
	values := make([]float64, n)
	for row := range values {
		values[row] = 0.5 * float64(max(0, row-99))
	}
	result := hdcd.Result{N: n, P: 1, Noise: hdcd.NoiseAuto, Changes: []hdcd.Change{
		{Index: 50, Kind: hdcd.KindVariance, Series: []hdcd.Series{{Before: 1, After: 3, Shift: 2}}},
		{Index: 100, Kind: hdcd.KindSlope, Series: []hdcd.Series{{After: 0.5, Shift: 0.5}}},
	}}
	var table, rows strings.Builder
	if err := Table(&table, result); err != nil || !strings.Contains(table.String(), "50  variance") || !strings.Contains(table.String(), "100     slope") {
		t.Errorf("%v:\n%s", err, &table)
	}
	if err := CSV(&rows, result); err != nil || !strings.Contains(rows.String(), "series,kind\n") || !strings.HasSuffix(rows.String(), ",slope\n") {
		t.Errorf("%v:\n%s", err, &rows)
	}

	f := figure{result: result, events: eventsOf(result)}
	f.Matrix = engine.TimeInRows(values, n, 1)
	drawn := f.trace(0)
	for row, deviation := range map[int]float64{10: 1, 49: 1, 50: 3, 120: 3, 190: 3} {
		low, middle, high := drawn.band[0][row].mean(), drawn.expected[row].mean(), drawn.band[1][row].mean()
		if math.Abs(middle-values[row]) > 0.05 || math.Abs(high-middle-2*deviation) > 1e-9 || math.Abs(middle-low-2*deviation) > 1e-9 {
			t.Errorf("row %d is drawn at %v, from %v to %v", row, middle, low, high)
		}
	}
}
