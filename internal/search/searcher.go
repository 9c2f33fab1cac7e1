// Package search turns the scores of intervals into changes. It sees no data: a
// Score does, and a screen may tell it which splits are worth scoring.
package search

import (
	"cmp"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/screen"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Change is the best split of an interval.
type Change struct {
	Index    int
	Score    float64
	Interval interval.Interval
	Level    int
}

// A Score is an engine.Bounded, whose Limits may always decline.
type Score interface {
	Best(worker int, in interval.Interval, first, last int) (Change, bool)
	Limits() (screen.Limits, bool)
}

// A Searcher serves one search at a time. What it returns is valid until the next.
type Searcher struct {
	n, p   int
	pool   *parallel.Pool
	screen *screen.Screen
	plan   store.Plan

	score     Score
	scoreTask parallel.Task
	batch     int               // suspects to a task
	whole     [1]interval.Layer // the pass of a Scan
	workers   []worker
	lists
}

type worker struct {
	found []Change
	_     [64]byte // keeps neighbours off each other's cache lines
}

type lists struct {
	queue, merged []screen.Suspect
	candidates    []Change
	partition
}

type buffers struct {
	lists
	found []Change
}

var recycled store.Recycler[buffers]

// New returns a searcher of n time points, where scoring a split costs about as much
// as p series do. Without a screen, every split is scored.
func New(n, p int, pool *parallel.Pool, s *screen.Screen) *Searcher {
	searcher := &Searcher{n: n, p: p, pool: pool, screen: s, workers: make([]worker, pool.Workers())}
	searcher.scoreTask = searcher.scoreBatch
	return searcher
}

// Reset has the searches keep to a plan.
func (s *Searcher) Reset(plan store.Plan) {
	s.plan = plan
	if s.queue == nil && s.closed == nil {
		old := recycled.Get(int64(s.n), plan.Budget)
		s.lists, s.workers[0].found = old.lists, old.found
	}
}

// Close gives up the lists, and with them what the searches returned.
func (s *Searcher) Close() {
	if s.queue != nil || s.closed != nil {
		recycled.Put(buffers{s.lists, s.workers[0].found}, int64(s.n), s.plan.Budget)
	}
	s.lists, s.plan = lists{}, store.Plan{}
	clear(s.workers)
}

// betterFirst is a total order, so results do not depend on which thread found what.
// A tie goes to the narrower interval, then the earlier one, then the earlier split.
func betterFirst(a, b Change) int {
	if a.Score != b.Score {
		return cmp.Compare(b.Score, a.Score)
	}
	return cmp.Or(a.Interval.Width()-b.Interval.Width(), a.Interval.Start-b.Interval.Start, a.Index-b.Index)
}
