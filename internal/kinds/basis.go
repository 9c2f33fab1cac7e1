package kinds

import (
	"math"
	"sync"

	"github.com/hdcd-go/hdcd/internal/simd/matvec"
)

// A window is judged by the means of at most so many blocks of rows, whatever its width.
// Their number is a multiple of blockGrain, so that few bases are needed.
const fewestBlocks, mostBlocks, blockGrain = 16, 48, 8

// A vector has a number for each block, or each frequency.
type vector = [mostBlocks]float64

// The noises that a window may have, besides white noise and a random walk. A mixture of those
// two is named by the squared number of half waves at which they are equally strong.
var (
	mixtures = [...]float64{1, 4, 16, 64, 256, 1024}
	memories = [...]float64{0.25, 0.5, 0.7} // lag-1 coefficients of the blocks
)

const noises = 2 + len(mixtures) + len(memories)

// A byNoise has a number for each noise.
type byNoise = matvec.Row

// A basis is the cosine transform of so many blocks. Its coefficients are independent under
// white noise and a random walk, and nearly so under an autoregression.
type basis struct {
	blocks  int
	cosines [mostBlocks / matvec.Width][mostBlocks]matvec.Row // for some frequencies, and a block
	// weights are the reciprocals of each coefficient's variances. The mean has none.
	weights [mostBlocks]byNoise
	// tolls turn weighted sums of squares into numbers that compare as restricted likelihoods do.
	tolls [noises]float64
}

var bases [mostBlocks/blockGrain + 1]struct {
	once sync.Once
	*basis
}

func basisOf(blocks int) *basis {
	b := &bases[blocks/blockGrain]
	b.once.Do(func() { b.basis = newBasis(blocks) })
	return b.basis
}

func newBasis(blocks int) *basis {
	b, size := &basis{blocks: blocks}, float64(blocks)
	var rows, line vector
	for k := 1; k < blocks; k++ {
		frequency := math.Pi * float64(k) / size
		for i := range blocks {
			b.cosines[k/matvec.Width][i][k%matvec.Width], rows[i] = math.Sqrt(2/size)*math.Cos(frequency*(float64(i)+0.5)), float64(i)
		}
		walk := 1 / square(2*math.Sin(frequency/2))
		b.weights[k][0], b.weights[k][1] = 1, 1/(walk-1.0/6) // averaging a walk smooths it
		for i, waves := range mixtures {
			b.weights[k][2+i] = 1 / (1 + walk*waves*square(math.Pi/size))
		}
		for i, memory := range memories {
			b.weights[k][2+len(mixtures)+i] = square(1-memory) + memory/walk
		}
	}
	b.transform(&line, &rows)
	for noise := range noises {
		var logs, information float64
		for k := 1; k < blocks; k++ {
			logs, information = logs-math.Log(b.weights[k][noise]), information+b.weights[k][noise]*square(line[k])
		}
		b.tolls[noise] = math.Exp((logs + math.Log(information)) / b.freedom())
	}
	return b
}

// freedom is what a line leaves.
func (b *basis) freedom() float64 { return float64(b.blocks - 2) }

func (b *basis) transform(dst, means *vector) {
	for k := 0; k < b.blocks; k += matvec.Width {
		matvec.Multiply((*matvec.Row)(dst[k:]), means[:b.blocks], b.cosines[k/matvec.Width][:])
	}
}

// products writes the weighted inner product of x and y under each noise.
func (b *basis) products(dst *byNoise, x, y *vector) {
	var both vector
	for k := range b.blocks {
		both[k] = x[k] * y[k]
	}
	matvec.Multiply(dst, both[:b.blocks], b.weights[:])
}

func square(x float64) float64 { return float64(x * x) }
