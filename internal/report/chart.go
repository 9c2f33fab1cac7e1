package report

import (
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/internal/report/canvas"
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

// lineColours are from Okabe and Ito's palette, which suits the colour-blind.
var lineColours = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}}

// Charts draws charts side by side.
func Charts(w io.Writer, format string, charts []Chart) error {
	const height, above, below, beside = 240, 36, 34, 32
	page, err := canvas.New(format, pageWidth, height)
	if err != nil {
		return err
	}
	for i, chart := range charts {
		width := float64(pageWidth-2*pageMargin) / float64(len(charts))
		left := pageMargin + float64(i)*width
		chart.draw(frame{page: page, Box: canvas.Box{Left: left + beside, Top: above, Right: left + width - pageMargin, Bottom: height - below}})
	}
	return page.Write(w)
}

func (c Chart) draw(f frame) {
	var xs, ys []float64
	for _, l := range c.Lines {
		xs, ys = append(xs, l.X...), append(ys, l.Y...)
	}
	if len(xs) == 0 {
		return
	}
	const room = 1.15
	f.xLow, f.xHigh = math.Log(slices.Min(xs)/room), math.Log(slices.Max(xs)*room)
	f.yLow, f.yHigh = math.Log(slices.Min(ys)/room), math.Log(slices.Max(ys)*room)
	xTicks, yTicks, grid := logTicks(f.xLow, f.xHigh), logTicks(f.yLow, f.yHigh), canvas.Pen{Colour: grey(215), Width: 0.5}
	for _, t := range xTicks {
		f.rule(grid, f.x(t.value), f.Top, f.x(t.value), f.Bottom)
	}
	for _, t := range yTicks {
		f.rule(grid, f.Left, f.y(t.value), f.Right, f.y(t.value))
	}
	f.bottomAxis(xTicks)
	f.leftAxis(yTicks)
	middle := (f.Left + f.Right) / 2
	f.write(c.Title, titleSize+1, middle, pageMargin+titleSize/2, canvas.Middle)
	f.write(c.XLabel, titleSize, middle, f.Bottom+2.5*titleSize, canvas.Middle)
	f.write(c.YLabel, titleSize, f.Left-2*titleSize, f.Top-titleSize, canvas.Start)

	for i, l := range c.Lines {
		pen := canvas.Pen{Colour: lineColours[i%len(lineColours)], Width: 1.2}
		points := make([]canvas.Point, len(l.X))
		for k := range points {
			points[k] = f.at(math.Log(l.X[k]), math.Log(l.Y[k]))
			f.page.Line(canvas.Pen{Colour: pen.Colour, Width: 2}, points[k])
		}
		f.page.Line(pen, points...)
		if len(c.Lines) > 1 {
			y := f.Top + float64(i+1)*(titleSize+2)
			f.rule(pen, f.Left+6, y, f.Left+20, y)
			f.write(l.Name, titleSize, f.Left+24, y, canvas.Start)
		}
	}
}

// logTicks marks 1, 2 and 5 times each power of ten, unless that is too few marks. Its
// arguments and the ticks' values are logarithms.
func logTicks(logLow, logHigh float64) (ticks []tick) {
	low, high := math.Exp(logLow), math.Exp(logHigh)
	if high < 2.5*low {
		ticks = valueTicks(low, high)
	} else {
		for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
			for _, digit := range []float64{1, 2, 5} {
				if v := digit * math.Pow10(power); v >= low && v <= high {
					ticks = append(ticks, tick{v, strconv.FormatFloat(v, 'f', max(-power, 0), 64)})
				}
			}
		}
	}
	for i := range ticks {
		ticks[i].value = math.Log(ticks[i].value)
	}
	return ticks
}
