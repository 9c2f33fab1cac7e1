package inspect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// Method chooses inspect in hdcd.Options, which hold the settings that all methods
// share. [Options] explains the fields.
type Method struct {
	Lambda      float64    `group:"inspect" placeholder:"X" help:"How sparse the direction is: the paper's λ (default: √(ln(p ln n)/2))."`
	Draws       int        `group:"inspect" placeholder:"1000" help:"How many random intervals --search wild tries: the paper's Q."`
	NuclearNorm bool       `group:"inspect" help:"Find the direction by ADMM. A little more accurate, and far slower."`
	SampleSplit bool       `group:"inspect" help:"With --single, take the direction from every other row and the location from the rest."`
	Dependence  Dependence `group:"inspect" placeholder:"MODEL" help:"With --single, allow for series that are correlated with their neighbours (local) or all alike (global). It splits the sample."`
}

// String returns "inspect".
func (Method) String() string { return name }

// Handle is for package hdcd.
func (m Method) Handle() method.Handle { return method.Wrap(adapter(m)) }

type adapter Method

func (adapter) Traits() method.Traits {
	return method.Traits{Searches: searches, Law: threshold.Law{Unit: threshold.Linear, TakesValue: true}}
}

func (a adapter) options(r method.Request) Options {
	return Options{
		Search: r.Search, Draws: a.Draws,
		Lambda: a.Lambda, NuclearNorm: a.NuclearNorm, SampleSplit: a.SampleSplit, Dependence: a.Dependence,
		Scales: r.Scales, Threshold: r.Value, Calibration: r.Calibration, ThresholdFactor: r.Factor,
		Seed: r.Seed, Threads: r.Threads, Progress: r.Progress,
	}
}

func purposeOf(r method.Request) purpose {
	if r.Single {
		return forTest
	}
	return forSearch
}

func (a adapter) Check(r method.Request) error {
	if a.Draws != 0 && r.Search != engine.Wild {
		return method.BadOption("only the wild search draws intervals")
	}
	opts := a.options(r)
	return cmp.Or(opts.check(), opts.checkPurpose(purposeOf(r)))
}

func (a adapter) Calibrate(ctx context.Context, n, p int, r method.Request, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, purposeOf(r), n, p, a.options(r), mc, r.Driver)
}

func (a adapter) Find(ctx context.Context, m engine.Matrix, r method.Request) (method.Finding, error) {
	if r.Single {
		return once(ctx, m, a.options(r), (*Detector).locateAndTest)
	}
	opts := a.options(r)
	result, err := Detect(ctx, m, opts)
	return findingOf(result, opts), err
}

// locateAndTest is Locate and Test, on one load.
func (d *Detector) locateAndTest(ctx context.Context, m engine.Matrix) (method.Finding, error) {
	scaling, threshold, err := d.loadForTest(ctx, m)
	if err != nil {
		return method.Finding{}, err
	}
	result, err := d.locateLoaded(ctx, m, scaling)
	found := findingOf(result, d.opts)
	if err != nil || len(result.Changes) == 0 {
		return found, err
	}
	score := result.Changes[0].Score
	if d.data.Gapped() && d.opts.Threshold == 0 { // a simulated threshold is for Test's own direction
		var tested engine.Change
		tested, _, err = d.single(ctx, m, scaling, false)
		score = tested.Score
	}
	found.Doubtful = score < threshold
	return found, err
}

func findingOf(result Result, opts Options) method.Finding {
	found := method.Finding{Scaling: result.Scaling, Warnings: warningsFor(result, opts)}
	for _, c := range result.Changes {
		found.Changes = append(found.Changes, method.Change{
			Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: mainEntries(c.Direction), Direction: c.Direction,
		})
	}
	return found
}

func warningsFor(result Result, opts Options) (warnings []method.Warning) {
	if result.Unconverged {
		warnings = append(warnings, method.Warning{Code: "not-converged", Message: "the search for a direction did not converge, so the scores and places are approximate"})
	}
	// The CUSUMs of noise have a length of about √p, and a projection can keep much of it.
	p := len(result.Scaling.Scales) - len(result.Scaling.Skipped)
	published := opts.Search == engine.Narrowest && opts.Threshold == 0 && opts.Calibration == nil
	if published && result.Threshold > 0 && result.Threshold < math.Sqrt(float64(p)) && len(result.Changes) > 0 {
		message := fmt.Sprintf("with %d series, noise alone may pass the narrowest search's published threshold of %.1f; calibrate one, or use another search", p, result.Threshold)
		warnings = append(warnings, method.Warning{Code: "low-threshold", Message: message})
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
