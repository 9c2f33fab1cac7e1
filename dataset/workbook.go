package dataset

import (
	"archive/zip"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/xlsx"
	"github.com/hdcd-go/hdcd/engine"
)

// openWorkbook opens the sheet that was asked for, or else the first visible
// one that holds a table.
func (in *input) openWorkbook(archive *zip.Reader) (isWorkbook bool, err error) {
	if !xlsx.Is(archive) {
		return false, nil
	}
	book, err := xlsx.Open(archive, in.opts.budget())
	if err != nil {
		return true, err
	}
	var names []string
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
	}
	chosen := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, in.opts.Sheet) })
	switch {
	case len(names) == 0:
		return true, record.Errorf(ErrFormat, "the workbook has no sheet")
	case in.opts.Sheet != "" && chosen < 0:
		return true, record.Errorf(engine.ErrOption, "--sheet: there is no sheet %q; there are %s", in.opts.Sheet, list(names))
	case len(names) == 1:
		chosen = 0
	case chosen < 0:
		chosen = firstTable(book)
		in.notes.add("read sheet %.60q of %s; --sheet chooses another", names[chosen], list(names))
	}
	in.unit, in.ragged = "row", true
	in.source, err = book.Rows(book.Sheets[chosen])
	return true, err
}

// firstTable passes over cover sheets: those with only a few rows of numbers.
func firstTable(book *xlsx.Workbook) int {
	const enough = 16
	best, most := 0, 0
	for i, sheet := range book.Sheets {
		if sheet.Hidden || most == enough {
			continue
		}
		rows, err := book.Rows(sheet)
		for count := 0; err == nil && count < enough; {
			var rec *record.Record
			rec, err = rows.Next()
			if err == nil && classify(rec, nil).numbers > 0 {
				count++
				if count > most {
					best, most = i, count
				}
			}
		}
	}
	return best
}
