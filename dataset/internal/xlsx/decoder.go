package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A decoder reads one part of a workbook within the limits.
type decoder struct {
	xml   *xml.Decoder
	part  io.LimitedReader // renewed for each token
	name  string
	depth int
}

func newDecoder(file *zip.File) (*decoder, error) {
	// archive/zip refuses a part that is longer than it claims to be.
	if err := record.CheckExpansion(float64(file.CompressedSize64), float64(file.UncompressedSize64)); err != nil {
		return nil, err
	}
	d := &decoder{name: file.Name}
	r, err := file.Open()
	if err != nil {
		return nil, d.damaged(err)
	}
	d.part.R = r
	d.xml = xml.NewDecoder(&d.part)
	return d, nil
}

func (d *decoder) token() (xml.Token, error) {
	d.part.N = record.MaxLine
	token, err := d.xml.RawToken()
	switch token.(type) {
	case xml.StartElement:
		d.depth++
	case xml.EndElement:
		d.depth--
	}
	switch {
	case d.part.N == 0:
		return nil, errLongCell
	case d.depth > record.MaxDepth:
		return nil, record.ErrDepth
	case err == io.EOF && d.depth != 0:
		return nil, d.damaged(errors.New("it is cut short"))
	case err != nil && err != io.EOF:
		return nil, d.damaged(err)
	}
	return token, err
}

var errLongCell = record.Errorf(record.ErrLimit, "a cell or row of the workbook is longer than the limit of %d MiB", record.MaxLine>>20)

func (d *decoder) damaged(err error) error {
	return record.Errorf(record.ErrFormat, "the workbook's part %.60q is damaged: %v", d.name, err)
}

// element returns the start of the next element, at any depth.
func (d *decoder) element() (xml.StartElement, error) {
	for {
		token, err := d.token()
		if e, ok := token.(xml.StartElement); ok || err != nil {
			return e, err
		}
	}
}

// text consumes the current cell or shared string and appends its text, which
// leaves out formulas and phonetic guides.
func (d *decoder) text(dst []byte) ([]byte, error) {
	wanted, phonetic := false, false
	for depth := d.depth; d.depth >= depth; {
		token, err := d.token()
		if err == io.EOF {
			err = d.damaged(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			wanted, phonetic = t.Name.Local == "v" || t.Name.Local == "t", phonetic || t.Name.Local == "rPh"
		case xml.EndElement:
			wanted, phonetic = false, phonetic && t.Name.Local != "rPh"
		case xml.CharData:
			if wanted && !phonetic {
				dst = append(dst, t...)
			}
		}
		if len(dst) > record.MaxLine {
			err = errLongCell
		}
		if err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}
