package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
	"github.com/hdcd-go/hdcd/sim"
)

// maxSimulatedSeries keeps a mistyped -p from exhausting memory.
const maxSimulatedSeries = 10_000_000

type simulateCommand struct {
	N     int                `short:"n" default:"300" help:"Time points."`
	P     int                `short:"p" default:"50" help:"Series."`
	Noise cli.SimulatedNoise `default:"gaussian" help:"gaussian, t:DF, uniform, exponential or poisson:RATE, then any of +spikes:RATE[:SIZE], +ar:COEFFICIENT, +factor:CORRELATION, +neighbours:CORRELATION, +units and the terms above."`
	Seed  uint64             `placeholder:"N" help:"The same seed gives the same data."`

	Changes  *int      `group:"Changes" xor:"where" placeholder:"N" help:"Plant this many changes, evenly spaced (default 2)."`
	At       []int     `group:"Changes" xor:"where" placeholder:"ROW" help:"Plant changes at these rows, counted from 0."`
	Sparsity []int     `group:"Changes" placeholder:"K" help:"How many series move: one value, or one for each change (default: the square root of p)."`
	Size     []float64 `group:"Changes" default:"3" help:"The Euclidean norm of the shifts, in noise deviations: one value, or one for each change."`
	Kind     []string  `group:"Changes" placeholder:"mean|variance|slope" help:"What changes: one value, or one for each change. For variance, --size multiplies the noise; for slope, it is in deviations a row."`
	Duration []int     `group:"Changes" placeholder:"ROWS" help:"Undo a change after this many rows, which makes a burst; 0 leaves it. One value, or one for each change."`

	Output   string    `group:"Output" short:"o" default:"-" placeholder:"FILE" help:"Write here, not to standard output."`
	Format   string    `group:"Output" enum:"auto,csv,npy" default:"auto" placeholder:"csv|npy" help:"By default, npy if the file's name ends in .npy."`
	Truth    string    `group:"Output" placeholder:"FILE" help:"Write the planted changes here, as JSON."`
	Start    time.Time `group:"Output" format:"2006-01-02" placeholder:"YYYY-MM-DD" help:"Label the rows of a CSV file with days from this date."`
	Prefix   string    `group:"Output" default:"series_" help:"Name each series with this and its number."`
	Decimals *int      `group:"Output" placeholder:"N" help:"Round to this many decimal places."`
}

func (*simulateCommand) Help() string {
	return `Rows are written as they are made, so the file may be larger than memory.

--noise also takes terms for what real series do:

	+trend:SLOPE  +curve:SIZE:ROWS  +walk  +wander:STEP  +cycle:PERIOD:SIZE
	+schedule:PERIOD:ROWS:SIZE  +skew:SIGMA  +modes:CHANCE:GAP  +flag:ROWS
	+volatility:SIGMA:ROWS  +bursts:RATE:ROWS:SIZE

and, after those, for how they are recorded:

	+relative:SHARE  +counts:LEVEL  +zeros:CHANCE  +binary:CHANCE  +counter:RATE
	+round:TICK  +held:ROWS  +stuck:RATE:ROWS  +gaps:RATE  +late  +early

End any of them in @SHARE to affect only that share of the series. +copies:SHARE and
+totals:SHARE compute some series from the others. docs/commands.md defines them all.

Examples:

	hdcd simulate | hdcd detect -
	hdcd simulate -n 365 -p 24 --at 90,200 --sparsity 3,24 --start 2024-01-01 -o pumps.csv
	hdcd simulate -n 1000000 -p 100 --changes 5 --noise t:3+ar:0.6 -o big.npy --truth truth.json
	hdcd simulate -n 2000 --size 12 --noise cycle:288:4+counts:2000@0.5+held:5@0.2+late@0.1`
}

