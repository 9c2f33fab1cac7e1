package report

import (
	"io"
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart is some lines on logarithmic axes.
type Chart struct {
	Title, XLabel, YLabel string
	Lines                 []Line
}

// A Line is a named list of points, all above 0.
type Line struct {
	Name string
	X, Y []float64
}

// Charts draws charts side by side.
func Charts(w io.Writer, format string, charts []Chart) error {
	plots := make([]*plot.Plot, len(charts))
	for i, chart := range charts {
		var err error
		if plots[i], err = chart.plot(); err != nil {
			return err
		}
	}
	page, whole := sheet{format}.page(3.3 * vg.Inch)
	tiles := draw.Tiles{Rows: 1, Cols: len(plots), PadX: 2 * margin, PadLeft: margin, PadRight: margin, PadTop: margin, PadBottom: margin}
	for i, p := range plots {
		p.Draw(tiles.At(whole, i, 0))
	}
	_, err := page.WriteTo(w)
	return err
}

func (c Chart) plot() (*plot.Plot, error) {
	p := newPlot(c.Title)
	p.X.Label.Text, p.Y.Label.Text = c.XLabel, c.YLabel
	p.Legend.Top, p.Legend.Left = true, true
	p.Add(plotter.NewGrid())
	for i, l := range c.Lines {
		points := make(plotter.XYs, len(l.X))
		for k := range points {
			points[k] = plotter.XY{X: l.X[k], Y: l.Y[k]}
		}
		line, dots, err := plotter.NewLinePoints(points)
		if err != nil {
			return nil, err
		}
		colour := plotutil.DarkColors[(i+2)%len(plotutil.DarkColors)]
		line.Color, dots.Color, dots.Shape = colour, colour, draw.CircleGlyph{}
		p.Add(line, dots)
		if len(c.Lines) > 1 {
			p.Legend.Add(l.Name, line)
		}
	}
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Min, axis.Max = axis.Min/1.15, axis.Max*1.15
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
	return p, nil
}

// logTicks marks 1, 2 and 5 times each power of ten, unless that is too few marks.
func logTicks(low, high float64) []plot.Tick {
	if high < 2.5*low {
		return plot.DefaultTicks{}.Ticks(low, high)
	}
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if v := digit * math.Pow10(power); v >= low && v <= high {
				ticks = append(ticks, plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'f', max(-power, 0), 64)})
			}
		}
	}
	return ticks
}
