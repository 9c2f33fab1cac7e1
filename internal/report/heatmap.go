package report

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/report/canvas"
)

const (
	// Up to mostLabelled series all get a band with a name. Of more, only the first
	// labelledOfMany that were named do, above thin bands for some of the others.
	mostLabelled, labelledOfMany = 60, 30
	mostThinNamed, mostThinOther = 90, 60

	labelledHeight, thinHeight = 9, 1.5 // of a band, at least
	leastHeatHeight            = 150
	blockGap                   = 5

	heatBins = 600
	thinBins = 150 // a shift in a thin band shows only through less noise
)

// A block is a run of bands in the heat map. Either each has its name beside it, or the
// block has a caption, so that no name can be read as another band's.
type block struct {
	series  []int
	caption []string // its lines; nil if the bands are named
	band    float64  // the height of one
}

func (b block) height() float64 { return b.band * float64(len(b.series)) }

// heatBlocks lays out the heat map, from the top.
func heatBlocks(r hdcd.Result, named []int) []block {
	if r.P <= mostLabelled {
		return []block{{series: sample(r.P, r.P, nil), band: max(labelledHeight, min(4*labelledHeight, leastHeatHeight/float64(r.P)))}}
	}
	thin := func(series []int, of int, what string) block {
		count := fmt.Sprint(of)
		if len(series) < of {
			count = fmt.Sprint(len(series), " of ", of)
		}
		const captionHeight = 2 * (smallerSize + 2)
		return block{series, []string{count, what}, max(thinHeight, captionHeight/float64(max(len(series), 1)))}
	}
	first := firstOf(named, labelledOfMany)
	rest, others := named[len(first):], mostThinOther
	if len(rest) == 0 {
		others += mostThinNamed
	}
	blocks := []block{
		{series: grouped(r, first), band: labelledHeight},
		thin(grouped(r, firstOf(rest, mostThinNamed)), len(rest), "more named"),
		thin(sample(r.P, others, named), r.P-len(named), "not named"),
	}
	return slices.DeleteFunc(blocks, func(b block) bool { return len(b.series) == 0 })
}

func heatHeight(blocks []block) float64 {
	height := float64(blockGap * (len(blocks) - 1))
	for _, b := range blocks {
		height += b.height()
	}
	return height
}

// drawHeat draws the blocks down from top, with the key to their colours.
func (f figure) drawHeat(blocks []block, top float64) {
	cells := make([][][]float64, len(blocks))
	for i, b := range blocks {
		cells[i] = f.cells(b)
	}
	limit, whole := colourLimit(slices.Concat(cells...)), f.frame(top, heatHeight(blocks))
	for i, b := range blocks {
		area := f.frame(top, b.height())
		f.page.Picture(paint(cells[i], limit), area.Box)
		f.labelBlock(area, b)
		top += b.height() + blockGap
	}
	whole.bottomAxis(f.timeTicks(false))
	f.markAll(whole)
	f.drawKey(whole, limit)
}

func (f figure) labelBlock(area frame, b block) {
	area.yLow, area.yHigh = 0, float64(len(b.series))
	var ticks []tick
	if b.caption == nil {
		names := f.names(b.series, labelLength)
		for i, j := range b.series {
			ticks = append(ticks, tick{area.yHigh - float64(i) - 0.5, names[j]})
		}
	}
	area.leftAxis(ticks)
	for i, line := range b.caption {
		y := (area.Top+area.Bottom)/2 + (float64(i)-0.5)*(smallerSize+1)
		area.write(line, smallerSize, area.Left-tickLength-2, y, canvas.End)
	}
}

// cells returns, for each series of a block, its bins' distances from their median.
func (f figure) cells(b block) [][]float64 {
	columns := heatBins
	if b.caption != nil {
		columns = thinBins
	}
	cells := pool(f.Matrix, b.series, evenEdges(f.result.N, columns))
	for i, j := range b.series {
		means, traits := cells[i], f.modelOf(j)
		if isCounter(traits) {
			toRises(means)
		}
		centre := quantile(means, 0.5)
		sizes := make([]float64, len(means))
		for k := range means {
			means[k] -= centre
			sizes[k] = math.Abs(means[k])
		}
		// A series that moves far by itself would drown the changes in colour.
		unit := f.result.Scales[j]
		if own := quantile(sizes, 0.9); movesByItself(traits) && (own > unit || isCounter(traits) && own > 0) {
			unit = own
		}
		for k := range means {
			if unit > 0 {
				means[k] /= unit
			}
		}
	}
	return cells
}

// toRises replaces a counter's means by their differences. A reset spoils two of them.
func toRises(means []float64) {
	for k := range len(means) - 1 {
		means[k] = means[k+1] - means[k]
	}
	means[len(means)-1] = means[max(0, len(means)-2)]
	for k, rise := range means {
		if rise < 0 {
			means[k] = math.NaN()
		}
	}
}

// colourLimit returns the deviation that gets full colour. A high quantile
// keeps the noise pale, and the ceiling keeps one huge shift from bleaching the rest.
func colourLimit(cells [][]float64) float64 {
	sizes := slices.Concat(cells...)
	for i, v := range sizes {
		sizes[i] = math.Abs(v)
	}
	ceiling := max(5, 2*quantile(sizes, 0.75))
	if limit := min(1.2*quantile(sizes, 0.995), ceiling); limit > 0 && isFinite(2*limit) {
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

func paint(cells [][]float64, limit float64) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, len(cells[0]), len(cells)))
	for y, row := range cells {
		for x, v := range row {
			picture.SetRGBA(x, y, shade(v/limit))
		}
	}
	return picture
}

// shade runs from blue at −1 through white to red at 1. Missing values are grey.
func shade(v float64) color.RGBA {
	if math.IsNaN(v) {
		return grey(205)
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

// drawKey puts the scale of colours to the right of the heat map.
func (f figure) drawKey(heat frame, limit float64) {
	const steps, width, tallest = 100, 10, 110
	ramp := make([][]float64, steps+1)
	for i := range ramp {
		ramp[i] = []float64{1 - 2*float64(i)/steps}
	}
	right := float64(pageWidth - pageMargin)
	key := frame{page: f.page, yLow: -limit, yHigh: limit}
	key.Box = canvas.Box{Left: right - width, Top: heat.Top + smallerSize + 4, Right: right, Bottom: min(heat.Bottom, heat.Top+tallest)}
	f.page.Picture(paint(ramp, 1), key.Box)
	key.leftAxis(valueTicks(-limit, limit))
	key.write("deviations", smallerSize, right, heat.Top+smallerSize/2, canvas.End)
}
