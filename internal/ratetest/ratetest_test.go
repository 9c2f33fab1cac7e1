package ratetest

import (
	"errors"
	"math/rand/v2"
	"testing"
)

// spy notes a failure instead of reporting it.
type spy struct {
	testing.TB
	failed bool
}

func (s *spy) Errorf(string, ...any) { s.failed = true }
func (s *spy) Logf(string, ...any)   {}

func TestAtMostPassesATrueRateAndFailsAFalseOne(t *testing.T) {
	const tries = 200
	runs := 50
	if testing.Short() {
		runs *= shortShare
	}
	rng := rand.New(rand.NewPCG(FirstSeed(t), 1))
	verdicts := func(claimed, actual float64) (failed int) {
		for range tries {
			s := &spy{TB: t}
			AtMost(s, claimed, runs, func(uint64) error {
				if rng.Float64() < actual {
					return errors.New("wrong")
				}
				return nil
			})
			if s.failed {
				failed++
			}
		}
		return failed
	}
	if failed := verdicts(0.03, 0.03); failed > Bound(falseFailure, tries) {
		t.Errorf("a true rate failed %d times in %d", failed, tries)
	}
	if passed := tries - verdicts(0.03, 0.15); passed > Bound(0.005, tries) {
		t.Errorf("five times the rate passed %d times in %d", passed, tries)
	}
	if verdicts(0, 0) != 0 || verdicts(0, 1) != tries {
		t.Error("a rate of 0 does not mean never")
	}
}

func TestBoundIsTheBinomialQuantile(t *testing.T) {
	// Of 20 fair coins, more than 18 are heads with the chance 21/2²⁰, and more than 17 with 211/2²⁰.
	if got := Bound(0.5, 20); got != 18 {
		t.Errorf("got %d", got)
	}
}
