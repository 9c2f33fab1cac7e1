package report

import (
	"image"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// pdfCanvas corrects two faults of gonum/plot v0.17.0's PDF canvas: it writes
// UTF-8 in a Windows-1252 font, and draws images upside down.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	// With replacement, encoding cannot fail.
	encoded, _ := encoding.ReplaceUnsupported(charmap.Windows1252.NewEncoder()).String(text)
	c.Canvas.FillString(face, at, encoded)
}

func (c pdfCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	bounds := picture.Bounds()
	flipped := image.NewRGBA(bounds)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < bounds.Max.X; x++ {
			flipped.Set(x, bounds.Min.Y+bounds.Max.Y-1-y, picture.At(x, y))
		}
	}
	c.Canvas.DrawImage(area, flipped)
}

func inPDFFont(r rune) bool {
	_, ok := charmap.Windows1252.EncodeRune(r)
	return ok
}
