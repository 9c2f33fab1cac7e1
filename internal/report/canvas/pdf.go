package canvas

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"io"
	"slices"

	"golang.org/x/text/encoding/charmap"
)

// A pdf is one page of PDF 1.4, in the standard font Helvetica. Its origin is at the
// bottom left.
type pdf struct {
	width, height float64
	content       bytes.Buffer
	images        []string // the objects
}

func newPDF(width, height float64) *pdf {
	p := &pdf{width: width, height: height}
	p.content.WriteString("1 j\n") // round corners
	return p
}

func components(c color.RGBA) string {
	return fmt.Sprintf("%.3f %.3f %.3f", float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
}

func (p *pdf) stroke(pen Pen, points []Point) {
	fmt.Fprintf(&p.content, "%s RG %.2f w\n", components(pen.Colour), pen.Width)
	operator := "m"
	for _, at := range points {
		fmt.Fprintf(&p.content, "%.2f %.2f %s\n", at.X, p.height-at.Y, operator)
		operator = "l"
	}
	p.content.WriteString("S\n")
}

func (p *pdf) fill(colour color.RGBA, box Box) {
	fmt.Fprintf(&p.content, "%s rg %.2f %.2f %.2f %.2f re f\n", components(colour), box.Left, p.height-box.Bottom, box.Width(), box.Height())
}

func (p *pdf) picture(cells *image.RGBA, box Box) {
	large := enlarged(cells, box)
	var samples []byte
	for pixel := range slices.Chunk(large.Pix, 4) {
		samples = append(samples, pixel[:3]...)
	}
	fmt.Fprintf(&p.content, "q %.2f 0 0 %.2f %.2f %.2f cm /I%d Do Q\n", box.Width(), box.Height(), box.Left, p.height-box.Bottom, len(p.images))
	entries := fmt.Sprintf("/Type/XObject/Subtype/Image/Width %d/Height %d/ColorSpace/DeviceRGB/BitsPerComponent 8", large.Rect.Dx(), large.Rect.Dy())
	p.images = append(p.images, stream(entries, samples))
}

func (p *pdf) text(text string, size float64, at Point, anchor Anchor, width float64) {
	var encoded []byte
	for _, r := range text {
		b, _ := charmap.Windows1252.EncodeRune(r)
		encoded = append(encoded, b)
	}
	// In hexadecimal, nothing in the text can end it.
	fmt.Fprintf(&p.content, "0 g BT /F %v Tf %.2f %.2f Td <%x> Tj ET\n", size, at.X-float64(anchor)*width, p.height-at.Y, encoded)
}

func (*pdf) lacks(r rune) bool {
	_, ok := charmap.Windows1252.EncodeRune(r)
	return !ok
}

// stream returns an object that holds compressed data.
func stream(entries string, data []byte) string {
	var packed bytes.Buffer
	packer := zlib.NewWriter(&packed)
	_, _ = packer.Write(data) // a buffer takes everything
	_ = packer.Close()
	return fmt.Sprintf("<<%s/Filter/FlateDecode/Length %d>>\nstream\n%s\nendstream", entries, packed.Len(), packed.Bytes())
}

func (p *pdf) writeTo(w io.Writer) error {
	const firstImage = 6 // objects are numbered from 1
	var names string
	for i := range p.images {
		names += fmt.Sprintf("/I%d %d 0 R", i, firstImage+i)
	}
	objects := append([]string{
		"<</Type/Catalog/Pages 2 0 R>>",
		"<</Type/Pages/Kids[3 0 R]/Count 1>>",
		fmt.Sprintf("<</Type/Page/Parent 2 0 R/MediaBox[0 0 %.2f %.2f]/Contents 4 0 R/Resources<</Font<</F 5 0 R>>/XObject<<%s>>>>>>", p.width, p.height, names),
		stream("", p.content.Bytes()),
		"<</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>",
	}, p.images...)

	file := bytes.NewBufferString("%PDF-1.4\n%\xe2\xe3\xcf\xd3\n") // the comment marks the file as binary
	table := fmt.Sprintf("xref\n0 %d\n0000000000 65535 f \n", len(objects)+1)
	for i, object := range objects {
		table += fmt.Sprintf("%010d 00000 n \n", file.Len())
		fmt.Fprintf(file, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	fmt.Fprintf(file, "%strailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", table, len(objects)+1, file.Len())
	_, err := file.WriteTo(w)
	return err
}
