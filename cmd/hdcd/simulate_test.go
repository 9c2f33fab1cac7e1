package main

import (
	"strings"
	"testing"
)

func TestSimulatedCountsSuitThePoissonModel(t *testing.T) {
	for _, noise := range []string{"poisson", "poisson:3e6 --start 2024-01-01"} {
		counts := succeed(t, "", "simulate -n 150 -p 10 --at 70 --size 6 --noise "+noise)
		changes := decodeResult(t, succeed(t, counts, "detect - --json --method sparse-likelihood --noise poisson")).Changes
		if len(changes) != 1 || changes[0].Index != 70 || strings.Contains(counts, ".") {
			t.Errorf("%s: got %+v from %.200s", noise, changes, counts)
		}
	}
}
