package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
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
	input    monitorInput
	stream   *dataset.Stream
	names    []string
	detector *ocd.Detector

	declaredTime string
	alarms       int
	skipped      int
	noted        []string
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
	if m.input, err = openMonitorInput(ctx, env, c.File); err != nil {
		return err
	}
	defer m.input.close()
	if m.stream, err = dataset.NewStream(m.input.Reader, m.input.name, c.Input.Options()); err != nil {
		return cmp.Or(ctx.Err(), err)
	}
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

// printNotes prints what the reader has guessed or dropped since the last call.
func (m *monitor) printNotes() {
	for _, note := range m.stream.Notes() {
		if !slices.Contains(m.noted, note) {
			m.noted = append(m.noted, note)
			m.env.Note(note)
		}
	}
}

// start resumes the detector, or builds a new one.
func (m *monitor) start(ctx context.Context, opts ocd.Options) (err error) {
	if m.State != "" {
		if err := m.resume(opts); err != nil || m.detector != nil {
			return err
		}
	}
	if !opts.Theory && opts.Thresholds == (ocd.Statistics{}) {
		if opts.Thresholds, err = simulatedThresholds(ctx, m.env, len(m.names), opts, !m.Detector.NoCache); err != nil {
			return err
		}
	}
	if m.detector, err = ocd.NewDetector(ctx, len(m.names), opts); err != nil {
		return err
	}
	if advised := m.detector.AdvisedTraining(); !opts.Standardised && opts.Train < advised {
		m.env.Warn(fmt.Sprintf("the training of %d rows is too short: a change of size %g soon after it may be taken for the baseline and missed; use --train %d or more",
			opts.Train, opts.Beta, advised))
	}
	return nil
}

// watch feeds the detector until the input ends, a signal comes or --once is met.
func (m *monitor) watch(ctx context.Context) error {
	for !(m.Once && m.alarms > 0) && (m.input.live || ctx.Err() == nil) {
		row, err := m.stream.Next()
		if err == nil {
			err = m.take(row)
		}
		if err == nil {
			continue
		}
		_, malformed := errors.AsType[*dataset.RowError](err)
		switch {
		case err == io.EOF, !malformed && ctx.Err() != nil && errors.Is(err, ctx.Err()):
			return nil
		case !malformed || m.Strict:
			return err
		}
		m.skipped++
		m.env.Warn(err.Error() + "; the row was skipped")
	}
	return nil
}

func (m *monitor) take(row []float64) error {
	d := m.detector
	waiting, training := d.Waiting(), d.Training()
	alarm, err := d.Update(row)
	if err != nil {
		if bad, ok := errors.AsType[*engine.DataError](err); ok {
			return &dataset.RowError{File: m.input.name, Line: m.stream.Line(), Column: m.names[bad.Series], Err: fmt.Errorf("%v: %w", bad.Value, bad.Err)}
		}
		return err
	}
	if training == 1 {
		if silent := d.Silent(); len(silent) > 0 {
			m.env.Warn(fmt.Sprintf("these series were constant or missing in the training that ended at row %d, and give no evidence until they vary: %s",
				d.Rows(), report.FewNames(report.NamesOf(silent, m.names))))
		}
	}
	if !waiting && (alarm != nil || d.Waiting()) {
		m.declaredTime = m.stream.Time()
	}
	if err := m.announce(alarm); err != nil {
		return err
	}
	if m.SaveEvery > 0 && d.Rows()%m.SaveEvery == 0 {
		// A full disk should not end the watch. The last save still decides the exit code.
		if err := m.save(); err != nil {
			m.env.Warn(err.Error())
		}
	}
	return nil
}

func (m *monitor) announce(alarm *ocd.Alarm) error {
	if alarm == nil {
		return nil
	}
	m.alarms++
	labelled := report.NewAlarm(alarm, m.declaredTime, m.names)
	if m.JSON {
		return labelled.WriteJSON(m.env.Stdout)
	}
	return labelled.WriteText(m.env.Stdout)
}

// stop keeps what has been learnt or declared, even if the watch failed.
func (m *monitor) stop(failure error) error {
	var err error
	if m.State == "" {
		err = m.announce(m.detector.Flush())
	} else {
		err = m.save()
	}
	if failure != nil && err != nil {
		m.env.Warn(err.Error())
	}
	return cmp.Or(failure, err)
}

// finish says what the alarms alone would leave unsaid.
func (m *monitor) finish() error {
	d := m.detector
	m.printNotes()
	if m.skipped > 0 {
		m.env.Warn(fmt.Sprintf("malformed rows skipped: %d", m.skipped))
	}
	switch {
	case d.Waiting():
		m.env.Note("a change has been declared, and its alarm waits in the state for its extra rows")
	case m.alarms > 0:
	case d.Training() > 0 || d.Rows() == int64(m.Detector.Train):
		m.env.Warn(fmt.Sprintf("the input ended at row %d, in the training of %d rows, so nothing was monitored; see --train", d.Rows(), m.Detector.Train))
	case !m.JSON:
		_, err := fmt.Fprintf(m.env.Stdout, "no change declared; %d rows so far\n", d.Rows())
		return err
	}
	return nil
}
