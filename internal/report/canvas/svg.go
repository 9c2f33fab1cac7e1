package canvas

import (
	"bytes"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
)

// An svg is the document so far. Writing to its buffer cannot fail.
type svg struct{ bytes.Buffer }

func newSVG(width, height float64) *svg {
	s := new(svg)
	fmt.Fprintf(s, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%.0[1]fpt" height="%.0[2]fpt" viewBox="0 0 %.0[1]f %.0[2]f"
 font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round">
`, width, height)
	return s
}

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

func place(box Box) string {
	return fmt.Sprintf(`x="%.2f" y="%.2f" width="%.2f" height="%.2f"`, box.Left, box.Top, box.Width(), box.Height())
}

func (s *svg) stroke(pen Pen, points []Point) {
	fmt.Fprintf(s, `<polyline fill="none" stroke="%s" stroke-width="%.2f" points="`, hex(pen.Colour), pen.Width)
	for _, p := range points {
		fmt.Fprintf(s, "%.2f,%.2f ", p.X, p.Y)
	}
	s.WriteString("\"/>\n")
}

func (s *svg) fill(colour color.RGBA, box Box) {
	fmt.Fprintf(s, "<rect %s fill=\"%s\"/>\n", place(box), hex(colour))
}

func (s *svg) picture(cells *image.RGBA, box Box) {
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, enlarged(cells, box))
	fmt.Fprintf(s, "<image %s preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>\n", place(box), base64.StdEncoding.EncodeToString(encoded.Bytes()))
}

func (s *svg) text(text string, size float64, at Point, anchor Anchor, _ float64) {
	name := map[Anchor]string{Start: "start", Middle: "middle", End: "end"}[anchor]
	fmt.Fprintf(s, `<text x="%.2f" y="%.2f" font-size="%v" text-anchor="%s">`, at.X, at.Y, size, name)
	_ = xml.EscapeText(s, []byte(text))
	s.WriteString("</text>\n")
}

func (*svg) lacks(rune) bool { return false } // its viewer has fonts of its own

func (s *svg) writeTo(w io.Writer) error {
	s.WriteString("</svg>\n")
	_, err := s.WriteTo(w)
	return err
}
