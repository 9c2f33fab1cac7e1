package report

import (
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const maxTraceBins = 1200

var (
	valueStyle  = draw.LineStyle{Color: color.Gray{Y: 110}, Width: 0.6}
	fittedStyle = draw.LineStyle{Color: color.RGBA{213, 94, 0, 255}, Width: 1.6}
)

// A trace draws one series and its mean in each segment.
type trace struct {
	edges, cuts  []int
	bins, fitted []bin
}

func (f figure) trace(series int) *plot.Plot {
	n := f.result.N
	t := trace{edges: evenEdges(n, maxTraceBins), cuts: slices.Concat([]int{0}, f.result.Indices(), []int{n})}
	t.bins = pool(f.Matrix, []int{series}, t.edges)[0]
	t.fitted = pool(f.Matrix, []int{series}, t.cuts)[0]
	title := f.name(series, 80)
	if n >= 2*maxTraceBins {
		title += ", in means of about " + strconv.Itoa((n+maxTraceBins/2)/maxTraceBins) + " rows"
	}
	p := newPlot(title)
	p.Add(changeMarks{f.result.Indices(), color.Gray{Y: 90}}, t)
	p.Y.Min, p.Y.Max = t.span()
	p.Y.Tick.Marker = valueTicks(p.Y.Min, p.Y.Max)
	return p
}

// span returns the range of the vertical axis.
func (t trace) span() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, b := range slices.Concat(t.bins, t.fitted) {
		if isFinite(b.mean) {
			low, high = min(low, b.mean), max(high, b.mean)
		}
	}
	pad := max(high/20-low/20, math.Abs(high)*1e-12)
	if low == high {
		pad = max(1, math.Abs(high)/10)
	}
	if low, high = low-pad, high+pad; !(low < high && isFinite(high-low)) {
		return -1, 1
	}
	return low, high
}

// valueTicks marks a few round values, with as many digits as tell them apart.
func valueTicks(low, high float64) plot.ConstantTicks {
	unit := math.Pow(10, math.Floor(math.Log10(high-low))-1)
	if !(unit > 0 && isFinite((high-low)/unit)) {
		return nil
	}
	step := unit * float64(roundStep(int((high-low)/unit), 5))
	var ticks plot.ConstantTicks
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 6; k++ {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(k*step+0, 'g', 14, 64), 64)
		ticks = append(ticks, plot.Tick{Value: k * step, Label: strconv.FormatFloat(rounded, 'g', -1, 64)})
	}
	return ticks
}

func (t trace) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(x, y float64) vg.Point { return vg.Point{X: toX(x), Y: toY(min(max(y, p.Y.Min), p.Y.Max))} }
	var values, fitted []vg.Point
	flush := func(style draw.LineStyle, line *[]vg.Point) {
		if len(*line) == 1 { // a value between two gaps
			c.DrawGlyph(draw.GlyphStyle{Color: style.Color, Radius: style.Width, Shape: draw.CircleGlyph{}}, (*line)[0])
		}
		c.StrokeLines(style, *line)
		*line = nil
	}
	for k, b := range t.bins {
		if !isFinite(b.mean) {
			flush(valueStyle, &values)
			continue
		}
		values = append(values, at(float64(t.edges[k]+t.edges[k+1])/2, b.mean))
	}
	flush(valueStyle, &values)

	// Segments narrower than a bin cannot be told apart, so only one is drawn.
	next := 0
	for k, b := range t.fitted {
		if isFinite(b.mean) && t.cuts[k+1] > next {
			fitted = append(fitted, at(float64(t.cuts[k]), b.mean), at(float64(t.cuts[k+1]), b.mean))
			next = t.cuts[k+1] + t.edges[1] - 1
		}
	}
	style := fittedStyle
	if len(t.fitted) > maxChangeLines {
		style.Width /= 2
	}
	flush(style, &fitted)
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
