package report

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

const (
	maxHeatRows  = 150
	maxHeatBins  = 600
	maxRowLabels = 26
	// The picture is enlarged to about this size, or viewers would blur its cells.
	heatPixelsWide, heatPixelsHigh = 1200, 450
)

// A heatMap is the data in colour, and the key to the colours.
type heatMap struct{ plot, key *plot.Plot }

func (f figure) heatMap() heatMap {
	rows := heatRows(f.result, maxHeatRows)
	columns := maxHeatBins
	if len(rows) > 2*maxRowLabels {
		columns /= 4 // a shift in a thin row shows only through less noise
	}
	cells := make([][]float64, len(rows))
	for i, bins := range pool(f.Matrix, rows, evenEdges(f.result.N, columns)) {
		cells[i] = deviations(bins, f.result.Scales[rows[i]])
	}
	limit := colourLimit(cells)

	p := newPlot(headline(f.result))
	p.Title.TextStyle.Font, p.Title.Padding = sans(12), 6
	p.Add(plotter.NewImage(paint(cells, limit), 0, 0, float64(f.result.N), float64(len(rows))),
		changeMarks{f.result.Indices(), color.Black})
	if len(f.result.Changes) > maxChangeLines {
		p.Y.Max /= 1 - changeTickShare // or the ticks would hide the top series
	}
	var ticks []plot.Tick
	for i := 0; i < len(rows); i += (len(rows) + maxRowLabels - 1) / maxRowLabels {
		ticks = append(ticks, plot.Tick{Value: float64(len(rows)-i) - 0.5, Label: f.name(rows[i], 22)})
	}
	p.Y.Tick.Marker = plot.ConstantTicks(ticks)
	if len(rows) < f.result.P {
		p.Y.Label.Text = fmt.Sprintf("%d of %d series, any that moved on top", len(rows), f.result.P)
	}
	return heatMap{p, colourKey(limit)}
}

func (f figure) name(series, limit int) string {
	return f.label(f.Names[series], limit, fmt.Sprint("series ", series))
}

// deviations returns the bins' distances from their median, in units of scale.
func deviations(bins []bin, scale float64) []float64 {
	cells := make([]float64, len(bins))
	for k, b := range bins {
		cells[k] = b.mean
	}
	centre := quantile(cells, 0.5)
	for k := range cells {
		if cells[k] -= centre; scale > 0 {
			cells[k] /= scale
		}
	}
	return cells
}

// colourLimit returns the deviation that gets full colour. A high quantile
// keeps the noise pale, and the ceiling keeps one huge shift from bleaching the rest.
func colourLimit(cells [][]float64) float64 {
	sizes := slices.Concat(cells...)
	for i, v := range sizes {
		sizes[i] = math.Abs(v)
	}
	ceiling := max(8, 2*quantile(sizes, 0.75))
	if limit := min(1.2*quantile(sizes, 0.995), ceiling); limit > 0 {
		return limit
	}
	return 1
}

// quantile leaves out NaN, and returns NaN if nothing else is there.
func quantile(values []float64, q float64) float64 {
	observed := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	if len(observed) == 0 {
		return math.NaN()
	}
	slices.Sort(observed)
	return observed[int(q*float64(len(observed)))]
}

func paint(cells [][]float64, limit float64) image.Image {
	wide, high := max(1, heatPixelsWide/len(cells[0])), max(1, heatPixelsHigh/len(cells))
	picture := image.NewRGBA(image.Rect(0, 0, wide*len(cells[0]), high*len(cells)))
	for y := range picture.Rect.Dy() {
		for x := range picture.Rect.Dx() {
			picture.SetRGBA(x, y, shade(cells[y/high][x/wide]/limit))
		}
	}
	return picture
}

// shade runs from blue at −1 through white to red at 1. Missing values are grey.
func shade(v float64) color.RGBA {
	if math.IsNaN(v) {
		return color.RGBA{170, 170, 170, 255}
	}
	end := color.RGBA{178, 24, 43, 255}
	if v < 0 {
		end = color.RGBA{33, 102, 172, 255}
	}
	// The power keeps noise faint, and few levels keep the file small.
	const levels = 24
	depth := math.Round(levels*math.Pow(min(math.Abs(v), 1), 1.5)) / levels
	mix := func(full uint8) uint8 { return uint8(255 - depth*float64(255-full)) }
	return color.RGBA{mix(end.R), mix(end.G), mix(end.B), 255}
}

func colourKey(limit float64) *plot.Plot {
	const steps = 100
	ramp := make([][]float64, steps+1)
	for i := range ramp {
		ramp[i] = []float64{1 - 2*float64(i)/steps}
	}
	p := newPlot("")
	p.Add(plotter.NewImage(paint(ramp, 1), 0, -limit, 1, limit))
	p.HideX()
	p.Y.Label.Text = "noise deviations from the series' median"
	return p
}
