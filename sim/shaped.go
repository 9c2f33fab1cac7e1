package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// A parameter is a number that a [kind] takes, with its range.
type parameter struct {
	name      string
	low, high float64
}

// arguments are the values of a kind's parameters, in order.
type arguments [3]float64

const maxRows = 1e12

func number(name string) parameter { return parameter{name, -1e100, 1e100} }
func rows(name string) parameter   { return parameter{name, 1, maxRows} }
func chance(name string) parameter { return parameter{name, 0, 1} }

func (p parameter) check(term string, value float64) error {
	return require(value >= p.low && value <= p.high, "the %s of +%s must be from %v to %v, not %v", p.name, term, p.low, p.high, value)
}

// syntax is the term with its parameters' names, as in +cycle:PERIOD:SIZE.
func (k kind) syntax() string {
	words := []string{"+" + k.name}
	for _, p := range k.params {
		words = append(words, p.name)
	}
	return strings.Join(words, ":")
}

// shaped is a noise in which a share of the series, chosen at random, are of one kind.
type shaped struct {
	kind  *kind
	args  arguments
	share float64
	noise Noise
}

func (s shaped) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(s, dst, p, rng) }
func (s shaped) inner() Noise                              { return orGaussian(s.noise) }

func (s shaped) String() string {
	text := fmt.Sprintf("%v+%s", s.inner(), s.kind.name)
	for _, value := range s.args[:len(s.kind.params)] {
		text += fmt.Sprint(":", value)
	}
	if s.share != 1 {
		text += fmt.Sprint("@", s.share)
	}
	return text
}

func (s shaped) check() error {
	for i, p := range s.kind.params {
		if err := p.check(s.kind.name, s.args[i]); err != nil {
			return err
		}
	}
	return chance("share").check(s.kind.name, s.share)
}

func (s shaped) start(n, p int, rng *rand.Rand) func([]float64) {
	chosen := rng.Perm(p)[:shareOf(p, s.share)]
	slices.Sort(chosen)
	processes := make([]process, len(chosen))
	for i := range processes {
		processes[i] = s.kind.start(s.args, max(n, 1), rng)
	}
	t := 0
	return func(row []float64) {
		for i, j := range chosen {
			row[j] = processes[i](t, row[j])
		}
		t++
	}
}

// shareOf is that share of p series, and at least one unless the share is 0.
func shareOf(p int, share float64) int {
	if share == 0 {
		return 0
	}
	return min(p, max(1, int(math.Round(share*float64(p)))))
}
