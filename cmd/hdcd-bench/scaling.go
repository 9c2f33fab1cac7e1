package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
	"github.com/hdcd-go/hdcd/kernels"
)

type scalingCommand struct {
	Vary    []string     `enum:"n,p,threads" default:"n,p,threads" help:"What to vary."`
	N       int          `short:"n" default:"2000" help:"Time points of the base shape."`
	P       int          `short:"p" default:"200" help:"Series of the base shape."`
	Changes int          `placeholder:"N" help:"How many changes to plant."`
	Method  string       `default:"esac" help:"One of ${methods}."`
	Noise   string       `default:"gaussian" help:"As in hdcd detect."`
	Plot    cli.PlotFile `group:"Output" placeholder:"OUT.png|svg|pdf" help:"Also draw the curves."`
	Timing  timingFlags  `embed:""`
	Report  reportFlags  `embed:""`
}

func (*scalingCommand) Help() string {
	return `n and p run from a tenth of the base shape's to ten times it. Threads vary on four large shapes.

Examples:

	hdcd-bench scaling --plot scaling.png
	hdcd-bench scaling --vary threads --changes 5`
}

func (c *scalingCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.options()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	results := struct {
		header
		Method  string        `json:"method"`
		Kernels string        `json:"kernels"`
		Results []bench.Curve `json:"results"`
	}{header: newHeader(), Method: c.Method, Kernels: kernels.Active().String()}
	err = measure(env, c.Report, &results, func(table io.Writer) (err error) {
		const format = "%-7s %8v %8v %8v %9s %9s %9s\n"
		fmt.Fprintf(table, "%s on the %s kernels\n"+format, c.Method, results.Kernels, "varying", "n", "p", "threads", "call", "relative", "speed-up")
		opts.Report = func(curve bench.Curve) {
			for _, p := range curve.Points {
				speedup := "-"
				if curve.Varies == "threads" {
					speedup = times(1 / p.Relative)
				}
				fmt.Fprintf(table, format, curve.Varies, p.N, p.P, p.Threads, duration(p.Seconds), times(p.Relative), speedup)
			}
		}
		results.Results, err = bench.Scaling(ctx, opts)
		return err
	})
	if err != nil || c.Plot.Path == "" {
		return err
	}
	return env.WriteFile(c.Plot.Path, func(w io.Writer) error { return report.Charts(w, c.Plot.Format, c.charts(results.Results)) })
}

func (c *scalingCommand) options() (bench.ScalingOptions, error) {
	if c.N < 100 || c.P < 1 || c.Changes < 0 || c.Changes >= c.N/10 || len(c.Vary) == 0 {
		return bench.ScalingOptions{}, fmt.Errorf("scaling needs -n of at least 100, -p of at least 1, fewer than n/10 changes and something to vary")
	}
	method, err := hdcd.MethodNamed(c.Method)
	if err != nil {
		return bench.ScalingOptions{}, err
	}
	opts := bench.ScalingOptions{Vary: c.Vary, N: c.N, P: c.P, Changes: c.Changes, Method: method, Noise: hdcd.Noise(c.Noise), Timing: c.Timing.timing()}
	return opts, hdcd.Options{Method: method, Noise: opts.Noise}.Check()
}

func (c *scalingCommand) charts(curves []bench.Curve) []report.Chart {
	layouts := map[string]report.Chart{
		"n":       {Title: fmt.Sprintf("%s, %v kernels, p = %d", c.Method, kernels.Active(), c.P), XLabel: "time points, n", YLabel: "milliseconds"},
		"p":       {Title: fmt.Sprintf("%s, %v kernels, n = %d", c.Method, kernels.Active(), c.N), XLabel: "series, p", YLabel: "milliseconds"},
		"threads": {Title: "Speed-up over one thread", XLabel: "threads", YLabel: "speed-up"},
	}
	var charts []report.Chart
	for i, curve := range curves {
		if i == 0 || curve.Varies != curves[i-1].Varies {
			charts = append(charts, layouts[curve.Varies])
		}
		var line report.Line
		for _, p := range curve.Points {
			x, y := p.N, 1000*p.Seconds
			switch curve.Varies {
			case "p":
				x = p.P
			case "threads":
				x, y = p.Threads, 1/p.Relative
			}
			line = report.Line{Name: fmt.Sprintf("%d × %d", p.N, p.P), X: append(line.X, float64(x)), Y: append(line.Y, y)}
		}
		last := &charts[len(charts)-1]
		last.Lines = append(last.Lines, line)
	}
	return charts
}
