// Package xlsx reads the cells of Excel workbooks, one row at a time.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"io"
	"path"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A Workbook has what its sheets share.
type Workbook struct {
	Sheets []Sheet

	archive  *zip.Reader
	strings  []string
	styles   []style
	from1904 bool
	// Programs that write formulas but cannot work them out ask for that to be
	// done on opening, and store 0 or nothing meanwhile.
	awaitsCalculation bool
}

// A Sheet is one worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Is reports whether archive is a workbook.
func Is(archive *zip.Reader) bool { return (&Workbook{archive: archive}).mainPart() != "" }

// mainPart returns the name of the part that lists the sheets, or "".
func (w *Workbook) mainPart() string {
	const usual = "xl/workbook.xml"
	links, _ := w.links("") // a damaged list leaves the usual name
	for _, link := range append(links, link{kind: "officeDocument", part: usual}) {
		if link.kind == "officeDocument" && path.Ext(link.part) == ".xml" && findPart(w.archive, link.part) != nil {
			return link.part
		}
	}
	return ""
}

// A link leads from one part to another.
type link struct{ id, kind, part string }

// links returns those of a part, or of the whole package for "".
func (w *Workbook) links(part string) (links []link, err error) {
	folder, name := path.Split(part)
	err = w.each(folder+"_rels/"+name+".rels", func(_ *decoder, e xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(e, "Target"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		links = append(links, link{attribute(e, "id"), path.Base(attribute(e, "Type")), target})
		return nil
	})
	return links, err
}

// Open reads everything but the sheets.
func Open(archive *zip.Reader, budget record.Budget) (*Workbook, error) {
	w := &Workbook{archive: archive}
	main := w.mainPart()
	links, err := w.links(main)
	if err != nil {
		return nil, err
	}
	sheets := map[string]string{} // by id
	stringsPart, stylesPart := "xl/sharedStrings.xml", "xl/styles.xml"
	for _, link := range links {
		switch link.kind {
		case "worksheet":
			sheets[link.id] = link.part
		case "sharedStrings":
			stringsPart = link.part
		case "styles":
			stylesPart = link.part
		}
	}
	err = w.each(main, func(_ *decoder, e xml.StartElement) error {
		w.from1904 = w.from1904 || e.Name.Local == "workbookPr" && isSet(e, "date1904")
		w.awaitsCalculation = w.awaitsCalculation || e.Name.Local == "calcPr" && isSet(e, "fullCalcOnLoad")
		if part := sheets[attribute(e, "id")]; e.Name.Local == "sheet" && part != "" {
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
	return w, w.readStrings(stringsPart, budget)
}

func (w *Workbook) readStrings(part string, budget record.Budget) error {
	const perString = 32
	var c content
	var size int64
	return w.each(part, func(d *decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		err := c.read(d)
		w.strings, size = append(w.strings, string(c.text)), size+perString+int64(len(c.text))
		return cmp.Or(err, budget.Check("the workbook's text", size))
	})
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
		e, err = d.element()
		if err == nil {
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
