package main

import (
	"cmp"
	"context"
	"strings"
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

The methods are ` + strings.Join(monitorMethods(), ", ") + `.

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
	m.stream, err = env.OpenStream(ctx, c.File, c.Input.Options())
	if err != nil {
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
	progress, erase := m.env.Progress("simulating thresholds")
	defer erase()
	opts.Progress = progress
	opts.Diagnose = func(d ocd.Diagnostic) {
		erase()
		m.warn(d, opts)
	}
	if m.State != "" {
		if err := m.resume(opts); err != nil || m.detector != nil {
			return err
		}
	}
	m.detector, err = ocd.NewDetector(ctx, len(m.names), opts)
	return err
}
