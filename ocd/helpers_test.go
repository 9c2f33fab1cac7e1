package ocd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// never are thresholds at which no method declares a change.
func never(method Method) Statistics {
	return triple{math.Inf(1), math.Inf(1), math.Inf(1)}.only(methods[method].statistics).statistics()
}

// quick are options with cheap thresholds that noise in a few series does not reach.
func quick(method Method) Options {
	o := Options{Method: method, Theory: methods[method].theory != nil, Train: 60}
	if methods[method].hasWindow {
		o.Window = 30
	}
	if !o.Theory {
		o.Thresholds = triple{14, 50, 20}.only(o.watched()).statistics()
	}
	return o
}

// someOf returns its arguments, or only the first under -short.
func someOf[T any](cases ...T) []T {
	if testing.Short() {
		return cases[:1]
	}
	return cases
}

func mustNew(t testing.TB, p int, o Options) *Detector {
	t.Helper()
	d, err := NewDetector(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// feed returns the alarms that rows raise.
func feed(t testing.TB, d *Detector, rows ...[]float64) []*Alarm {
	t.Helper()
	var alarms []*Alarm
	for _, row := range rows {
		alarm, err := d.Update(row)
		if err != nil {
			t.Fatal(err)
		}
		if alarm != nil {
			alarms = append(alarms, alarm)
		}
	}
	return alarms
}

func gaussianRows(seed uint64, n, p int) [][]float64 {
	rng, rows := rand.New(rand.NewPCG(seed, 77)), make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, p)
		fill(rng, rows[i])
	}
	return rows
}

func fill(rng *rand.Rand, row []float64) {
	for j := range row {
		row[j] = rng.NormFloat64()
	}
}

// shift adds size to the given series of every row.
func shift(rows [][]float64, size float64, series ...int) {
	for _, row := range rows {
		for _, j := range series {
			row[j] += size
		}
	}
}

func agree(got, want triple, tolerance float64) bool {
	for k := range got {
		if !(math.Abs(got[k]-want[k]) <= tolerance*math.Abs(want[k])+1e-12) {
			return false
		}
	}
	return true
}
