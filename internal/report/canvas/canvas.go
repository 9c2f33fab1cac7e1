// Package canvas draws lines, boxes, pictures and text, as PNG, SVG or PDF. It does
// nothing until it is called, whereas a plotting library parses its fonts whenever the
// command starts.
//
// Lengths are in points, from the top left corner.
package canvas

import (
	"image"
	"image/color"
	"io"
	"math"
	"strings"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// A Point is a place on the page.
type Point struct{ X, Y float64 }

// A Box is an upright rectangle.
type Box struct{ Left, Top, Right, Bottom float64 }

// Width is from left to right.
func (b Box) Width() float64 { return b.Right - b.Left }

// Height is from top to bottom.
func (b Box) Height() float64 { return b.Bottom - b.Top }

// A Pen draws lines.
type Pen struct {
	Colour color.RGBA // opaque, as all colours are
	Width  float64
}

// An Anchor is the share of a text that lies to the left of its point.
type Anchor float64

// The anchors.
const Start, Middle, End Anchor = 0, 0.5, 1

// A surface is one format. Its texts are given by a point on their baseline.
type surface interface {
	stroke(pen Pen, points []Point)
	fill(colour color.RGBA, box Box)
	picture(cells *image.RGBA, box Box)
	text(text string, size float64, at Point, anchor Anchor, width float64)
	lacks(r rune) bool
	writeTo(w io.Writer) error
}

// A Canvas is one white page.
type Canvas struct {
	surface surface
	font    *sfnt.Font
	buffer  sfnt.Buffer
}

// New starts a page. The format is svg, pdf or else png.
func New(format string, width, height float64) (*Canvas, error) {
	// Its widths are those of Helvetica and Arial, which the viewers of PDF and SVG use.
	sans, err := sfnt.Parse(liberationsansregular.TTF)
	if err != nil {
		return nil, err
	}
	c := &Canvas{font: sans}
	switch format {
	case "svg":
		c.surface = newSVG(width, height)
	case "pdf":
		c.surface = newPDF(width, height)
	default:
		c.surface = newRaster(width, height, sans)
	}
	c.Fill(color.RGBA{255, 255, 255, 255}, Box{0, 0, width, height})
	return c, nil
}

// Line joins the points. A single one is a dot.
func (c *Canvas) Line(pen Pen, points ...Point) {
	switch len(points) {
	case 0:
	case 1:
		c.Fill(pen.Colour, Box{points[0].X - pen.Width, points[0].Y - pen.Width, points[0].X + pen.Width, points[0].Y + pen.Width})
	default:
		c.surface.stroke(pen, points)
	}
}

// Fill paints a box.
func (c *Canvas) Fill(colour color.RGBA, box Box) { c.surface.fill(colour, box) }

// Picture stretches an opaque image over a box, with sharp edges between its pixels.
func (c *Canvas) Picture(cells *image.RGBA, box Box) { c.surface.picture(cells, box) }

// Text writes one line in black, with the middle of its small letters at the point's height.
func (c *Canvas) Text(text string, size float64, at Point, anchor Anchor) {
	const middleToBaseline = 0.32 // of the size
	if text != "" {
		c.surface.text(text, size, Point{at.X, at.Y + middleToBaseline*size}, anchor, c.TextWidth(text, size))
	}
}

// TextWidth is the width of a line. A character that the font lacks counts as a square.
func (c *Canvas) TextWidth(text string, size float64) (width float64) {
	const em = 1000
	for _, r := range text {
		glyph, _ := c.font.GlyphIndex(&c.buffer, r)
		advance, err := c.font.GlyphAdvance(&c.buffer, glyph, fixed.I(em), font.HintingNone)
		if glyph == 0 || err != nil {
			advance = fixed.I(em)
		}
		width += size * float64(advance) / float64(fixed.I(em))
	}
	return width
}

// CanWrite reports whether the format has every character of the text.
func (c *Canvas) CanWrite(text string) bool { return !strings.ContainsFunc(text, c.surface.lacks) }

// Write ends the page.
func (c *Canvas) Write(w io.Writer) error { return c.surface.writeTo(w) }

// enlarged repeats each pixel to give about two for each point of the box, since some
// viewers blur a small image whatever it asks for.
func enlarged(cells *image.RGBA, box Box) *image.RGBA {
	size := cells.Rect.Size()
	times := func(length float64, count int) int { return count * int(math.Ceil(2*length/float64(count))) }
	large := image.NewRGBA(image.Rect(0, 0, times(box.Width(), size.X), times(box.Height(), size.Y)))
	stretch(large, large.Rect, cells)
	return large
}

// stretch gives each pixel of an area the colour of the cell under its centre.
func stretch(dst *image.RGBA, area image.Rectangle, cells *image.RGBA) {
	size := cells.Rect.Size()
	for y := range area.Dy() {
		row := (2*y + 1) * size.Y / (2 * area.Dy())
		for x := range area.Dx() {
			dst.SetRGBA(area.Min.X+x, area.Min.Y+y, cells.RGBAAt((2*x+1)*size.X/(2*area.Dx()), row))
		}
	}
}
