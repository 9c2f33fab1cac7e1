package engine_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
)

// normals returns n rows of p values that float32 holds exactly.
func normals(seed uint64, n, p int) []float64 {
	rng := rand.New(rand.NewPCG(seed, 7))
	values := make([]float64, n*p)
	for i := range values {
		values[i] = float64(float32(rng.NormFloat64()))
	}
	return values
}

func load(t *testing.T, m engine.Matrix, threads int, scales []float64) (*engine.Workspace, engine.Scaling, error) {
	t.Helper()
	n, p := m.Dims()
	w, err := engine.NewWorkspace(n, p, threads, nil)
	if err != nil {
		t.Fatal(err)
	}
	scaling, err := w.Load(t.Context(), m, scales)
	return w, scaling, err
}

// opaque hides a gonum matrix's storage.
type opaque struct{ mat.Matrix }

func everyView(rows []float64, n, p int) map[string]engine.Matrix {
	columns := mat.DenseCopyOf(mat.NewDense(n, p, rows).T())
	narrow := func(x []float64) (y []float32) {
		for _, value := range x {
			y = append(y, float32(value))
		}
		return y
	}
	window := mat.NewDense(n+2, p+3, nil).Slice(1, n+1, 2, p+2).(*mat.Dense)
	window.Copy(columns.T())
	return map[string]engine.Matrix{
		"rows":               engine.TimeInRows(rows, n, p),
		"columns":            engine.TimeInColumns(columns.RawMatrix().Data, n, p),
		"float32 rows":       engine.TimeInRows(narrow(rows), n, p),
		"float32 columns":    engine.TimeInColumns(narrow(columns.RawMatrix().Data), n, p),
		"gonum window":       engine.GonumTimeInRows(window),
		"gonum columns":      engine.GonumTimeInColumns(columns),
		"gonum transposed":   engine.GonumTimeInColumns(window.T()),
		"any gonum, rows":    engine.GonumTimeInRows(opaque{window}),
		"any gonum, columns": engine.GonumTimeInColumns(opaque{columns}),
	}
}

func TestEveryViewLoadsAlike(t *testing.T) {
	for _, shape := range [][2]int{{3, 1}, {9, 2}, {70, 67}, {701, 75}, {33000, 1}} {
		n, p := shape[0], shape[1]
		rows := normals(1, n, p)
		original := slices.Clone(rows)
		columns := mat.DenseCopyOf(mat.NewDense(n, p, rows).T()).RawMatrix().Data
		want, wantScaling, _ := load(t, engine.TimeInRows(rows, n, p), 1, nil)
		for j, scale := range wantScaling.Scales {
			if formula := plain.Scale(columns[j*n:][:n]); math.Abs(scale/formula-1) > 1e-14 {
				t.Fatalf("%v: scale %d is %v, want %v", shape, j, scale, formula)
			}
		}
		kerneltest.EachSet(t, func(t *testing.T) {
			for name, m := range everyView(rows, n, p) {
				w, scaling, err := load(t, m, 3, nil)
				if err != nil || !slices.Equal(scaling.Scales, wantScaling.Scales) || !slices.Equal(w.Sums(n), want.Sums(n)) || !slices.Equal(w.Sums(n/2), want.Sums(n/2)) {
					t.Errorf("%v as %s differs: %v", shape, name, err)
				}
				copied := make([]float64, n*p)
				if m.CopyRows(copied, 1, n-1); !slices.Equal(copied[:(n-1)*p], rows[p:]) {
					t.Errorf("%v as %s: CopyRows differs", shape, name)
				}
				if m.CopySeries(copied, p/2, p-p/2); !slices.Equal(copied[:(p-p/2)*n], columns[p/2*n:]) {
					t.Errorf("%v as %s: CopySeries differs", shape, name)
				}
			}
		})
		if !slices.Equal(rows, original) {
			t.Errorf("%v: the caller's data was modified", shape)
		}
	}
}

