package hdcd

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sim"
)

// Inspect is the sparse projection of Wang and Samworth. Its searches are binary,
// wild and narrowest. [inspect.Options] explains the fields.
type Inspect struct {
	Lambda      float64 `group:"inspect" placeholder:"X" help:"How sparse the direction is: the paper's λ (default: √(ln(p ln n)/2))."`
	Draws       int     `group:"inspect" placeholder:"1000" help:"How many random intervals --search wild tries: the paper's Q."`
	NuclearNorm bool    `group:"inspect" help:"Find the direction by ADMM. A little more accurate, and far slower."`
	SampleSplit bool    `group:"inspect" help:"With --single, take the direction from every other row and the location from the rest."`
	Dependence  string  `group:"inspect" placeholder:"MODEL" help:"With --single, allow for series that are correlated with their neighbours (local) or all alike (global). It splits the sample."`
}

var (
	inspectSearches    = map[string]inspect.Search{"binary": inspect.Binary, "wild": inspect.Wild, "narrowest": inspect.Narrowest}
	inspectDependences = map[string]inspect.Dependence{"": inspect.Independent, "local": inspect.Local, "global": inspect.Global}
)

func (Inspect) String() string { return "inspect" }

func (Inspect) traits() traits {
	return traits{searches: []string{"binary", "wild", "narrowest"}, threshold: true}
}

func (i Inspect) options(r request) inspect.Options {
	return inspect.Options{
		Search: inspectSearches[r.Search], Draws: i.Draws,
		Lambda: i.Lambda, NuclearNorm: i.NuclearNorm, SampleSplit: i.SampleSplit, Dependence: inspectDependences[i.Dependence],
		Scales: r.scales, Threshold: r.Threshold, Calibration: r.Calibration, ThresholdFactor: math.Sqrt(cmp.Or(r.margin, 1)),
		Seed: r.Seed, Threads: r.Threads, Progress: r.Progress,
	}
}

func (i Inspect) check(opts Options) error {
	switch _, known := inspectDependences[i.Dependence]; {
	case !known:
		return badOption("the dependence must be local or global, not %q", i.Dependence)
	case (i.SampleSplit || i.Dependence != "") && !opts.Single:
		return badOption("sample splitting and models of dependence estimate one change, so ask for a single one")
	case i.Draws != 0 && opts.Search != "wild":
		return badOption("only the wild search draws intervals")
	}
	_, err := inspect.NewDetector(2*engine.MinRows, 1, i.options(request{Options: Options{Threshold: opts.Threshold}}))
	return err
}

func (i Inspect) calibrate(ctx context.Context, n, p int, mc sim.MonteCarlo, r request) (*engine.Calibration, error) {
	if r.Single {
		return inspect.CalibrateTest(ctx, n, p, i.options(r), mc)
	}
	return inspect.Calibrate(ctx, n, p, i.options(r), mc)
}

func (i Inspect) find(ctx context.Context, x engine.Matrix, r request) (finding, error) {
	search, opts := inspect.Detect, i.options(r)
	if r.Single {
		search = inspect.Locate
	}
	result, err := search(ctx, x, opts)
	if err != nil {
		return finding{}, err
	}
	found := finding{scaling: result.Scaling, warnings: inspectWarnings(result, opts)}
	for _, c := range result.Changes {
		found.changes = append(found.changes, Change{
			Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: mainEntries(c.Direction),
			Direction: c.Direction,
		})
	}
	switch {
	case !r.Single || len(found.changes) == 0:
	case opts.Threshold != 0:
		found.doubtful = found.changes[0].Score < opts.Threshold*opts.ThresholdFactor
	default:
		opts.Progress = nil
		var significant bool
		significant, err = inspect.Test(ctx, x, opts)
		found.doubtful = !significant
	}
	return found, err
}

func inspectWarnings(result inspect.Result, opts inspect.Options) (warnings []string) {
	if result.Unconverged {
		warnings = append(warnings, "the search for a direction did not converge, so the scores and places are approximate")
	}
	// The CUSUMs of noise have a length of about √p, and a projection can keep much of it.
	p := len(result.Scaling.Scales) - len(result.Scaling.Skipped)
	published := opts.Search == inspect.Narrowest && opts.Threshold == 0 && opts.Calibration == nil
	if published && result.Threshold > 0 && result.Threshold < math.Sqrt(float64(p)) && len(result.Changes) > 0 {
		warnings = append(warnings, fmt.Sprintf("with %d series, noise alone may pass the narrowest search's published threshold of %.1f; calibrate one, or use another search", p, result.Threshold))
	}
	return warnings
}

// mainEntries counts the fewest entries of a unit vector that hold 90% of its squared length.
func mainEntries(direction []float64) (count int) {
	squares := make([]float64, len(direction))
	for j, entry := range direction {
		squares[j] = entry * entry
	}
	slices.Sort(squares)
	for held := 0.0; held < 0.9 && count < len(squares); count++ {
		held += squares[len(squares)-1-count]
	}
	return count
}
