package canvas

import (
	"bytes"
	"compress/zlib"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var red, green, blue, white = color.RGBA{255, 0, 0, 255}, color.RGBA{0, 255, 0, 255}, color.RGBA{0, 0, 255, 255}, color.RGBA{255, 255, 255, 255}

func sample(t *testing.T, format string) []byte {
	t.Helper()
	c, err := New(format, 100, 50)
	if err != nil {
		t.Fatal(err)
	}
	cells := image.NewRGBA(image.Rect(0, 0, 1, 2))
	cells.SetRGBA(0, 0, red)
	cells.SetRGBA(0, 1, blue)
	c.Picture(cells, Box{0, 0, 10, 20})
	c.Line(Pen{green, 2}, Point{20, 5}, Point{40, 5}, Point{30, 5}, Point{30, 5}) // it doubles back, and stops
	c.Text("é(H)", 10, Point{90, 40}, End)
	var out bytes.Buffer
	if err := c.Write(&out); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestPNGHasEverythingInItsPlace(t *testing.T) {
	drawn, err := png.Decode(bytes.NewReader(sample(t, "png")))
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[image.Point]color.RGBA{{5, 19}: red, {5, 20}: blue, {20, 20}: white, {50, 10}: green, {70, 10}: green, {70, 13}: white} {
		if got := drawn.At(at.X, at.Y); got != want {
			t.Errorf("%v is %v, not %v", at, got, want)
		}
	}
	var ink image.Rectangle
	for y := 50; y < 100; y++ {
		for x := range 200 {
			if drawn.At(x, y) != white {
				ink = ink.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	if !ink.In(image.Rect(140, 68, 181, 93)) || ink.Dx() < 35 {
		t.Errorf("the text covers %v", ink)
	}
}

func TestPDFCrossReferencesItsObjects(t *testing.T) {
	file := string(sample(t, "pdf"))
	start, _ := strconv.Atoi(regexp.MustCompile(`startxref\n(\d+)\n%%EOF\n$`).FindStringSubmatch(file)[1])
	entries := regexp.MustCompile(`(\d{10}) 00000 n \n`).FindAllStringSubmatch(file[start:], -1)
	if !strings.HasPrefix(file[start:], "xref\n0 7\n") || len(entries) != 6 {
		t.Fatalf("the table is %q", file[start:])
	}
	for i, entry := range entries {
		if offset, _ := strconv.Atoi(entry[1]); !strings.HasPrefix(file[offset:], fmt.Sprint(i+1, " 0 obj")) {
			t.Errorf("object %d is not at %d", i+1, offset)
		}
	}
	_, packed, _ := strings.Cut(file, "stream\n")
	unpacker, err := zlib.NewReader(strings.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(unpacker)
	for _, want := range []string{"<e9284829> Tj", "20.00 45.00 m", "10.00 0 0 20.00 0.00 30.00 cm /I0 Do"} {
		if !bytes.Contains(content, []byte(want)) {
			t.Errorf("no %q in %s", want, content)
		}
	}
}

func TestWidthsAndAlphabets(t *testing.T) {
	for format, want := range map[string][3]bool{"pdf": {true, false, false}, "png": {true, true, false}, "svg": {true, true, true}} {
		c, err := New(format, 1, 1)
		if err != nil {
			t.Fatal(err)
		}
		if got := [3]bool{c.CanWrite("é…"), c.CanWrite("Ωж"), c.CanWrite("温")}; got != want {
			t.Errorf("%s can write %v", format, got)
		}
		// Helvetica's H is 722 thousandths of its size.
		if width := c.TextWidth("H温", 10); math.Abs(width-17.22) > 0.01 {
			t.Errorf("the width is %v", width)
		}
	}
}
