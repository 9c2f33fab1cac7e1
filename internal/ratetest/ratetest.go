// Package ratetest lets a test assert how often something goes wrong over many seeds,
// so that it passes on other seeds too. HDCD_FIRST_SEED=N tries others.
package ratetest

import (
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

const (
	// falseFailure bounds the chance that an assertion fails although its rate holds.
	falseFailure = 1e-4
	// looks is how many times the count is judged, each time on twice the runs.
	looks = 4
	// shortShare divides the runs under -short.
	shortShare = 10
)

// AtMost asserts that trial returns an error for at most that share of all seeds.
//
// It passes if no more than that share of the first runs seeds fail. Otherwise it
// doubles the runs, up to three times, and fails as soon as the count is beyond the
// binomial [Bound]. So a sound test is quick, and a doubtful one gets more evidence.
func AtMost(t testing.TB, rate float64, runs int, trial func(seed uint64) error) {
	t.Helper()
	if testing.Short() {
		runs = max(1, runs/shortShare)
	}
	first, done := FirstSeed(t), 0
	var failures []string
	for look := range looks {
		for ; done < runs<<look; done++ {
			seed := first + uint64(done)
			if err := trial(seed); err != nil {
				failures = append(failures, "seed "+strconv.FormatUint(seed, 10)+": "+err.Error())
			}
		}
		if len(failures) > Bound(rate, done) {
			t.Errorf("%d of %d runs failed, which is too many for a rate of %v; first %.300q", len(failures), done, rate, failures[:min(3, len(failures))])
			return
		}
		if float64(len(failures)) <= rate*float64(done) {
			break
		}
	}
	t.Logf("%d of %d runs failed, at a rate of at most %v", len(failures), done, rate)
}

// Bound is the most events in that many runs that a true rate explains.
func Bound(rate float64, runs int) int {
	if rate == 0 {
		return 0
	}
	count, events := distuv.Binomial{N: float64(runs), P: rate}, 0
	for count.Survival(float64(events)) > falseFailure/looks {
		events++
	}
	return events
}

// FirstSeed is where a test's seeds start: at HDCD_FIRST_SEED, or else 0.
func FirstSeed(t testing.TB) uint64 {
	t.Helper()
	text := os.Getenv("HDCD_FIRST_SEED")
	if text == "" {
		return 0
	}
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		t.Fatalf("HDCD_FIRST_SEED: %v", err)
	}
	return seed
}
