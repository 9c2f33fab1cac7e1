package report

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
)

const (
	heatHeight  = 3.6 * vg.Inch
	traceHeight = 1.15 * vg.Inch
	maxTraces   = 4
)

// Data is the matrix behind a result, with its labels.
type Data struct {
	Matrix engine.Matrix
	Names  []string
	Time   func(row int) string // "" if the rows have no labels
}

// PlotFormat returns png, svg or pdf, from the end of a file's name.
func PlotFormat(path string) (string, error) {
	switch format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")); format {
	case "png", "svg", "pdf":
		return format, nil
	}
	return "", fmt.Errorf("%q must end in .png, .svg or .pdf", path)
}

// Plot draws a heat map with the changes marked and, under it, the most
// affected series with their fitted means. Time is pooled into bins and only so
// many series are shown, so the picture's size does not grow with the data.
func Plot(w io.Writer, format string, data Data, r hdcd.Result) error {
	traced := mostAffected(r, maxTraces)
	if len(traced) == 0 {
		traced = spread(r.P, 2, nil)
	}
	f := figure{Data: data, result: r, sheet: sheet{format}}
	heat := f.heatMap()
	panels := []panel{{heat.plot, heatHeight}}
	for _, j := range traced {
		panels = append(panels, panel{f.trace(j), traceHeight})
	}
	for i, p := range panels {
		f.timeAxis(p.plot, i == len(panels)-1)
	}
	panels[len(panels)-1].height += 0.3 * vg.Inch
	return f.write(w, panels, heat.key)
}

// A figure is the picture of one result.
type figure struct {
	Data
	sheet
	result hdcd.Result
}

// timeAxis puts row t at x = t + ½, so that a change at index z is at x = z.
func (f figure) timeAxis(p *plot.Plot, labelled bool) {
	n := f.result.N
	p.X.Min, p.X.Max = 0, float64(n)
	var ticks []plot.Tick
	for row := 0; row < n; row += roundStep(n, 8) {
		// gonum draws a tick with no label shorter, as a minor one.
		tick := plot.Tick{Value: float64(row) + 0.5}
		if labelled {
			tick.Label = f.label(f.Time(row), 20, fmt.Sprint(row))
		}
		ticks = append(ticks, tick)
	}
	p.X.Tick.Marker = plot.ConstantTicks(ticks)
	if labelled && f.Time(0) == "" {
		p.X.Label.Text = "index"
	}
}

// roundStep returns the smallest of 1, 2, 5, 10, … that covers n in at most
// count steps.
func roundStep(n, count int) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if step >= (n+count-1)/count {
				return step
			}
		}
	}
}

// changeMarks draws the changes as lines across a panel or, when lines would
// hide the data, as ticks along its top.
type changeMarks struct {
	indices []int
	colour  color.Color
}

const (
	maxChangeLines  = 40
	changeTickShare = 0.04 // of the panel's height
)

func (m changeMarks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	style := draw.LineStyle{Color: m.colour, Width: 0.9, Dashes: []vg.Length{4, 2}}
	bottom := c.Min.Y
	if len(m.indices) > maxChangeLines {
		style.Width, style.Dashes, bottom = 0.4, nil, c.Max.Y-changeTickShare*(c.Max.Y-c.Min.Y)
	}
	var last vg.Length
	for _, index := range m.indices {
		if x := toX(float64(index)); x-last >= style.Width {
			c.StrokeLine2(style, x, bottom, x, c.Max.Y)
			last = x
		}
	}
}
