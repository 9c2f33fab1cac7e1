package sim

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Poisson is independent counts. It is neither centred nor rescaled. In a [Spec],
// changes move its rate.
type Poisson struct {
	Rate float64 // the mean of a count; zero means 1
}

const maxRate = 1e12

func (c Poisson) rate() float64 { return cmp.Or(c.Rate, 1) }

// Fill implements [Noise].
func (c Poisson) Fill(dst []float64, _ int, rng *rand.Rand) {
	counts := distuv.Poisson{Lambda: c.rate(), Src: rng}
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
	return require(c.Rate >= 0 && c.Rate <= maxRate, "the rate of Poisson counts must be from 0 to 1e12, not %v", c.Rate)
}

func (c Poisson) rates(p int) []float64 { return slices.Repeat([]float64{c.rate()}, p) }

// fitChanges takes planted changes in order of time. It scales the random shifts
// and keeps their rates above 0, and checks the rates that the others give.
func (c Poisson) fitChanges(changes []plantedChange, p int) error {
	rates, rounding := c.rates(p), 1e-9*c.rate()
	for _, change := range changes {
		for i, j := range change.series {
			shift := &change.shifts[i]
			if change.random {
				*shift *= math.Sqrt(c.rate())
				if rates[j]+*shift <= rounding {
					*shift = math.Abs(*shift)
				}
			}
			rates[j] += change.sign * *shift
			if rates[j] < -rounding || rates[j] > maxRate {
				return require(false, "the change at %d takes the rate of series %d to %v, which is not from 0 to 1e12", change.index, j, rates[j])
			}
		}
	}
	return nil
}

func drawCounts(dst, rates []float64, rng *rand.Rand) {
	for j, rate := range rates {
		dst[j] = distuv.Poisson{Lambda: max(rate, 0), Src: rng}.Rand()
	}
}
