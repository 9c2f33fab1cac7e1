package canvas

import (
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

const pixelsPerPoint = 2

// A raster is a PNG.
type raster struct {
	image   *image.RGBA
	font    *sfnt.Font
	outline vector.Rasterizer
	err     error
}

func newRaster(width, height float64, sans *sfnt.Font) *raster {
	return &raster{image: image.NewRGBA(pixelsOf(Box{0, 0, width, height})), font: sans}
}

func pixelsOf(box Box) image.Rectangle {
	pixel := func(length float64) int { return int(math.Round(length * pixelsPerPoint)) }
	return image.Rect(pixel(box.Left), pixel(box.Top), pixel(box.Right), pixel(box.Bottom))
}

// stroke fills a rectangle around each piece of the line. They all wind the same way,
// so that where they overlap they do not cancel.
func (r *raster) stroke(pen Pen, points []Point) {
	var area image.Rectangle
	for _, p := range points {
		reach := pen.Width + 1
		area = area.Union(pixelsOf(Box{p.X - reach, p.Y - reach, p.X + reach, p.Y + reach}))
	}
	area = area.Intersect(r.image.Rect)
	if area.Empty() {
		return
	}
	r.outline.Reset(area.Dx(), area.Dy())
	at := func(x, y float64) (float32, float32) {
		return float32(x*pixelsPerPoint - float64(area.Min.X)), float32(y*pixelsPerPoint - float64(area.Min.Y))
	}
	for i, to := range points[1:] {
		from := points[i]
		length := math.Hypot(to.X-from.X, to.Y-from.Y)
		if length == 0 {
			continue
		}
		// Half the pen's width, along the piece.
		dx, dy := (to.X-from.X)/length*pen.Width/2, (to.Y-from.Y)/length*pen.Width/2
		r.outline.MoveTo(at(from.X+dy, from.Y-dx))
		r.outline.LineTo(at(to.X+dy, to.Y-dx))
		r.outline.LineTo(at(to.X+dx, to.Y+dy)) // a tip, which closes the corner
		r.outline.LineTo(at(to.X-dy, to.Y+dx))
		r.outline.LineTo(at(from.X-dy, from.Y+dx))
		r.outline.ClosePath()
	}
	r.outline.Draw(r.image, area, image.NewUniform(pen.Colour), image.Point{})
}

func (r *raster) fill(colour color.RGBA, box Box) {
	draw.Draw(r.image, pixelsOf(box), image.NewUniform(colour), image.Point{}, draw.Src)
}

func (r *raster) picture(cells *image.RGBA, box Box) { stretch(r.image, pixelsOf(box), cells) }

func (r *raster) text(text string, size float64, at Point, anchor Anchor, width float64) {
	const pointsPerInch = 72
	face, err := opentype.NewFace(r.font, &opentype.FaceOptions{Size: size, DPI: pointsPerInch * pixelsPerPoint})
	if err != nil {
		r.err = err
		return
	}
	start := pixelsOf(Box{at.X - float64(anchor)*width, at.Y, at.X, at.Y}).Min
	drawer := font.Drawer{Dst: r.image, Src: image.Black, Face: face, Dot: fixed.P(start.X, start.Y)}
	drawer.DrawString(text)
}

func (r *raster) lacks(c rune) bool {
	glyph, _ := r.font.GlyphIndex(nil, c)
	return glyph == 0
}

func (r *raster) writeTo(w io.Writer) error {
	if r.err != nil {
		return r.err
	}
	return png.Encode(w, r.image)
}
