package report

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/report/canvas"
)

const (
	mostTraces, tracesOfNothing = 8, 2
	labelLength, titleLength    = 40, 100 // characters of a name beside the heat map, and above a trace

	// In points.
	heatTop, keyWidth, leastLabelWidth = 38, 44, 50
	traceHeight, traceGap, footHeight  = 46, 18, 44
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

// A figure is the picture of one result.
type figure struct {
	Data
	result hdcd.Result
	events []event
	page   *canvas.Canvas
	left   float64 // of every panel
}

// Plot draws a heat map with the changes and bursts marked and, under it, the series
// most to blame with what was expected of them. Time is pooled into bins and only so
// many series are shown, so the picture's size does not grow with the data.
func Plot(w io.Writer, format string, data Data, r hdcd.Result) error {
	named := namedSeries(r)
	blocks, traced := heatBlocks(r, named), firstOf(named, mostTraces)
	if len(traced) == 0 {
		traced = sample(r.P, tracesOfNothing, nil)
	}
	top := heatTop + heatHeight(blocks)
	page, err := canvas.New(format, pageWidth, top+float64(len(traced))*(traceGap+traceHeight)+footHeight)
	if err != nil {
		return err
	}
	f := figure{Data: data, result: r, events: eventsOf(r), page: page}
	traces := make([]trace, len(traced))
	for i, j := range traced {
		traces[i] = f.trace(j)
	}
	f.left = pageMargin + f.labelWidth(blocks, traces) + tickLength + 2

	page.Text(headline(r), headlineSize, canvas.Point{X: pageWidth / 2, Y: pageMargin + headlineSize/2}, canvas.Middle)
	f.drawHeat(blocks, heatTop)
	titles := f.names(traced, titleLength)
	for i, t := range traces {
		area := f.frame(top+traceGap, traceHeight)
		f.drawTrace(area, t, titles[t.column])
		area.bottomAxis(f.timeTicks(i == len(traces)-1))
		top = area.Bottom
	}
	f.drawLegend(f.frame(top, footHeight), len(traced), len(named))
	return page.Write(w)
}

// frame is a panel across the page. Row t runs from t to t + 1, so that a change at
// index z is at z.
func (f figure) frame(top, height float64) frame {
	box := canvas.Box{Left: f.left, Top: top, Right: pageWidth - pageMargin - keyWidth, Bottom: top + height}
	return frame{page: f.page, Box: box, xHigh: float64(f.result.N)}
}

func (f figure) labelWidth(blocks []block, traces []trace) float64 {
	width := float64(leastLabelWidth)
	widen := func(label string) { width = max(width, f.page.TextWidth(label, smallerSize)) }
	for _, b := range blocks {
		if b.caption != nil {
			widen(b.caption[0])
			continue
		}
		for _, name := range f.names(b.series, labelLength) {
			widen(name)
		}
	}
	for _, t := range traces {
		for _, tick := range valueTicks(t.low, t.high) {
			widen(tick.label)
		}
	}
	return width
}

// names returns what to call some series, in about limit characters.
func (f figure) names(series []int, limit int) map[int]string {
	names := map[int]string{}
	for _, j := range series {
		names[j] = f.Names[j]
	}
	names = shortenApart(names, limit)
	for j, name := range names {
		names[j] = f.label(name, math.MaxInt, fmt.Sprint("series ", j))
	}
	return names
}

// label makes the user's text fit for the page. It returns fallback for text
// that is empty, or that the format would draw as boxes.
func (f figure) label(text string, limit int, fallback string) string {
	text = shorten(text, limit)
	if text == "" || !f.page.CanWrite(text) {
		return fallback
	}
	return text
}

// timeTicks marks as many round rows as have room for their labels.
func (f figure) timeTicks(labelled bool) (ticks []tick) {
	const most, longest, gap = 8, 25, 12
	n := f.result.N
	label := func(row int) string { return f.label(f.Time(row), longest, fmt.Sprint(row)) }
	room := int(f.frame(0, 0).Width() / (f.page.TextWidth(label(n-1), smallerSize) + gap))
	for row := 0; row < n; row += roundStep(n, max(1, min(most, room))) {
		ticks = append(ticks, tick{value: float64(row) + 0.5})
		if labelled {
			ticks[len(ticks)-1].label = label(row)
		}
	}
	return ticks
}

func (f figure) drawLegend(foot frame, traced, named int) {
	const sampleWidth, gap = 14, 14
	x, y := foot.Left, foot.Bottom-pageMargin-smallerSize/2
	entry := func(pen canvas.Pen, text string) {
		f.page.Fill(pen.Colour, canvas.Box{Left: x, Top: y - pen.Width/2, Right: x + sampleWidth, Bottom: y + pen.Width/2})
		foot.write(text, smallerSize, x+sampleWidth+4, y, canvas.Start)
		x += sampleWidth + 4 + f.page.TextWidth(text, smallerSize) + gap
	}
	entry(valuePen, "observed")
	entry(expectedPen, "expected")
	if len(f.result.Changes) > 0 {
		entry(changePen, "change")
	}
	if len(f.result.Bursts) > 0 {
		entry(canvas.Pen{Colour: burstShade, Width: smallerSize}, "burst")
	}
	if named > traced {
		foot.write(fmt.Sprintf("the %d most to blame of %d named series", traced, named), smallerSize, foot.Right, y, canvas.End)
	}
}
