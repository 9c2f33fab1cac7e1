package report

import (
	"image/color"
	"math"

	"github.com/hdcd-go/hdcd/internal/report/canvas"
)

const (
	mostChangeLines = 40 // more would hide the data
	markHeight      = 6  // of the strip above the heat map
	leastBurstWidth = 2
)

var (
	changePen               = canvas.Pen{Colour: black, Width: 0.8}
	burstColour, burstShade = color.RGBA{230, 159, 0, 255}, color.RGBA{252, 222, 150, 255}
)

// markAll puts every event in a strip above the heat map and, if they are few, draws
// the changes across it.
func (f figure) markAll(heat frame) {
	strip := heat
	strip.Top, strip.Bottom = heat.Top-markHeight-1, heat.Top-1
	markBursts(strip, f.events, burstColour)
	markChanges(strip, f.events, changePen)
	if len(f.result.Changes) <= mostChangeLines {
		markChanges(heat, f.events, changePen)
	}
}

func markBursts(area frame, events []event, colour color.RGBA) {
	for _, e := range events {
		if e.burst == nil {
			continue
		}
		left, right := area.x(float64(e.burst.Start)), area.x(float64(e.burst.End))
		extra := max(0, leastBurstWidth-(right-left)) / 2
		area.page.Fill(colour, canvas.Box{Left: left - extra, Top: area.Top, Right: right + extra, Bottom: area.Bottom})
	}
}

// markChanges leaves out a line that would overlap the one before.
func markChanges(area frame, events []event, pen canvas.Pen) {
	last := math.Inf(-1)
	for _, e := range events {
		if x := area.x(float64(e.start)); e.change != nil && x-last >= pen.Width {
			area.rule(pen, x, area.Top, x, area.Bottom)
			last = x
		}
	}
}
