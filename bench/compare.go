package bench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

// A Comparison is one workload on one kernel set against a peer.
type Comparison struct {
	Workload string `json:"workload"`
	Group    string `json:"group"`
	Kernels  string `json:"kernels"`
	Threads  int    `json:"threads"`
	// Peer names an R package, or says that a scalar transcription stood in.
	Peer string `json:"peer"`
	// Seconds and PeerSeconds are medians. Speedup is the second over the first.
	Seconds     float64 `json:"seconds"`
	PeerSeconds float64 `json:"peer_seconds"`
	Speedup     float64 `json:"speedup"`
	// Same says whether both found the same indices. It is nil if the workload
	// has none to compare.
	Same *bool `json:"same_changes,omitempty"`
}

// A rival is a peer that is ready to run.
type rival struct {
	label  string
	run    contestant
	answer func() ([]int, error) // of the last run; nil if there is none
	close  func()
}

// Compare times a workload on each kernel set, in turns with its R package on
// the same data. If that is not installed, or useR is false, the peer is a
// scalar Go transcription of the method.
func Compare(ctx context.Context, w Workload, sets []kernels.Set, useR bool, s Settings) ([]Comparison, error) {
	s = s.withDefaults()
	data, err := w.input(ctx)
	if err != nil {
		return nil, err
	}
	peer, err := w.rival(ctx, data, useR)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	defer peer.close()

	contestants := []contestant{peer.run}
	answers := make([][]int, len(sets))
	for i, set := range sets {
		contestants = append(contestants, timed(set, func(ctx context.Context) (err error) {
			answers[i], err = w.call(ctx, data, s.Threads)
			return err
		}))
	}
	times, err := race(ctx, s, contestants...)
	if err != nil {
		return nil, err
	}
	rows := make([]Comparison, len(sets))
	for i, set := range sets {
		ours, theirs := median(times[1+i]), median(times[0])
		rows[i] = Comparison{Workload: w.Name(), Group: w.Group, Kernels: set.String(), Threads: s.Threads,
			Peer: peer.label, Seconds: ours, PeerSeconds: theirs, Speedup: theirs / ours}
		if peer.answer != nil {
			want, err := peer.answer()
			if err != nil {
				return nil, err
			}
			rows[i].Same = new(slices.Equal(answers[i], want))
		}
	}
	return rows, nil
}

// HasPeer reports whether there is anything for [Compare] to time w against.
func (w Workload) HasPeer() bool { return w.peer != nil || w.plain != nil }

func (w Workload) rival(ctx context.Context, data sim.Data, useR bool) (rival, error) {
	err := fmt.Errorf("%w: it has no scalar transcription", ErrSkipped)
	if useR && w.peer != nil {
		var r rival
		if r, err = w.peer.start(ctx, data); !errors.Is(err, ErrSkipped) {
			return r, err
		}
	}
	if w.plain == nil {
		return rival{}, err
	}
	var answer []int
	r := rival{label: "scalar Go transcription", close: func() {}}
	r.run = timed(kernels.Go, func(ctx context.Context) (err error) {
		answer, err = w.plain(ctx, data)
		return err
	})
	if data.Values != nil && !w.ownAnswer {
		r.answer = func() ([]int, error) { return answer, nil }
	}
	return r, nil
}

func (c *rCall) start(ctx context.Context, data sim.Data) (rival, error) {
	session, label, err := startR(ctx, c.pkg)
	if err != nil {
		return rival{}, err
	}
	if err := session.load(data, c.setup); err != nil {
		session.close()
		return rival{}, err
	}
	r := rival{label: label, close: session.close}
	r.run = func(context.Context) (float64, error) { return session.time(c.call) }
	if c.answer != "" {
		r.answer = func() ([]int, error) { return session.indices(c.answer) }
	}
	return r, nil
}

// A Summary is the speed-ups of one group of workloads on one kernel set.
type Summary struct {
	Group         string  `json:"group"`
	Kernels       string  `json:"kernels"`
	Peer          string  `json:"peer"`
	Cases         int     `json:"cases"`
	GeometricMean float64 `json:"geometric_mean"`
	Worst         float64 `json:"worst"`
}

// Summarise groups comparisons, in the order of their first appearance.
func Summarise(rows []Comparison) []Summary {
	summaries := []Summary{}
	for _, row := range rows {
		i := slices.IndexFunc(summaries, func(s Summary) bool {
			return s.Group == row.Group && s.Kernels == row.Kernels && s.Peer == row.Peer
		})
		if i < 0 {
			i = len(summaries)
			summaries = append(summaries, Summary{Group: row.Group, Kernels: row.Kernels, Peer: row.Peer, GeometricMean: 1, Worst: row.Speedup})
		}
		s := &summaries[i]
		s.Cases++
		s.GeometricMean *= math.Pow(row.Speedup/s.GeometricMean, 1/float64(s.Cases))
		s.Worst = min(s.Worst, row.Speedup)
	}
	return summaries
}
