package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/ocd"
)

type monitorCommand struct {
	File      string `arg:"" optional:"" default:"-" help:"The rows. By default, standard input."`
	JSON      bool   `help:"Print each alarm as a line of JSON."`
	Once      bool   `help:"Stop at the first alarm."`
	Strict    bool   `help:"Stop at a malformed row instead of skipping it."`
	State     string `placeholder:"FILE" help:"Resume from this file if it exists, and save to it on stopping."`
	SaveEvery int64  `placeholder:"N" help:"Also save the state every N rows, in case of a crash."`

	Detector monitorFlags   `embed:""`
	Input    cli.InputFlags `embed:""`
}

func (*monitorCommand) Help() string {
	return `Each alarm is one line, printed before the next row is read. Rows are counted from the
start of the stream, and the interval is for the number of rows before the change.

Examples:

	hdcd simulate -n 1000 | hdcd monitor
	tail -n +1 -F pumps.csv | hdcd monitor --train 500 --patience 100000 --json
	hdcd monitor today.jsonl --state pumps.state
	hdcd monitor scores.npy --train 0 --thresholds theory --once`
}

// A monitor is the command at work.
type monitor struct {
	*monitorCommand
	env      *cli.Env
	stream   *cli.Stream
	names    []string
	detector *ocd.Detector

	declaredTime string
	alarms       int
	skipped      int
	noted        []string
	notedAt      time.Time
}

func (c *monitorCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.Detector.options()
	switch {
	case err != nil:
		return err
	case c.State == "-":
		return cli.Usagef("--state needs a file")
	case c.SaveEvery < 0 || c.SaveEvery > 0 && c.State == "":
		return cli.Usagef("--save-every needs a number of rows above 0, and --state")
	}
	m := monitor{monitorCommand: c, env: env}
	if m.stream, err = env.OpenStream(ctx, c.File, c.Input.Options()); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	defer m.stream.Close()
	m.names = m.stream.Names()
	m.printNotes()
	if err := m.start(ctx, opts); err != nil {
		return err
	}
	// Saving now shows a file that cannot be written before there is work to lose.
	if err := m.save(); err != nil {
		return err
	}
	if err := m.stop(m.watch(ctx)); err != nil {
		return err
	}
	return m.finish()
}

// start resumes the detector, or builds a new one.
func (m *monitor) start(ctx context.Context, opts ocd.Options) (err error) {
	if m.State != "" {
		if err := m.resume(opts); err != nil || m.detector != nil {
			return err
		}
	}
	if advised := opts.AdvisedTraining(len(m.names)); opts.Train < advised {
		m.env.Warn(fmt.Sprintf("the training of %d rows is too short: a change of size %g soon after it may be taken for the baseline and missed; use --train %d or more",
			opts.Train, opts.Beta, advised))
	}
	if !opts.Theory && opts.Thresholds == (ocd.Statistics{}) {
		if opts.Thresholds, err = m.simulatedThresholds(ctx, opts); err != nil {
			return err
		}
	}
	m.detector, err = ocd.NewDetector(ctx, len(m.names), opts)
	return err
}

// slowSimulation is the series × patience above which the wait is explained.
const slowSimulation = 2e6

// simulatedThresholds looks in the cache first, unless told not to. A cache that
// cannot be written costs only time.
func (m *monitor) simulatedThresholds(ctx context.Context, opts ocd.Options) (ocd.Statistics, error) {
	p := len(m.names)
	key, useCache := newCacheKey(p, opts), !m.Detector.NoCache
	if useCache {
		if thresholds, found := key.lookUp(); found {
			return thresholds, nil
		}
	}
	progress, finish := m.env.Progress("simulating thresholds")
	opts.Progress = func(done float64) {
		if done == 0 && float64(p)*float64(opts.Patience) > slowSimulation {
			m.env.Note("simulating thresholds for this many series and this patience is slow; --thresholds theory starts at once")
		}
		if progress != nil {
			progress(done)
		}
	}
	thresholds, err := ocd.Calibrate(ctx, p, opts)
	finish()
	if err == nil && useCache {
		if err := key.store(m.env, thresholds); err != nil {
			m.env.Warn(fmt.Sprintf("the thresholds were not cached (%v); set HDCD_CACHE to a folder for them", err))
		}
	}
	return thresholds, err
}
