package report

import (
	"image/color"
	"io"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

const (
	sheetWidth = 10 * vg.Inch
	keyWidth   = 0.8 * vg.Inch
	margin     = 0.12 * vg.Inch
	pngDPI     = 144
)

// A sheet is a page of plots in one of the formats of PlotFormat.
type sheet struct{ format string }

// A panel is a plot across the whole sheet.
type panel struct {
	plot   *plot.Plot
	height vg.Length
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

func newPlot(title string) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.TextStyle.Font, p.Title.Padding = title, sans(10), 2
	p.Legend.TextStyle.Font = sans(9)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = sans(9), sans(8)
		axis.Padding, axis.Tick.Length = 0, 4
	}
	return p
}

// label makes the user's text fit for the sheet. It returns fallback for text
// that is empty, or that the format would draw as boxes.
func (s sheet) label(text string, limit int, fallback string) string {
	text = shorten(text, limit)
	if text == "" || strings.ContainsFunc(text, s.lacks) {
		return fallback
	}
	return text
}

func (s sheet) lacks(r rune) bool {
	switch s.format {
	case "svg":
		return false // its viewer has fonts of its own
	case "pdf":
		return !inPDFFont(r)
	}
	glyph, _ := font.DefaultCache.Lookup(sans(0), 10).Face.GlyphIndex(nil, r)
	return glyph == 0
}

// write stacks the panels with their data areas in line. A key, if there is
// one, goes to the right of the first.
func (s sheet) write(w io.Writer, panels []panel, key *plot.Plot) error {
	height := 2 * margin
	for _, p := range panels {
		height += p.height
	}
	page, whole := s.page(height)

	areas := make([]draw.Canvas, len(panels))
	top, left, right := height-margin, vg.Length(0), sheetWidth
	for i, p := range panels {
		areas[i] = draw.Crop(whole, margin, -margin, top-p.height+margin/2, top-height)
		if key != nil {
			areas[i].Max.X -= keyWidth
		}
		data := p.plot.DataCanvas(areas[i])
		top, left, right = top-p.height, max(left, data.Min.X), min(right, data.Max.X)
	}
	for i, p := range panels {
		data := p.plot.DataCanvas(areas[i])
		p.plot.Draw(draw.Crop(areas[i], left-data.Min.X, right-data.Max.X, 0, 0))
	}
	if key != nil {
		beside := panels[0].plot.DataCanvas(areas[0])
		beside.Min.X, beside.Max.X = sheetWidth-keyWidth, sheetWidth-margin
		key.Draw(beside)
	}
	_, err := page.WriteTo(w)
	return err
}

// page returns a white page, and the whole of it to draw on.
func (s sheet) page(height vg.Length) (io.WriterTo, draw.Canvas) {
	page := s.canvas(height)
	whole := draw.New(page)
	whole.SetColor(color.White)
	whole.Fill(whole.Rectangle.Path())
	return page, whole
}

func (s sheet) canvas(height vg.Length) vg.CanvasWriterTo {
	switch s.format {
	case "svg":
		return svgCanvas{vgsvg.New(sheetWidth, height)}
	case "pdf":
		return pdfCanvas{vgpdf.New(sheetWidth, height)}
	}
	return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(sheetWidth, height), vgimg.UseDPI(pngDPI))}
}
