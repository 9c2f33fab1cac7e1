package hdcd

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/offload"
	"github.com/hdcd-go/hdcd/sim"
)

// ESAC is the method of Moen, Glad and Tveten, and the default. Its searches are
// narrowest and greedy. [esac.Options] and [engine.Seeding] explain the fields.
type ESAC struct {
	Growth           float64 `group:"ESAC" aliases:"alpha" placeholder:"1.5" help:"How fast the seeded intervals grow: the paper's α."`
	Density          int     `group:"ESAC" placeholder:"5" help:"How closely intervals of one length follow each other: the paper's K."`
	FlushEnd         bool    `group:"ESAC" help:"Add the last interval of each length. With --density 4, this is the paper's Algorithm 4."`
	Trim             bool    `group:"ESAC" help:"Go on searching only outside the detecting interval."`
	MidpointTest     bool    `group:"ESAC" help:"Test each interval at its middle alone."`
	MidpointEstimate bool    `group:"ESAC" help:"Report the middle of the detecting interval."`
	PenaltyFactor    float64 `group:"ESAC" placeholder:"1" help:"Multiply the penalty for detection. More gives fewer changes."`
}

func (ESAC) String() string { return "esac" }

func (ESAC) traits() traits { return traits{searches: []string{"narrowest", "greedy"}, roomy: true} }

func (e ESAC) options(r request) esac.Options {
	return esac.Options{
		Seeding: engine.Seeding{Growth: e.Growth, Density: e.Density, FlushEnd: e.FlushEnd},
		Trim:    e.Trim, MidpointTest: e.MidpointTest, MidpointEstimate: e.MidpointEstimate, Greedy: r.Search == "greedy",
		Scales: r.scales, Calibration: r.Calibration, PenaltyFactor: cmp.Or(e.PenaltyFactor, 1) * cmp.Or(r.margin, 1),
		Threads: r.Threads, Progress: r.Progress,
	}
}

func (e ESAC) check(Options) error {
	_, err := esac.NewDetector(engine.MinRows, 1, e.options(request{}))
	return err
}

func (e ESAC) calibrate(ctx context.Context, n, p int, mc sim.MonteCarlo, r request) (*engine.Calibration, error) {
	if r.Single {
		return esac.CalibrateTest(ctx, n, p, e.options(r), mc)
	}
	return esac.Calibrate(ctx, n, p, e.options(r), mc)
}

func (e ESAC) find(ctx context.Context, x engine.Matrix, r request) (finding, error) {
	search := searchESAC
	if steps := offload.From(ctx); steps != nil {
		search = steps.ESAC
	}
	result, significant, err := search(ctx, x, e.options(r), r.Single)
	if err != nil {
		return finding{}, err
	}
	found := finding{scaling: result.Scaling}
	for _, c := range result.Changes {
		found.changes = append(found.changes, Change{Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: c.Sparsity})
	}
	found.doubtful = r.Single && len(found.changes) > 0 && !significant
	return found, nil
}

// searchESAC finds every change; or if single, locates one and tests it.
func searchESAC(ctx context.Context, x engine.Matrix, opts esac.Options, single bool) (result esac.Result, significant bool, err error) {
	if !single {
		result, err = esac.Detect(ctx, x, opts)
		return result, false, err
	}
	if result, err = esac.Locate(ctx, x, opts); err != nil || len(result.Changes) == 0 {
		return result, false, err
	}
	significant = result.Changes[0].Score > 0
	if opts.Calibration != nil || opts.PenaltyFactor != 1 || opts.MidpointTest {
		opts.Progress = nil
		significant, err = esac.Test(ctx, x, opts)
	}
	return result, significant, err
}
