package main

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/ocd"
)

// monitorFlags configure the online detector.
type monitorFlags struct {
	Method   string  `group:"Detector" default:"ocd" placeholder:"NAME" help:"One of the methods above. The default is ocd, or grid above 500 series unless a flag of ocd's is given."`
	Beta     float64 `group:"Detector" default:"1" placeholder:"X" help:"The smallest change of interest: the Euclidean norm of the shifts, in noise deviations (default 1)."`
	Sparsity string  `group:"Detector" enum:"sparse,dense,adaptive" default:"sparse" placeholder:"sparse|dense|adaptive" help:"Which statistics ocd watches beside the diagonal one (default adaptive; sparse, as published, with --train 0 or --thresholds theory)."`
	WideGrid bool    `group:"Detector" help:"Add larger scales, so that a very small --beta costs little."`
	Window   int     `group:"Detector" placeholder:"N" help:"The window of xie-siegmund and chan (default 200)."`
	Train    int     `group:"Detector" default:"100" placeholder:"N" help:"Learn what is normal from this many rows (default 100). 0 says that the input is already standardised."`
	Season   int     `group:"Detector" placeholder:"ROWS" help:"Every series has a cycle of this many rows. The training must hold two, and by default does. Most cycles are found without it."`
	Noise    string  `group:"Detector" enum:"auto,gaussian" default:"auto" placeholder:"auto|gaussian" help:"auto (default) also learns cycles, drift, counters, outliers, autocorrelation and common factors. gaussian learns only means and scales."`

	Patience   int            `group:"False alarms" default:"5000" placeholder:"N" help:"The mean number of rows between false alarms (default 5000)."`
	Thresholds thresholdsFlag `group:"False alarms" placeholder:"simulated|theory" help:"Simulated; from theory, which is conservative; or three numbers, DIAGONAL,DENSE,SPARSE. The default is a formula fitted to simulations, or simulation where there is none."`
	Runs       int            `group:"False alarms" placeholder:"N" help:"Simulated streams (default 100 to 1000)."`
	Seed       uint64         `group:"False alarms" placeholder:"N" help:"The seed of the simulation."`
	Threads    int            `group:"False alarms" placeholder:"N" help:"Threads for the simulation (default: all)."`
	NoCache    bool           `group:"False alarms" help:"Neither read nor write the cache of simulated thresholds."`

	Confidence float64      `group:"Alarms" default:"0.95" placeholder:"X" help:"The level of the interval (default 0.95)."`
	ExtraRows  int          `group:"Alarms" placeholder:"N" help:"Hold each alarm for this many rows, to name its series better."`
	MaxMemory  cli.SizeFlag `group:"Detector" placeholder:"SIZE" help:"Refuse a detector that needs more, such as 512MiB (default: the memory available)."`

	given map[string]bool // the flags on the command line
}

func (f *monitorFlags) noteGiven(parsed *kong.Context) {
	f.given = map[string]bool{}
	for _, step := range parsed.Path {
		if step.Flag != nil {
			f.given[step.Flag.Name] = true
		}
	}
	if !f.given["train"] {
		f.Train = max(f.Train, 2*f.Season)
	}
}

// published reports whether the flags ask for the paper's own procedure, or give
// thresholds that were found for it.
func (f *monitorFlags) published() bool {
	return f.Train == 0 || f.Thresholds.theory || f.Thresholds.given != ocd.Statistics{}
}

func (f *monitorFlags) leavesMethod() bool {
	return !f.published() && !f.given["method"] && !f.given["beta"] && !f.given["sparsity"] && !f.WideGrid
}

// chosen fills in what the flags leave open, for p series.
func (f *monitorFlags) chosen(opts ocd.Options, p int) ocd.Options {
	if f.leavesMethod() {
		opts.Method, opts.Sparsity = ocd.Recommended(p).Method, ocd.Recommended(p).Sparsity
	} else if opts.Method == ocd.OCD && !f.published() && !f.given["sparsity"] {
		opts.Sparsity = ocd.Adaptive
	}
	return opts
}

// resumed is chosen for a state, which keeps what was chosen for it.
func (f *monitorFlags) resumed(opts ocd.Options, saved ocd.Saved) ocd.Options {
	if f.leavesMethod() && saved.Method == ocd.Grid {
		opts.Method = ocd.Grid
	}
	if opts.Method == ocd.OCD && !f.given["sparsity"] && saved.Sparsity == ocd.Adaptive {
		opts.Sparsity = ocd.Adaptive
	}
	return opts
}

// widened is chosen for a detector that grows from old series to p.
func (f *monitorFlags) widened(opts ocd.Options, old, p int) (ocd.Options, error) {
	if opts.Thresholds != (ocd.Statistics{}) {
		return opts, errors.New("the numbers of --thresholds hold only for the series that there were")
	}
	if f.leavesMethod() && ocd.Recommended(old).Method != ocd.Recommended(p).Method {
		return f.chosen(opts, p), nil
	}
	return opts, nil
}

func (f *monitorFlags) options() (ocd.Options, error) {
	opts := ocd.Options{
		Method:   ocd.Method(slices.Index(monitorMethods(), f.Method)),
		Sparsity: map[string]ocd.Sparsity{"dense": ocd.Dense, "adaptive": ocd.Adaptive}[f.Sparsity],
		Beta:     f.Beta, WideGrid: f.WideGrid, Window: f.Window,
		Train: f.Train, Season: f.Season,
		Patience: f.Patience, Theory: f.Thresholds.theory, Thresholds: f.Thresholds.given,
		Runs: f.Runs, Seed: f.Seed, Threads: f.Threads, Cache: !f.NoCache,
		ConfidenceLevel: f.Confidence, ExtraRows: f.ExtraRows,
		MaxMemory: cmp.Or(int64(f.MaxMemory), memory.Available()),
	}
	opts.Fitted = !f.given["thresholds"] && !f.given["runs"] && !f.given["seed"] && (f.Train > 0 || opts.Method == ocd.Grid)
	if f.Train == 0 {
		opts.Noise = ocd.NoiseStandard
	} else if f.Noise == "gaussian" {
		opts.Noise = ocd.NoiseGaussian
	}
	if opts.Method < 0 {
		return opts, cli.Usagef("--method must be one of %s, not %q", strings.Join(monitorMethods(), ", "), f.Method)
	}
	// The library would take 0 for its default.
	if f.Beta == 0 || f.Patience == 0 || f.Confidence == 0 {
		return opts, cli.Usagef("--beta, --patience and --confidence must be above 0")
	}
	if err := opts.Check(); err != nil {
		return opts, cli.Usagef("%w", err)
	}
	return opts, nil
}

func monitorMethods() (names []string) {
	for _, method := range ocd.Methods() {
		names = append(names, method.String())
	}
	return names
}

type thresholdsFlag struct {
	theory bool
	given  ocd.Statistics
}

func (t *thresholdsFlag) UnmarshalText(text []byte) error {
	*t = thresholdsFlag{theory: string(text) == "theory"}
	if t.theory || string(text) == "simulated" {
		return nil
	}
	bad := errors.New("give simulated, theory or three numbers such as 14.5,0,61.6, where 0 turns a statistic off")
	fields := strings.Split(string(text), ",")
	if len(fields) != 3 {
		return bad
	}
	for i, threshold := range []*float64{&t.given.Diagonal, &t.given.Dense, &t.given.Sparse} {
		value, err := strconv.ParseFloat(fields[i], 64)
		if err != nil || math.IsNaN(value) {
			return bad
		}
		*threshold = value
	}
	if t.given == (ocd.Statistics{}) {
		return bad
	}
	return nil
}
