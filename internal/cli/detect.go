package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/method"
)

// DetectFlags say what to look for.
type DetectFlags struct {
	NoiseFlags
	MethodFlags
	Find            []string `group:"Results" placeholder:"mean,variance,slope|all" help:"The kinds of change to report (default: mean)."`
	Threshold       *float64 `group:"Method" placeholder:"X" help:"The score that a change must reach, for methods that take one."`
	ThresholdFactor *float64 `group:"Method" placeholder:"1" help:"Multiply the threshold, or ESAC's penalty. More gives fewer changes."`
	Calibration     string   `group:"Method" placeholder:"FILE" help:"Use a threshold that the calibrate command saved."`
	MinSegment      int      `group:"Results" placeholder:"N" help:"Drop the weakest changes until every segment has this many rows."`
	MaxChanges      *int     `group:"Results" placeholder:"N" help:"Keep only this many changes, the strongest."`
	MinPercent      float64  `group:"Results" placeholder:"X" help:"Keep only the series that moved by at least this percentage."`
	Direction       string   `group:"Results" placeholder:"up|down|worse" help:"Keep only the series that moved this way. worse follows a benchmark's unit: up for ns/op, down for MB/s."`
}

// Options returns what the flags ask for, checked as far as it can be without
// the data.
func (f *DetectFlags) Options() (hdcd.Options, error) {
	var calibration *engine.Calibration
	if f.Calibration != "" {
		var err error
		calibration, err = loadCalibration(f.Calibration)
		if err != nil {
			return hdcd.Options{}, err
		}
	}
	if f.Method == "" {
		f.Method = method.Default(hdcd.Methods(), calibration, hdcd.Noise(f.Noise) == hdcd.NoisePoisson).String()
	}
	opts, err := f.MethodFlags.options()
	if err != nil {
		return opts, err
	}
	opts.Calibration, opts.MinSegment = calibration, f.MinSegment
	opts.MinPercent, opts.Direction = f.MinPercent, hdcd.Direction(f.Direction)
	// In Options a zero means "not set", which is not what a typed 0 asks for.
	if f.Threshold != nil {
		opts.Threshold = *f.Threshold
		if opts.Threshold == 0 {
			opts.Threshold = math.SmallestNonzeroFloat64
		}
	}
	if f.ThresholdFactor != nil {
		opts.ThresholdFactor = *f.ThresholdFactor
		if opts.ThresholdFactor == 0 {
			return opts, Usagef("--threshold-factor must be above 0")
		}
	}
	if f.MaxChanges != nil {
		opts.MaxChanges = *f.MaxChanges
		if opts.MaxChanges < 1 {
			return opts, Usagef("--max-changes must be at least 1")
		}
	}
	for _, kind := range f.Find {
		if kind == "all" {
			opts.Find = append(opts.Find, hdcd.Kinds()...)
		} else {
			opts.Find = append(opts.Find, hdcd.Kind(kind))
		}
	}
	f.NoiseFlags.apply(&opts)
	return opts, f.Explain(opts.Check(), "", nil)
}

func loadCalibration(path string) (*engine.Calibration, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	calibration, err := engine.LoadCalibration(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return calibration, nil
}

// Detect runs hdcd.Detect on a table that was read from file, with a progress bar.
func (f *DetectFlags) Detect(ctx context.Context, env *Env, file string, table *dataset.Table, opts hdcd.Options) (hdcd.Result, error) {
	progress, finish := env.Progress("detecting")
	defer finish()
	opts.Names, opts.Times, opts.Progress = table.Names, table.Time, progress
	if opts.Direction == hdcd.DirectionWorse && table.Units == nil {
		return hdcd.Result{}, Usagef("--direction worse needs the units of Go's benchmark format, and %s has none; choose up or down", inputName(file))
	}
	opts.Better = betterDirections(table.Units)
	result, err := hdcd.Detect(ctx, table.Matrix, opts)
	return result, f.Explain(cmp.Or(err, table.Err()), file, table)
}

// Explain puts a library's error in the user's terms: the file, the series'
// name and the row's label. A bad option becomes a usage error.
func (f *DetectFlags) Explain(err error, file string, table *dataset.Table) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, engine.ErrOption):
		return usageError{err}
	case errors.Is(err, engine.ErrCalibration) && f.Calibration != "":
		return fmt.Errorf("%s: %w", f.Calibration, err)
	case errors.Is(err, failure.ErrNotInBaseline):
		return fmt.Errorf("%s: %w", inputName(f.Baseline), err)
	case table == nil:
		return err
	}
	if bad, ok := errors.AsType[*engine.DataError](err); ok {
		place := fmt.Sprintf("row %d (from 0)", bad.Row)
		if time := table.Time(bad.Row); time != "" {
			place = fmt.Sprintf("%s, %s", time, place)
		}
		return fmt.Errorf("%s: %s, series %q: %v: %w", inputName(file), place, table.Names[bad.Series], bad.Value, bad.Err)
	}
	if n, p := table.Matrix.Dims(); errors.Is(err, engine.ErrShape) && n < 4 && p > n {
		return fmt.Errorf("%s: %w; if each row is a series, add --series-in rows", inputName(file), err)
	}
	return fmt.Errorf("%s: %w", inputName(file), err)
}
