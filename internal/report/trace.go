package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/internal/report/canvas"
)

const traceBins = 1200

var (
	valuePen    = canvas.Pen{Colour: grey(105), Width: 0.55}
	bandPen     = canvas.Pen{Colour: color.RGBA{0, 114, 178, 255}, Width: 0.9}
	expectedPen = canvas.Pen{Colour: color.RGBA{213, 94, 0, 255}, Width: 1.2}
)

// A trace is one series, with what was expected of it, in bins.
type trace struct {
	column           int
	events           []event // those that name it
	edges            []int
	values, expected []bin
	band             [][]bin // its edges, if the variance changes
	bursts           []reach
	low, high        float64 // of the vertical axis
}

// A reach is how far a burst went from what was expected. The mean of a long bin would hide it.
type reach struct{ row, low, high float64 }

func (f figure) trace(column int) trace {
	t := trace{column: column, edges: evenEdges(f.result.N, traceBins)}
	t.events = slices.DeleteFunc(slices.Clone(f.events), func(e event) bool { return !e.names(column) })
	values, expected := f.expectation(column, t.events)
	for k, end := range t.edges[1:] {
		t.values, t.expected = append(t.values, binOf(values[t.edges[k]:end])), append(t.expected, binOf(expected[t.edges[k]:end]))
	}
	for _, e := range t.events {
		if e.burst == nil {
			continue
		}
		if b := binOf(values[e.burst.Start:e.burst.End]); b.count > 0 {
			b.add(binOf(expected[e.burst.Start:e.burst.End]).mean())
			t.bursts = append(t.bursts, reach{float64(e.burst.Start+e.burst.End) / 2, b.low, b.high})
		}
	}
	t.band = t.bands(expected)
	t.low, t.high = t.span()
	return t
}

// span returns the range of the vertical axis. It holds what was expected and every
// burst, but not a few far-off values that would flatten the rest.
func (t trace) span() (low, high float64) {
	const farShare = 0.02
	var all, needed bin
	means := make([]float64, len(t.values))
	for k, b := range t.values {
		means[k] = b.mean()
		all.add(means[k])
		needed.add(t.expected[k].mean())
		for _, edge := range t.band {
			needed.add(edge[k].mean())
		}
	}
	needed.add(quantile(means, farShare))
	needed.add(quantile(means, 1-farShare))
	for _, b := range t.bursts {
		for _, v := range []float64{b.low, b.high} {
			all.add(v)
			needed.add(v)
		}
	}
	low, high = min(all.low, needed.low), max(all.high, needed.high)
	if slack := needed.high/2 - needed.low/2; slack > 0 {
		low, high = max(low, needed.low-slack), min(high, needed.high+slack)
	}
	pad := max(high/20-low/20, math.Abs(high)*1e-12)
	if low == high {
		pad = max(1, math.Abs(high)/10)
	}
	low, high = low-pad, high+pad
	if !(low < high && isFinite(high-low)) {
		return -1, 1
	}
	return low, high
}

func (f figure) drawTrace(area frame, t trace, name string) {
	area.yLow, area.yHigh = t.low, t.high
	markBursts(area, t.events, burstShade)
	if len(t.events) <= mostChangeLines {
		markChanges(area, t.events, changePen)
	}
	pooled := f.result.N > traceBins
	if pooled {
		for _, b := range t.bursts {
			area.page.Line(valuePen, area.at(b.row, b.low), area.at(b.row, b.high))
		}
	}
	t.drawMeans(area, t.values, valuePen)
	t.drawMeans(area, t.expected, expectedPen)
	for _, edge := range t.band {
		t.drawMeans(area, edge, bandPen)
	}
	area.leftAxis(valueTicks(t.low, t.high))

	y := area.Top - titleSize*0.7
	area.write(name, titleSize, area.Left, y, canvas.Start)
	notes := describeModel(f.modelOf(t.column))
	if t.band != nil {
		notes = append(notes, fmt.Sprintf("band of ±%d deviations", bandDeviations))
	}
	if pooled {
		notes = append(notes, fmt.Sprintf("means of about %d rows", max(2, (f.result.N+traceBins/2)/traceBins)))
	}
	if note := strings.Join(notes, "; "); f.page.TextWidth(name+"   ", titleSize)+f.page.TextWidth(note, smallerSize) < area.Width() {
		area.write(note, smallerSize, area.Right, y, canvas.End)
	}
}

// drawMeans joins the bins' means, with a break at each gap.
func (t trace) drawMeans(area frame, bins []bin, pen canvas.Pen) {
	var line []canvas.Point
	for k, b := range bins {
		if isFinite(b.mean()) {
			line = append(line, area.at(float64(t.edges[k]+t.edges[k+1])/2, b.mean()))
			continue
		}
		area.page.Line(pen, line...)
		line = line[:0]
	}
	area.page.Line(pen, line...)
}
