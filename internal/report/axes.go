package report

import (
	"image/color"
	"math"
	"strconv"

	"github.com/hdcd-go/hdcd/internal/report/canvas"
)

// Lengths on a page, in points.
const (
	pageWidth, pageMargin                = 720, 9
	headlineSize, titleSize, smallerSize = 12, 9, 7.5
	tickLength                           = 3
)

var (
	black   = color.RGBA{0, 0, 0, 255}
	axisPen = canvas.Pen{Colour: black, Width: 0.5}
)

func grey(level uint8) color.RGBA { return color.RGBA{level, level, level, 255} }

// A tick is a mark on an axis, with its label if it has one.
type tick struct {
	value float64
	label string
}

// A frame is a box on a page, with the values at its edges.
type frame struct {
	page *canvas.Canvas
	canvas.Box
	xLow, xHigh, yLow, yHigh float64
}

func (f frame) x(value float64) float64 {
	return f.Left + f.Width()*(value-f.xLow)/(f.xHigh-f.xLow)
}

// y keeps to the box.
func (f frame) y(value float64) float64 {
	return f.Bottom - f.Height()*((min(max(value, f.yLow), f.yHigh)-f.yLow)/(f.yHigh-f.yLow))
}

func (f frame) at(x, y float64) canvas.Point { return canvas.Point{X: f.x(x), Y: f.y(y)} }

func (f frame) rule(pen canvas.Pen, x1, y1, x2, y2 float64) {
	f.page.Line(pen, canvas.Point{X: x1, Y: y1}, canvas.Point{X: x2, Y: y2})
}

func (f frame) write(text string, size, x, y float64, anchor canvas.Anchor) {
	f.page.Text(text, size, canvas.Point{X: x, Y: y}, anchor)
}

func (f frame) bottomAxis(ticks []tick) {
	f.rule(axisPen, f.Left, f.Bottom, f.Right, f.Bottom)
	for _, t := range ticks {
		x := f.x(t.value)
		f.rule(axisPen, x, f.Bottom, x, f.Bottom+tickLength)
		f.write(t.label, smallerSize, x, f.Bottom+tickLength+smallerSize*0.8, canvas.Middle)
	}
}

func (f frame) leftAxis(ticks []tick) {
	f.rule(axisPen, f.Left, f.Top, f.Left, f.Bottom)
	for _, t := range ticks {
		y := f.y(t.value)
		f.rule(axisPen, f.Left-tickLength, y, f.Left, y)
		f.write(t.label, smallerSize, f.Left-tickLength-2, y, canvas.End)
	}
}

// valueTicks marks a few round values, with as many digits as tell them apart.
func valueTicks(low, high float64) (ticks []tick) {
	unit := math.Pow(10, math.Floor(math.Log10(high-low))-1)
	if !(unit > 0 && isFinite((high-low)/unit)) {
		return nil
	}
	step := unit * float64(roundStep(int((high-low)/unit), 5))
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 6; k++ {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(k*step+0, 'g', 14, 64), 64)
		ticks = append(ticks, tick{k * step, strconv.FormatFloat(rounded, 'g', -1, 64)})
	}
	return ticks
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

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