func TestCusumsCompareTheObservedMeans(t *testing.T) {
	const n, p = 30, 11
	for _, gaps := range []bool{false, true} {
		rows := normals(2, n, p)
		for i := 0; gaps && i < n*p; i += 1 + i%3 {
			rows[i] = math.NaN()
		}
		w, scaling, err := load(t, engine.TimeInRows(rows, n, p), 1, nil)
		if err != nil || w.Gapped() != gaps {
			t.Fatal(err, w.Gapped())
		}
		mean := func(j, from, to int) (mean, count float64) {
			for row := from; row < to; row++ {
				if x := rows[row*p+j]; !math.IsNaN(x) {
					mean, count = mean+x/scaling.Scales[j], count+1
				}
			}
			return mean / count, count
		}
		cusums := make([]float64, p)
		for split := 5; split < 25; split++ {
			informative := w.Cusums(cusums, engine.Interval{Start: 4, End: 25}, split)
			for j, got := range cusums {
				before, left := mean(j, 4, split)
				after, right := mean(j, split, 25)
				want := 0.0
				if left*right > 0 {
					want, informative = (after-before)/math.Sqrt(1/left+1/right), informative-1
				}
				if !(math.Abs(got-want) < 1e-12) {
					t.Fatalf("gaps %v, split %d, series %d: %v, want %v", gaps, split, j, got, want)
				}
			}
			if informative != 0 {
				t.Fatalf("gaps %v, split %d: the count is out by %d", gaps, split, informative)
			}
		}
	}
}

func TestBadValueIsNamed(t *testing.T) {
	const n, p = 50, 9
	for _, c := range []struct {
		value float64
		want  error
	}{
		{math.Inf(1), engine.ErrInfinite}, {math.Inf(-1), engine.ErrInfinite},
		{9.97e36, engine.ErrRange}, {-math.MaxFloat64, engine.ErrRange},
	} {
		for _, row := range []int{0, n / 2, n - 1} {
			for _, scales := range [][]float64{nil, slices.Repeat([]float64{1}, p)} {
				rows := normals(3, n, p)
				rows[row*p+7], rows[3*p+7] = c.value, math.NaN()
				_, _, err := load(t, engine.TimeInRows(rows, n, p), 1, scales)
				var place *engine.DataError
				if !errors.Is(err, c.want) || !errors.As(err, &place) || place.Row != row || place.Series != 7 {
					t.Errorf("%v in row %d: %v", c.value, row, err)
				}
			}
		}
	}
}

func TestFallbackScales(t *testing.T) {
	const n = 101
	for name, c := range map[string]struct {
		value func(t int) float64
		want  float64
	}{
		"constant":       {func(int) float64 { return 0.1 }, 0},
		"rounding alone": {func(t int) float64 { return 0.3 + float64(t%2)*6e-17 }, 0},
		"step":           {func(t int) float64 { return float64(t / 60 * 8) }, 0.25},
		"rare flicker":   {func(t int) float64 { return float64(t % 50 / 49) }, 1 / math.Sqrt(12)},
		"common flicker": {func(t int) float64 { return float64(t % 5 / 4) }, math.Sqrt(0.2)},
		"straight line":  {func(t int) float64 { return 0.1 * float64(t) }, 0.1},
		"tiny units":     {func(t int) float64 { return float64(t%5/4) * 1e-200 }, math.Sqrt(0.2) * 1e-200},
	} {
		series := make([]float64, n)
		for t := range series {
			series[t] = c.value(t)
		}
		_, scaling, err := load(t, engine.TimeInRows(series, n, 1), 1, nil)
		if err != nil || math.Abs(scaling.Scales[0]-c.want) > 1e-12*c.want || len(scaling.Fallback)+len(scaling.Skipped) != 1 {
			t.Errorf("%s: %+v and %v, want the scale %v", name, scaling, err, c.want)
		}
	}
}

func TestNilGonumMatrixIsAnError(t *testing.T) {
	var dense *mat.Dense
	for i, a := range []mat.Matrix{nil, dense, dense.T(), (*mat.VecDense)(nil), (*mat.Transpose)(nil)} {
		for _, m := range []engine.Matrix{engine.GonumTimeInRows(a), engine.GonumTimeInColumns(a)} {
			if !errors.Is(m.Err(), engine.ErrShape) {
				t.Errorf("matrix %d gave %v", i, m.Err())
			}
		}
	}
}
