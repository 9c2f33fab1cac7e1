package workload

import (
	"context"
	"errors"
	"fmt"

	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/kernels"
	"github.com/hdcd-go/hdcd/sim"
)

// A Peer is another implementation of a workload, ready to run.
type Peer struct {
	Label  string
	Run    timing.Contestant
	Answer func() ([]int, error) // of the last run; nil if there is none to compare
	Close  func()
}

// HasPeer reports whether there is anything to time w against.
func (w Workload) HasPeer() bool { return w.R != nil || w.Plain != nil }

// StartPeer prepares the R package on the data. If that is not installed, or useR is
// false, it returns the scalar transcription. The caller closes the peer.
func (w Workload) StartPeer(ctx context.Context, data sim.Data, useR bool) (Peer, error) {
	err := fmt.Errorf("%w: it has no scalar transcription", ErrSkipped)
	if useR && w.R != nil {
		var r Peer
		r, err = w.R.start(ctx, data)
		if !errors.Is(err, ErrSkipped) {
			return r, err
		}
	}
	if w.Plain == nil {
		return Peer{}, err
	}
	var answer []int
	r := Peer{Label: "scalar Go transcription", Close: func() {}}
	r.Run = timing.Timed(kernels.Go, func(ctx context.Context) (err error) {
		answer, err = w.Plain(ctx, data)
		return err
	})
	if data.Values != nil && !w.OwnAnswer {
		r.Answer = func() ([]int, error) { return answer, nil }
	}
	return r, nil
}

func (c *RCall) start(ctx context.Context, data sim.Data) (Peer, error) {
	session, label, err := startR(ctx, c.Package)
	if err != nil {
		return Peer{}, err
	}
	if err := session.load(data, c.Setup); err != nil {
		session.close()
		return Peer{}, err
	}
	r := Peer{Label: label, Close: session.close}
	r.Run = func(context.Context) (float64, error) { return session.time(c.Code) }
	if c.Answer != "" {
		r.Answer = func() ([]int, error) { return session.indices(c.Answer) }
	}
	return r, nil
}