func (c *simulateCommand) Run(ctx context.Context, env *cli.Env) error {
	stream, err := c.stream()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	progress, finish := env.Progress("simulating")
	err = env.WriteFile(c.Output, func(w io.Writer) error { return c.write(ctx, c.writer(w), stream, progress) })
	finish()
	if err != nil || c.Truth == "" {
		return err
	}
	return env.WriteFile(c.Truth, func(w io.Writer) error { return report.Truth(w, c.N, c.P, stream.Changes()) })
}

func (c *simulateCommand) stream() (*sim.Stream, error) {
	count := 2
	if c.Changes != nil {
		count = *c.Changes
	}
	if c.At != nil {
		count = len(c.At)
	}
	switch {
	case c.N < 1 || c.P < 1 || c.P > maxSimulatedSeries:
		return nil, fmt.Errorf("-n must be at least 1, and -p from 1 to %d", maxSimulatedSeries)
	case count < 0 || count >= c.N:
		return nil, fmt.Errorf("%d time points have room for 0 to %d changes, not %d", c.N, c.N-1, count)
	case len(c.Sparsity) > 1 && len(c.Sparsity) != count, len(c.Size) != 1 && len(c.Size) != count:
		return nil, fmt.Errorf("--sparsity and --size take one value, or one for each of the %d changes", count)
	case len(c.Duration) > 1 && len(c.Duration) != count:
		return nil, fmt.Errorf("--duration takes one value, or one for each of the %d changes", count)
	case len(c.Kind) > 1 && len(c.Kind) != count:
		return nil, fmt.Errorf("--kind takes one value, or one for each of the %d changes", count)
	case c.Decimals != nil && (*c.Decimals < 0 || *c.Decimals > 15):
		return nil, fmt.Errorf("--decimals must be from 0 to 15, not %d", *c.Decimals)
	case c.isNPY() && !c.Start.IsZero():
		return nil, fmt.Errorf("--start needs CSV: a .npy file has no labels")
	case c.Truth == c.Output:
		return nil, fmt.Errorf("--truth and --output need different files")
	}
	changes := sim.Evenly(c.N, count, int(math.Sqrt(float64(c.P))), 0)
	for i := range changes {
		if c.At != nil {
			changes[i].Index = c.At[i]
		}
		if len(c.Sparsity) > 0 {
			changes[i].Sparsity = c.Sparsity[i%len(c.Sparsity)]
		}
		if len(c.Duration) > 0 {
			changes[i].Duration = c.Duration[i%len(c.Duration)]
		}
		if len(c.Kind) > 0 {
			changes[i].Kind = sim.ChangeKind(c.Kind[i%len(c.Kind)])
		}
		changes[i].Size = c.Size[i%len(c.Size)]
	}
	return sim.Spec{N: c.N, P: c.P, Changes: changes, Noise: c.Noise.Noise, Seed: c.Seed}.Stream()
}

func (c *simulateCommand) isNPY() bool {
	return c.Format == "npy" || c.Format == "auto" && strings.EqualFold(filepath.Ext(c.Output), ".npy")
}

func (c *simulateCommand) writer(w io.Writer) *report.MatrixWriter {
	if c.isNPY() {
		return report.NewNPYWriter(w, c.N, c.P)
	}
	names := make([]string, c.P)
	for j := range names {
		names[j] = fmt.Sprint(c.Prefix, j)
	}
	return report.NewCSVWriter(w, names, c.Start)
}

func (c *simulateCommand) write(ctx context.Context, w *report.MatrixWriter, stream *sim.Stream, progress func(float64)) error {
	row := make([]float64, c.P)
	for t := 0; stream.Next(row); t++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if c.Decimals != nil {
			round(row, math.Pow10(*c.Decimals))
		}
		if err := w.WriteRow(row); err != nil {
			return err
		}
		if progress != nil {
			progress(float64(t) / float64(c.N))
		}
	}
	return w.Flush()
}

func round(row []float64, perUnit float64) {
	for j, v := range row {
		row[j] = math.Round(v*perUnit)/perUnit + 0 // adding 0 turns −0 into 0
	}
}
