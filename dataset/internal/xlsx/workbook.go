// Package xlsx reads the cells of Excel workbooks, one row at a time.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A Workbook has what its sheets share.
type Workbook struct {
	Sheets []Sheet

	archive    *zip.Reader
	strings    []string
	dateStyles []bool
	from1904   bool
}

// A Sheet is one worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

const workbookPart = "xl/workbook.xml"

// Is reports whether archive is a workbook.
func Is(archive *zip.Reader) bool { return findPart(archive, workbookPart) != nil }

// Open reads everything but the sheets.
func Open(archive *zip.Reader) (*Workbook, error) {
	w := &Workbook{archive: archive}
	targets := map[string]string{} // of worksheets, by id
	stringsPart, stylesPart := "xl/sharedStrings.xml", "xl/styles.xml"
	err := w.each("xl/_rels/workbook.xml.rels", func(_ *decoder, e xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch path.Base(attribute(e, "Type")) {
		case "worksheet":
			targets[attribute(e, "id")] = target
		case "sharedStrings":
			stringsPart = target
		case "styles":
			stylesPart = target
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	err = w.each(workbookPart, func(_ *decoder, e xml.StartElement) error {
		if e.Name.Local == "workbookPr" && attribute(e, "date1904") != "" {
			w.from1904, _ = strconv.ParseBool(attribute(e, "date1904"))
		}
		if part := targets[attribute(e, "id")]; e.Name.Local == "sheet" && part != "" {
			state := attribute(e, "state")
			w.Sheets = append(w.Sheets, Sheet{attribute(e, "name"), state != "" && state != "visible", part})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if err := w.readStyles(stylesPart); err != nil {
		return nil, err
	}
	return w, w.each(stringsPart, func(d *decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := d.text(nil)
		w.strings = append(w.strings, string(text))
		return err
	})
}

// readStyles notes which styles show a number as a date or a time.
func (w *Workbook) readStyles(part string) error {
	custom := map[int]bool{}
	list := ""
	return w.each(part, func(d *decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId"))
		switch {
		case d.depth == 2:
			list = e.Name.Local
		case list == "numFmts":
			custom[id] = isDateFormat(attribute(e, "formatCode"))
		case list == "cellXfs" && e.Name.Local == "xf":
			isDate, ok := custom[id]
			builtIn := 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58
			w.dateStyles = append(w.dateStyles, isDate || !ok && builtIn)
		}
		return nil
	})
}

func isDateFormat(code string) bool {
	found := false
	for i := 0; i < len(code); i++ {
		switch c := code[i]; c {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			i += 1 + strings.IndexByte(code[i+1:], ']')
		case '#', '?':
			return false
		case '0':
			if !found { // after ss, it is a fraction of a second
				return false
			}
		default:
			found = found || strings.IndexByte("ymdh", c|0x20) >= 0
		}
	}
	return found && !strings.EqualFold(code, "Standard")
}

// each visits the elements of a part, if there is such a part.
func (w *Workbook) each(part string, visit func(*decoder, xml.StartElement) error) error {
	file := findPart(w.archive, part)
	if file == nil {
		return nil
	}
	if file.UncompressedSize64 > record.MaxHeld {
		return record.Errorf(record.ErrLimit, "the workbook's part %q is beyond the limit of %d MiB", part, record.MaxHeld>>20)
	}
	d, err := newDecoder(file)
	for err == nil {
		var e xml.StartElement
		if e, err = d.element(); err == nil {
			err = visit(d, e)
		}
	}
	if err == io.EOF {
		return nil
	}
	return err
}

func findPart(archive *zip.Reader, name string) *zip.File {
	for _, file := range archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file
		}
	}
	return nil
}
