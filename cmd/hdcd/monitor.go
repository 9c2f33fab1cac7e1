package main

import (
	"cmp"
	"context"
	"os"
	"os/signal"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/prometheus"
	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/ocd"
)

type monitorCommand struct {
	File      string `arg:"" optional:"" default:"-" help:"The rows. By default, standard input."`
	JSON      bool   `help:"Print each alarm as a line of JSON."`
	Once      bool   `help:"Stop at the first alarm."`
	Strict    bool   `help:"Stop at a malformed row instead of skipping it."`
	State     string `placeholder:"FILE" help:"Resume from this file if it exists, and save to it on stopping."`
	SaveEvery int64  `placeholder:"N" help:"Also save the state every N rows, in case of a crash."`
	Seen      string `enum:"auto,skip,count" default:"auto" placeholder:"auto|skip|count" help:"What to do with first rows whose times the state has seen. auto (default) skips them if the times are dates, or the input is one that was fed before."`

	Listen string `placeholder:"ADDRESS" help:"Serve the monitor's own metrics for Prometheus. A bare port means loopback."`

	Server   prometheusFlags `embed:""`
	Delay    durationFlag    `group:"Prometheus" placeholder:"D" help:"How old a row must be before it is asked for (default: one step, and at most 1m)."`
	Detector monitorFlags    `embed:""`
	Input    cli.InputFlags  `embed:""`
}

func (*monitorCommand) Help() string {
	return `Each alarm is one line, printed before the next row is read. Rows are counted from the
start of the stream, and the interval is for the number of rows before the change.

The methods are ` + strings.Join(monitorMethods(), ", ") + `.

Examples:

	hdcd simulate -n 1000 | hdcd monitor
	tail -n +1 -F pumps.csv | hdcd monitor --train 500 --patience 100000 --json
	hdcd monitor today.jsonl --state pumps.state
	hdcd monitor scores.npy --train 0 --thresholds theory --once
	hdcd monitor --prometheus http://localhost:9090 --query 'rate(http_requests_total[5m])' --state rates.state --listen 9464`
}

// A monitor is the command at work.
type monitor struct {
	*monitorCommand
	env           *cli.Env
	stream        *cli.Stream
	options       ocd.Options
	detector      *ocd.Detector
	roster        roster
	note          monitorNote
	replay        replay
	eraseProgress func()
	source        *prometheus.Source // nil for a file
	step          time.Duration      // between its rows
	watching      sync.Mutex         // held while the monitor changes, against a scrape
	lastRow       time.Time

	// These count from the start of this run.
	accepted, alarms, skipped int
	skippedRun, emptyRun      int
	saidMoving                bool // since the last alarm
	noted                     []string
	notedAt                   time.Time
}

func (c *monitorCommand) Run(ctx context.Context, env *cli.Env, parsed *kong.Context) error {
	c.Detector.noteGiven(parsed)
	opts, err := c.Detector.options()
	switch {
	case err != nil:
		return err
	case c.State == "-":
		return cli.Usagef("--state needs a file")
	case c.SaveEvery < 0 || c.SaveEvery > 0 && c.State == "":
		return cli.Usagef("--save-every needs a number of rows above 0, and --state")
	}
	source, err := c.Server.source(env, c.File != "-")
	if err != nil {
		return err
	}
	if c.State != "" {
		unlock, err := lockState(c.State)
		if err != nil {
			return err
		}
		defer unlock()
		snapshot.RemovePartials(c.State)
		var release func()
		ctx, release = outliveTheTerminal(ctx)
		defer release()
	}
	m := &monitor{monitorCommand: c, env: env, options: opts, source: source, lastRow: time.Now()}
	if c.Listen != "" {
		stop, err := m.listen()
		if err != nil {
			return err
		}
		defer stop()
	}
	name, input := c.File, c.Input.Options()
	if source != nil {
		var stop func()
		name, stop, err = m.poll(ctx, &input)
		if err != nil {
			return err
		}
		defer stop()
	}
	return m.run(ctx, name, input)
}

func (m *monitor) run(ctx context.Context, name string, input dataset.Options) (err error) {
	m.stream, err = m.env.OpenStream(ctx, name, input)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	defer m.stream.Close()
	m.printNotes()
	if err := m.guarded(func() error { return m.start(ctx) }); err != nil {
		return err
	}
	// Saving now shows a file that cannot be written before there is work to lose.
	if err := m.guarded(m.save); err != nil {
		return err
	}
	failure := m.watch(ctx)
	if err := m.guarded(func() error { return m.stop(failure) }); err != nil {
		return err
	}
	return m.finish()
}

// outliveTheTerminal leaves time to save the state: SIGHUP ends the context, unless
// nohup has it ignored, and a closed output gives an error instead of SIGPIPE.
func outliveTheTerminal(ctx context.Context) (_ context.Context, release func()) {
	broken, stop := make(chan os.Signal, 1), func() {}
	signal.Notify(broken, syscall.SIGPIPE)
	if !signal.Ignored(syscall.SIGHUP) {
		ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
	}
	return ctx, func() {
		stop()
		signal.Stop(broken)
	}
}

// start resumes the detector, or builds a new one.
func (m *monitor) start(ctx context.Context) (err error) {
	m.options.Progress, m.eraseProgress = m.env.Progress("simulating thresholds")
	m.options.Diagnose = m.warn
	defer m.eraseProgress()
	if m.State != "" {
		if err := m.resume(); err != nil || m.detector != nil {
			return err
		}
	}
	names := m.stream.Names()
	m.roster = newRoster(names, make([]int64, len(names)))
	m.roster.follow(names)
	m.options = m.Detector.chosen(m.options, len(names))
	m.detector, err = ocd.NewDetector(ctx, len(names), m.options)
	return err
}
