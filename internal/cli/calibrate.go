package cli

import (
	"context"
	"errors"
	"io"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
)

// CalibrateFlags say what threshold to simulate, and where to save it.
type CalibrateFlags struct {
	File   string         `arg:"" optional:"" help:"Take n and p from this file."`
	N      int            `short:"n" placeholder:"N" help:"Time points."`
	P      int            `short:"p" placeholder:"P" help:"Series."`
	Noise  SimulatedNoise `default:"gaussian" help:"The noise to simulate: gaussian, t:DF, poisson:RATE, or any that the simulate command takes."`
	Output string         `short:"o" default:"-" placeholder:"FILE" help:"Write here, not to standard output."`
	JSON   bool           `hidden:"" help:"A calibration is always JSON."`
	MethodFlags
}

// Options returns what the flags ask for, and sets N and P from File if it was
// given.
func (f *CalibrateFlags) Options(ctx context.Context, env *Env, input dataset.Options) (hdcd.Options, error) {
	opts, err := f.options()
	if err != nil {
		return opts, err
	}
	// The threshold is the published method's, whatever noise is simulated.
	opts.Noise = hdcd.NoiseGaussian
	if err := opts.Check(); err != nil {
		return opts, usageError{err}
	}
	switch {
	case f.File == "" && f.N > 0 && f.P > 0:
		return opts, nil
	case f.File == "" || f.N != 0 || f.P != 0:
		return opts, Usagef("give either a file, or -n and -p above 0")
	}
	input.MaxMemory = 64 << 20 // only the shape is wanted
	table, err := env.ReadTable(ctx, f.File, input)
	if err == nil {
		defer table.Close()
		f.N, f.P = table.Matrix.Dims()
	}
	return opts, err
}

// Calibrate runs hdcd.Calibrate with a progress bar, and saves the result. The
// output is opened first, so that a bad path does not waste the simulation.
func (f *CalibrateFlags) Calibrate(ctx context.Context, env *Env, opts hdcd.Options) error {
	return env.WriteFile(f.Output, func(w io.Writer) error {
		progress, finish := env.Progress("calibrating")
		opts.Progress = progress
		calibration, err := hdcd.Calibrate(ctx, f.N, f.P, opts, f.Noise.Noise)
		finish()
		if errors.Is(err, engine.ErrOption) || errors.Is(err, engine.ErrShape) && f.File == "" {
			return usageError{err}
		}
		if err != nil {
			return err
		}
		return calibration.Save(w)
	})
}
