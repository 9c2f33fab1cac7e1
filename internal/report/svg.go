package report

import (
	"io"
	"strings"

	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas corrects gonum/plot v0.17.0's SVG: it calls a PNG a JPEG, which
// strict viewers leave blank; it lets images keep their own proportions; and it
// names one font only.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var svg strings.Builder
	if _, err := c.Canvas.WriteTo(&svg); err != nil {
		return 0, err
	}
	// Neither can match the user's text, in which quotes are escaped.
	n, err := strings.NewReplacer(
		`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
		`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	).WriteString(w, svg.String())
	return int64(n), err
}
