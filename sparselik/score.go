package sparselik

import (
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// Score returns the sparse likelihood score (5) of independent p-values, with
// λ₁ and λ₂ exactly as given. If they are uniform, it reaches c with probability
// at most e⁻ᶜ. A p-value of 0 counts as the smallest positive float64.
func Score(pValues []float64, lambda1, lambda2 float64) (float64, error) {
	if err := checkLambdas(lambda1, lambda2); err != nil {
		return 0, err
	}
	m, sum := newMixture(len(pValues), lambda1, lambda2), 0.0
	for j, p := range pValues {
		if !(p >= 0 && p <= 1) {
			return 0, &engine.DataError{Series: j, Value: p, Err: fmt.Errorf("%w: a p-value must be from 0 to 1", engine.ErrOption)}
		}
		// math.Log misreads subnormal numbers on amd64.
		fraction, exponent := math.Frexp(max(p, math.SmallestNonzeroFloat64))
		sum += m.term(math.Log(fraction) + math.Ln2*float64(exponent))
	}
	return sum, nil
}

// A mixture is the density 1 + w₁f₁(p) + w₂f₂(p) of a p-value under a change.
type mixture struct{ w1, w2 float64 }

// leastDensity is the smallest density allowed at a p-value of 1.
const leastDensity = 1.0 / 16

// newMixture returns the weights of equation (5). With very few series they make
// the density negative, so those of the next number that does not are used. The
// score is a log-likelihood ratio under any weights, and so inequality (6) holds.
func newMixture(p int, lambda1, lambda2 float64) mixture {
	for n := float64(max(p, 2)); ; n++ {
		m := mixture{lambda1 * math.Log(n) / n, lambda2 / math.Sqrt(n*math.Log(n))}
		if 1-m.w1/4-m.w2 >= leastDensity {
			return m
		}
	}
}

// term is ℓ(p) of equation (5), from ln p.
func (m mixture) term(logP float64) float64 {
	if logP > -600 {
		root := math.Exp(-logP / 2) // 1/√p
		ratio := root / (2 - logP)
		return math.Log(1 + m.w1*(ratio*ratio-0.5) + m.w2*(root-2))
	}
	// 1/p could overflow, so the parts are added as logarithms.
	first, second := math.Log(m.w1)-logP-2*math.Log(2-logP), math.Log(m.w2)-logP/2
	top := max(first, second, 0)
	return top + math.Log(math.Exp(first-top)+math.Exp(second-top)+math.Exp(-top))
}

// sum adds the terms of the informative series. The others have ln p = 0, which
// informative ones can have too.
func (m mixture) sum(logP []float64, informative int) (sum float64) {
	for _, x := range logP {
		if x != 0 {
			sum += m.term(x)
			informative--
		}
	}
	return sum + float64(informative)*m.term(0)
}
