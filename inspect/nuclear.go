package inspect

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/kernels"
)

// nuclearBall is Π_S₁, for matrices that change a little from call to call. Only
// the leading singular values survive the projection on the simplex, so it tracks
// their subspace, by one round of power iteration a call, in place of a full SVD.
type nuclearBall struct {
	rows, width int
	right       []float64 // orthonormal rows of width, by falling singular value
	left        []float64 // for each row of the projection, its coordinates in right
	size, rank  int       // how many vectors are tracked, and how many survive
	next        []float64
	rng         *rand.Rand
}

// spareVectors is how many are tracked beyond those that survive.
const spareVectors = 4

func newNuclearBall(rows, width int) *nuclearBall {
	b := &nuclearBall{rows: rows, width: width, rank: 1, rng: rand.New(rand.NewPCG(1, 1))}
	b.resize()
	return b
}

func (b *nuclearBall) resize() {
	b.size = min(b.rank+spareVectors, b.rows, b.width)
	for len(b.right) < b.size*b.width {
		b.right = append(b.right, b.rng.NormFloat64())
	}
	b.right, b.next, b.left = b.right[:b.size*b.width], grown(b.next, b.size*b.width), grown(b.left, b.rows*b.size)
}

func (b *nuclearBall) vector(vectors []float64, k int) []float64 {
	return vectors[k*b.width:][:b.width]
}

// project finds the projection of a, and reports whether it could.
func (b *nuclearBall) project(a []float64) bool {
	b.resize()
	clear(b.next)
	for row := range slices.Chunk(a, b.width) {
		for k := range b.size {
			kernels.AddScaled(b.vector(b.next, k), kernels.Dot(row, b.vector(b.right, k)), row)
		}
	}
	b.orthonormalise(b.next)

	// The SVD within the subspace comes from a small eigenproblem.
	gram := make([]float64, b.size*b.size)
	for i := range b.rows {
		coordinates := b.left[i*b.size:][:b.size]
		for k := range coordinates {
			coordinates[k] = kernels.Dot(b.vector(a, i), b.vector(b.next, k))
		}
		for k, c := range coordinates {
			kernels.AddScaled(gram[k*b.size:][:b.size], c, coordinates)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(b.size, gram), true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	singular, rotation := eigen.Values(nil), gram
	slices.Reverse(singular)
	clear(b.right)
	for k := range singular {
		singular[k] = math.Sqrt(max(0, singular[k]))
		for l, weight := range mat.Col(rotation[k*b.size:][:b.size], b.size-1-k, &vectors) {
			kernels.AddScaled(b.vector(b.right, k), weight, b.vector(b.next, l))
		}
	}

	var shift float64
	shift, b.rank = simplexShift(singular)
	rotated := make([]float64, b.rank)
	for coordinates := range slices.Chunk(b.left, b.size) {
		for k := range rotated {
			rotated[k] = kernels.Dot(coordinates, rotation[k*b.size:]) * (1 - shift/singular[k])
		}
		copy(coordinates, rotated)
	}
	return true
}

// orthonormalise is Gram–Schmidt, done twice for the sake of rounding. A vector that
// depends on those before it is drawn afresh.
func (b *nuclearBall) orthonormalise(vectors []float64) {
	for k := 0; k < b.size; {
		v := b.vector(vectors, k)
		normalise(v)
		for l := range 2 * k {
			earlier := b.vector(vectors, l%k)
			kernels.AddScaled(v, -kernels.Dot(v, earlier), earlier)
		}
		if normalise(v) > 1e-12 {
			k++
			continue
		}
		for j := range v {
			v[j] = b.rng.NormFloat64()
		}
	}
}

// row writes row i of the last projection to dst.
func (b *nuclearBall) row(dst []float64, i int) {
	clear(dst)
	for k, c := range b.left[i*b.size:][:b.rank] {
		kernels.AddScaled(dst, c, b.vector(b.right, k))
	}
}

// simplexShift returns the least shift that brings the sum of falling values down
// to 1 when they are cut off at 0, and how many stay positive.
func simplexShift(values []float64) (shift float64, kept int) {
	sum := 0.0
	for k, value := range values {
		sum += value
		next := max(0, (sum-1)/float64(k+1))
		if value <= next {
			break
		}
		shift, kept = next, k+1
	}
	return shift, kept
}
