package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"

	"github.com/hdcd-go/hdcd/internal/simd/pcg"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// A Source gives the numbers of a rand.PCG. Drawing Gaussian noise through a rand.Rand
// takes longer than searching it, so Fill does that in one loop, with the same result.
type Source struct {
	state  pcg.State
	block  pcg.Block
	unused []uint64 // the end of the block
	rng    *rand.Rand
	// Of the data sets from noise that may have gaps, how many there were, and whether any held a value.
	filled   int
	observed bool
}

func (s *Source) seed(high, low uint64) { s.state, s.unused = pcg.State{High: high, Low: low}, nil }

func (s *Source) replenish() {
	if len(s.unused) == 0 {
		s.state.Fill(&s.block)
		s.unused = s.block[:]
	}
}

// Uint64 implements rand.Source.
func (s *Source) Uint64() (u uint64) {
	s.replenish()
	u, s.unused = s.unused[0], s.unused[1:]
	return u
}

// Fill is noise.Fill, with the trial's own random numbers.
func (s *Source) Fill(noise sim.Noise, dst []float64, p int) {
	switch noise := noise.(type) {
	case sim.Gaussian:
		s.normals(dst)
	case threshold.ScaledNoise:
		s.normals(dst)
		noise.Rescale(dst, p, s.rng)
	default:
		noise.Fill(dst, p, s.rng)
		s.filled++
		s.observed = s.observed || slices.ContainsFunc(dst, func(x float64) bool { return !math.IsNaN(x) })
	}
}

// normals leaves to NormFloat64 only the few draws outside the ziggurat's rectangles.
func (s *Source) normals(dst []float64) {
	layers := ziggurat()
	for len(dst) > 0 {
		s.replenish()
		drawn := whileInside(dst, s.unused[:min(len(dst), len(s.unused))], layers)
		dst, s.unused = dst[drawn:], s.unused[drawn:]
		if len(dst) > 0 {
			dst[0], dst = s.rng.NormFloat64(), dst[1:]
		}
	}
}

func whileInside(dst []float64, numbers []uint64, layers *[zigguratLayers]layer) (drawn int) {
	dst = dst[:len(numbers)]
	for i, u := range numbers {
		place, layer := int32(u), &layers[u>>32%zigguratLayers]
		if uint32(place+layer.reach) >= layer.places {
			return i
		}
		dst[i] = float64(place) * layer.width
	}
	return len(numbers)
}

const zigguratLayers = 128

// A layer of the ziggurat of Marsaglia and Tsang (2000) gives place × width, for
// so many places from −reach on.
type layer struct {
	reach  int32
	places uint32
	width  float64
}

// ziggurat measures the layers of NormFloat64, by handing it chosen numbers.
var ziggurat = sync.OnceValue(func() *[zigguratLayers]layer {
	var layers [zigguratLayers]layer
	var source probe
	rng := rand.New(&source)
	for i := range layers {
		draw := func(place int) (x float64, inside bool) {
			source.first, source.calls = uint64(i)<<32|uint64(place), 0
			x = rng.NormFloat64()
			return x, source.calls == 1
		}
		layers[i].width, _ = draw(1)
		outside := sort.Search(1<<31-1, func(place int) bool {
			_, inside := draw(place)
			return !inside
		})
		layers[i].reach, layers[i].places = int32(outside-1), uint32(max(0, 2*int64(outside)-1))
	}
	return &layers
})

// A probe is a rand.Source that starts with a chosen number.
type probe struct {
	first uint64
	calls int
	rest  rand.PCG
}

func (p *probe) Uint64() uint64 {
	p.calls++
	if p.calls == 1 {
		return p.first
	}
	return p.rest.Uint64()
}
