package model

import (
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// The root package tests what is reported. These tests look at the model itself.

func simulate(t *testing.T, n, p int, noise string, seed uint64, changes ...sim.Change) sim.Data {
	t.Helper()
	parsed, err := sim.ParseNoise(noise)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: n, P: p, Noise: parsed, Changes: changes, Seed: seed}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func fit(t *testing.T, x engine.Matrix, opts Options) *Model {
	t.Helper()
	opts.Rate = 0.01
	m, err := Fit(t.Context(), x, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(m.Close)
	return m
}

// rework replaces each value of series j.
func rework(data sim.Data, j int, value func(row int, old float64) float64) {
	for row := range data.N {
		data.Values[row*data.P+j] = value(row, data.Values[row*data.P+j])
	}
}

// during is 1 in the rows from start to end−1, and otherwise 0.
func during(row, start, end int) float64 { return float64(count(start <= row && row < end)) }

func column(x engine.Matrix, j int) []float64 {
	n, _ := x.Dims()
	values := make([]float64, n)
	x.CopySeries(values, j, 1)
	return values
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
