package esac

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// Method chooses ESAC in hdcd.Options, which hold the settings that all methods
// share. [Options] and [engine.Seeding] explain the fields.
type Method struct {
	Growth           float64 `group:"ESAC" placeholder:"1.5" help:"How fast the seeded intervals grow: the paper's α."`
	Density          int     `group:"ESAC" placeholder:"5" help:"How closely intervals of one length follow each other: the paper's K."`
	FlushEnd         bool    `group:"ESAC" help:"Add the last interval of each length. With --density 4, this is the paper's Algorithm 4."`
	Trim             bool    `group:"ESAC" help:"Go on searching only outside the detecting interval."`
	MidpointTest     bool    `group:"ESAC" help:"Test each interval at its middle alone."`
	MidpointEstimate bool    `group:"ESAC" help:"Report the middle of the detecting interval."`
}

// String returns "esac".
func (Method) String() string { return name }

// Handle is for package hdcd.
func (m Method) Handle() method.Handle { return method.Wrap(adapter(m)) }

type adapter Method

func (adapter) Traits() method.Traits {
	return method.Traits{Searches: searches, Law: threshold.Law{Unit: threshold.Squared, Conservative: true}}
}

func (a adapter) options(r method.Request) Options {
	return Options{
		Search: r.Search, Seeding: engine.Seeding{Growth: a.Growth, Density: a.Density, FlushEnd: a.FlushEnd},
		Trim: a.Trim, MidpointTest: a.MidpointTest, MidpointEstimate: a.MidpointEstimate,
		Scales: r.Scales, Calibration: r.Calibration, ThresholdFactor: r.Factor,
		Threads: r.Threads, Progress: r.Progress,
	}
}

func (a adapter) Check(r method.Request) error {
	_, err := engine.Seeded(engine.MinRows, a.options(r).Seeding)
	return err
}

func (a adapter) Calibrate(ctx context.Context, n, p int, r method.Request, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, purpose(r.Single), n, p, a.options(r), mc, r.Driver)
}

func (a adapter) Find(ctx context.Context, m engine.Matrix, r method.Request) (_ method.Finding, err error) {
	kept := r.Kept
	if kept == nil {
		kept = new(method.Kept)
		defer kept.Close()
	}
	d, reused := kept.Detector.(*Detector)
	if reused && d.opts.Calibration == r.Calibration {
		d.retune(r.Scales, r.Factor)
	} else {
		kept.Close()
		n, p := m.Dims()
		d, err = NewDetector(n, p, a.options(r))
		if err != nil {
			return method.Finding{}, err
		}
		kept.Detector = d
	}
	var result Result
	significant := true
	if r.Single {
		result, significant, err = d.locateAndTest(ctx, m)
	} else {
		result, err = d.Detect(ctx, m)
	}
	kept.Changes = slices.Grow(kept.Changes[:0], len(result.Changes))
	for _, c := range result.Changes {
		kept.Changes = append(kept.Changes, method.Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: c.Sparsity})
	}
	return method.Finding{Changes: kept.Changes, Scaling: result.Scaling, Doubtful: len(result.Changes) > 0 && !significant}, err
}

// retune replaces the options that a noise model sets anew for each matrix.
func (d *Detector) retune(scales []float64, factor float64) {
	d.opts.Scales, d.opts.ThresholdFactor = scales, factor
	d.search.samePenalty = d.opts.Calibration == nil && factor == 1
	d.setPenalties()
}

// locateAndTest is Locate and Test, on one load.
func (d *Detector) locateAndTest(ctx context.Context, m engine.Matrix) (result Result, significant bool, err error) {
	if err := d.checkPurpose(forTest); err != nil {
		return Result{}, false, err
	}
	result, err = d.Locate(ctx, m)
	if err != nil || len(result.Changes) == 0 {
		return result, false, err
	}
	if d.search.samePenalty && !d.opts.MidpointTest {
		return result, result.Changes[0].Score > 0, nil
	}
	significant, err = d.testLoaded(ctx)
	return result, significant, err
}
