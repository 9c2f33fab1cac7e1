package engine

import (
	"math"
	"slices"
	"testing"
)

func TestHeldSumsAreTheRowsOrNothing(t *testing.T) {
	const n, p = 3000, 50
	values := make([]float64, n*p)
	for i := range values {
		values[i] = math.Sin(float64(i))
	}
	data, _ := NewWorkspace(n, p, 1, nil)
	defer data.Close()
	load := func(m Matrix) (sums, counts []float64) {
		if _, err := data.Load(t.Context(), m, nil); err != nil {
			t.Fatal(err)
		}
		return data.Held()
	}
	m := TimeInRows(values, n, p)
	if sums, counts := load(m); len(sums) != (n+1)*p || !slices.Equal(sums[n*p:], data.Sums(n)) || counts != nil {
		t.Errorf("in memory there are %d sums and %d counts", len(sums), len(counts))
	}
	values[p] = math.NaN()
	if _, counts := load(m); len(counts) != (n+1)*p || !slices.Equal(counts[n*p:], data.Counts(n)) {
		t.Errorf("with a gap there are %d counts", len(counts))
	}
	if sums, counts := load(m.Within(Budget{Memory: LeastMemory(n, p), ScratchDir: t.TempDir()})); sums != nil || counts != nil {
		t.Errorf("in a file there are %d sums and %d counts", len(sums), len(counts))
	}
}
