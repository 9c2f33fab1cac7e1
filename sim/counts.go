package sim

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Poisson is independent counts. It is neither centred nor rescaled.
type Poisson struct {
	Rate float64 // the mean of a count; zero means 1
}

// Fill implements [Noise].
func (c Poisson) Fill(dst []float64, _ int, rng *rand.Rand) {
	counts := distuv.Poisson{Lambda: cmp.Or(c.Rate, 1), Src: rng}
	for i := range dst {
		dst[i] = counts.Rand()
	}
}

func (c Poisson) String() string {
	if c.Rate == 0 {
		return "poisson"
	}
	return fmt.Sprintf("poisson:%v", c.Rate)
}

func (c Poisson) check() error {
	return require(c.Rate >= 0 && c.Rate <= 1e12, "the rate of Poisson counts must be from 0 to 1e12, not %v", c.Rate)
}
