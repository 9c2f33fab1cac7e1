package workload

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/hdcd-go/hdcd/ocd"
	"github.com/hdcd-go/hdcd/sim"
)

// Online returns the cases of package ocd. The whole call resets a
// detector and feeds it a stream whose last row raises the first alarm. The
// reused call is one update, long into a stream with no change.
func Online() []Workload {
	// The thresholds are what ocd.Calibrate gives for the default patience. Higher
	// ones would flatter the screen, and simulating them here would take minutes.
	narrow, wide := Shape{1000, 100}, Shape{600, 1000}
	return []Workload{
		// The R package always works out all three statistics, so these watch all.
		online("online", narrow, "ocd", ocd.Options{Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Diagonal: 11.74, Dense: 179.94, Sparse: 54.92}}),
		online("online", wide, "ocd", ocd.Options{Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Diagonal: 13.82, Dense: 1258.53, Sparse: 73.53}}),
		// The default: two statistics, and a learnt baseline.
		online("online-default", narrow, "", ocd.Options{Thresholds: ocd.Statistics{Diagonal: 11.72, Sparse: 54.80}}),
		online("online-default", wide, "", ocd.Options{Thresholds: ocd.Statistics{Diagonal: 13.82, Sparse: 73.53}}),
		online("online-others", narrow, "Mei", ocd.Options{Method: ocd.Mei, Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Diagonal: 8.38, Dense: 124.07}}),
		online("online-others", narrow, "XS", ocd.Options{Method: ocd.XieSiegmund, Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Sparse: 20.59}}),
		online("online-others", narrow, "Chan", ocd.Options{Method: ocd.Chan, Noise: ocd.NoiseStandard, Thresholds: ocd.Statistics{Sparse: 4.74}}),
		// The grid test alone, and under the default noise model.
		gridCase(Shape{1000, 100}), gridCase(Shape{1000, 1000}), gridCase(Shape{1000, 10_000}),
		online("online-grid-default", Shape{1000, 1000}, "", ocd.Options{Method: ocd.Grid, Fitted: true}),
	}
}

// gridCase gives CHAD the same thresholds.
func gridCase(shape Shape) Workload {
	opts := ocd.Options{Method: ocd.Grid, Noise: ocd.NoiseStandard, Fitted: true}
	w := online("online-grid", shape, "", opts)
	t, _ := ocd.Calibrate(context.Background(), shape.P, opts) // an error comes again from Call
	w.R = &RCall{
		Package: "CHAD",
		Code: fmt.Sprintf(`d <- CHAD(p, "mean", leading_constant = c(%v, %v), estimate_mean = FALSE, constant_penalty = TRUE); `, t.Dense, t.Sparse) +
			`for (i in seq_len(n)) { d <- getData(d, X[, i]); if (is.numeric(status(d))) break }; status(d)`,
		Answer: "if (is.numeric(result)) result",
	}
	return w
}

// onlineSeed gives streams with no false alarm, which would end them early.
const onlineSeed = 3

// online returns one case. rMethod is the R package's name for the method, or
// empty for no peer.
func online(group string, shape Shape, rMethod string, opts ocd.Options) Workload {
	delay, series := 1, 5
	if opts.Noise == ocd.NoiseAuto {
		delay, series = 3, 1 // in one series, the noise model takes a shorter burst for spikes
	}
	if opts.Noise == ocd.NoiseAuto && opts.Method == ocd.Grid {
		series = 5 // among so many, one alone takes a row more
	}
	spec := sim.Spec{N: shape.N, P: shape.P, Seed: onlineSeed, Changes: []sim.Change{{Index: shape.N - delay, Sparsity: series, Size: 300}}}
	var d *ocd.Detector // built by the first call, so that the others time updates alone
	w := Workload{
		Group: group, Case: fmt.Sprintf("%v/%v", shape, opts.Method),
		Input: generated(spec),
		Call: func(ctx context.Context, data sim.Data, _ int) (_ []int, err error) {
			if d == nil {
				d, err = ocd.NewDetector(ctx, data.P, opts)
				if err != nil {
					return nil, err
				}
			}
			return firstAlarm(d, data)
		},
		Reuse: func(data sim.Data, _ int) (func(context.Context) error, func(), error) {
			update, err := oneUpdate(data.Values[:spec.Changes[0].Index*data.P], data.P, opts)
			return update, func() {}, err
		},
	}
	if rMethod != "" {
		w.R = onlinePeer(rMethod, opts.Thresholds)
	}
	return w
}

func firstAlarm(d *ocd.Detector, data sim.Data) (_ []int, err error) {
	d.Reset()
	for i := 0; i < data.N && err == nil; i++ {
		var alarm *ocd.Alarm
		alarm, err = d.Update(data.Values[i*data.P:][:data.P])
		if alarm != nil {
			return []int{int(alarm.DeclaredAfter)}, nil
		}
	}
	return nil, err
}

// warmRows is one patience: the typical age of a detector in service.
const warmRows = 5000

// oneUpdate cuts each row from a random place in noise. That is an endless
// stream that does not repeat, and costs the timed call almost nothing.
func oneUpdate(noise []float64, p int, opts ocd.Options) (func(context.Context) error, error) {
	d, err := ocd.NewDetector(context.Background(), p, opts)
	rng := rand.New(rand.NewPCG(1, 2))
	update := func(context.Context) error {
		_, err := d.Update(noise[rng.IntN(len(noise)-p):][:p])
		return err
	}
	for i := 0; i < warmRows && err == nil; i++ {
		err = update(context.Background())
	}
	return update, err
}

func onlinePeer(method string, t ocd.Statistics) *RCall {
	var thresholds []string
	for _, threshold := range []float64{t.Diagonal, t.Dense, t.Sparse} {
		if threshold != 0 {
			thresholds = append(thresholds, fmt.Sprint(threshold))
		}
	}
	return &RCall{
		Package: "ocd",
		Code: fmt.Sprintf(`d <- setStatus(ChangepointDetector(p, %q, thresh = c(%s)), "monitoring"); `, method, strings.Join(thresholds, ", ")) +
			`for (i in seq_len(n)) { d <- getData(d, X[, i]); if (is.numeric(status(d))) break }; status(d)`,
		Answer: "if (is.numeric(result)) result",
	}
}
