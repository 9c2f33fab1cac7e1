package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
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
	d.part.R = text.DecodeUnicode(text.NewBuffer(r, false))
	d.xml = xml.NewDecoder(&d.part)
	d.xml.CharsetReader = func(charset string, r io.Reader) (io.Reader, error) {
		if !strings.HasPrefix(strings.ToUpper(charset), "UTF-16") {
			return nil, errors.New("a workbook must be in UTF-8 or UTF-16")
		}
		return r, nil // it has been decoded
	}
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

// content is what a cell or a shared string holds.
type content struct {
	value, text, formula []byte
	hasText, hasFormula  bool
	shares               string // the number of the formula, if other cells have it too
}

// read consumes the current cell or shared string. It leaves out phonetic guides.
func (c *content) read(d *decoder) error {
	*c = content{value: c.value[:0], text: c.text[:0], formula: c.formula[:0]}
	var into *[]byte
	phonetic := false
	for depth := d.depth; d.depth >= depth; {
		token, err := d.token()
		if err == io.EOF {
			return d.damaged(err)
		} else if err != nil {
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			switch t.Name.Local {
			case "v":
				into = &c.value
			case "t":
				into, c.hasText = &c.text, true
			case "f":
				into, c.hasFormula, c.shares = &c.formula, true, attribute(t, "si")
			case "rPh":
				phonetic = true
			}
		case xml.EndElement:
			into, phonetic = nil, phonetic && t.Name.Local != "rPh"
		case xml.CharData:
			if into != nil && !phonetic {
				*into = append(*into, t...)
			}
		}
		if len(c.value)+len(c.text)+len(c.formula) > record.MaxLine {
			return errLongCell
		}
	}
	return nil
}

func isSet(e xml.StartElement, name string) bool {
	set, _ := strconv.ParseBool(attribute(e, name))
	return set
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}
