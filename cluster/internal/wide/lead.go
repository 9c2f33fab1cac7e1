package wide

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// bounds hold an exact score between them.
type bounds struct{ Low, High float64 }

// A lead is what the combined sums show of an interval.
type lead struct {
	Interval engine.Interval
	// Detect is under the penalty for detection, and has only the splits that
	// may score above 0. Locate is under the penalty for location.
	Detect, Locate contest
}

func newLead(in engine.Interval) lead {
	empty := contest{Best: bounds{math.Inf(-1), math.Inf(-1)}}
	return lead{in, empty, empty}
}

func (l lead) mayDetect() bool { return l.Detect.Best.High > 0 }

// join adds what another chunk showed of the same interval.
func (l lead) join(other lead) lead {
	l.Detect.join(other.Detect)
	l.Locate.join(other.Locate)
	return l.trimmed()
}

func (l lead) trimmed() lead {
	l.Detect.trim()
	l.Locate.trim()
	return l
}

// splits returns, in order, those whose exact scores settle both contests.
func (l lead) splits() []int {
	var splits []int
	for _, r := range slices.Concat(l.Detect.Runs, l.Locate.Runs) {
		for split := r.First; split <= r.Last; split++ {
			splits = append(splits, split)
		}
	}
	slices.Sort(splits)
	return slices.Compact(splits)
}

// A contest has bounds on the best score of some splits, and those that may reach it.
type contest struct {
	Best bounds
	Runs []run
}

// A run is neighbouring splits with one upper bound, as in a stretch without noise.
type run struct {
	First, Last int
	High        float64
}

// enter adds a split that follows all those before it.
func (c *contest) enter(split int, score bounds) {
	if score.High < c.Best.Low {
		return
	}
	if score.Low > c.Best.High {
		c.Runs = c.Runs[:0]
	}
	c.raise(score)
	if last := len(c.Runs) - 1; last >= 0 && c.Runs[last].Last == split-1 && c.Runs[last].High == score.High {
		c.Runs[last].Last = split
	} else {
		c.Runs = append(c.Runs, run{split, split, score.High})
	}
}

func (c *contest) raise(score bounds) {
	c.Best = bounds{max(c.Best.Low, score.Low), max(c.Best.High, score.High)}
}

func (c *contest) join(other contest) {
	c.raise(other.Best)
	c.Runs = append(c.Runs, other.Runs...)
}

// trim drops the splits that another surely beats.
func (c *contest) trim() {
	c.Runs = slices.DeleteFunc(c.Runs, func(r run) bool { return r.High < c.Best.Low })
}
