package calibrate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

func TestASourceDrawsWhatTheStandardOneDoes(t *testing.T) {
	const p = 7
	for seed, noise := range []sim.Noise{sim.Gaussian{}, threshold.ScaledNoise{N: 30}, sim.StudentT{DF: 3}} {
		source := new(Source)
		source.seed(uint64(seed), 99)
		source.rng = rand.New(source)
		standard := rand.New(rand.NewPCG(uint64(seed), 99))
		for _, rows := range []int{0, 1, 2, 30_000} {
			got, want := make([]float64, rows*p), make([]float64, rows*p)
			source.Fill(noise, got, p)
			noise.Fill(want, p, standard)
			if !slices.Equal(got, want) || source.Uint64() != standard.Uint64() {
				t.Fatalf("%v differs in %d rows", noise, rows)
			}
		}
	}
}

func BenchmarkNormals(b *testing.B) {
	source, dst := new(Source), make([]float64, 1<<14)
	source.rng = rand.New(source)
	b.Run("source", func(b *testing.B) {
		for b.Loop() {
			source.normals(dst)
		}
	})
	b.Run("standard", func(b *testing.B) {
		for rng := rand.New(new(rand.PCG)); b.Loop(); {
			sim.Gaussian{}.Fill(dst, 1, rng)
		}
	})
}
