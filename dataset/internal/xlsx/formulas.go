package xlsx

import (
	"bytes"
	"encoding/xml"
	"slices"
	"strconv"
	"strings"
)

// A place is a cell, with its column from 0 and its row from 1.
type place struct{ column, row int }

// placeOf reads a reference such as AB12 or $AB$12. A part that it lacks is -1 or 0.
func placeOf(reference string) place {
	reference = strings.TrimPrefix(reference, "$")
	j, i := 0, 0
	for ; i < len(reference) && reference[i] >= 'A' && j <= maxColumns; i++ {
		j = 26*j + int(reference[i]&31)
	}
	row, _ := strconv.Atoi(strings.TrimPrefix(reference[i:], "$"))
	return place{j - 1, row}
}

// An area is a rectangle of cells.
type area struct{ first, last place }

func areaOf(reference string) area {
	first, last, _ := strings.Cut(reference, ":")
	return area{placeOf(first), placeOf(last)}
}

func (a area) has(p place) bool {
	return a.first.row <= p.row && p.row <= a.last.row && a.first.column <= p.column && p.column <= a.last.column
}

// totalsOf returns the rows of totals that the tables on a sheet declare.
func (w *Workbook) totalsOf(sheet Sheet) (totals []area, err error) {
	links, err := w.links(sheet.part)
	for _, link := range links {
		if link.kind != "table" || err != nil {
			continue
		}
		err = w.each(link.part, func(_ *decoder, e xml.StartElement) error {
			if count, _ := strconv.Atoi(attribute(e, "totalsRowCount")); e.Name.Local == "table" && count > 0 {
				a := areaOf(attribute(e, "ref"))
				a.first.row = a.last.row - count + 1
				totals = append(totals, a)
			}
			return nil
		})
	}
	return totals, err
}

// isTotal reports whether the cell just read is among a table's totals, or adds
// up the cells above it.
func (r *Rows) isTotal(at place) bool {
	if slices.ContainsFunc(r.totals, func(a area) bool { return a.has(at) }) {
		return true
	}
	c := &r.cell
	if !c.hasFormula || len(c.formula) == 0 {
		return c.shares != "" && r.sharedTotal == place{shareNumber(c), at.row}
	}
	function, arguments, _ := bytes.Cut(bytes.TrimSuffix(c.formula, []byte(")")), []byte("("))
	if string(function) != "SUM" && string(function) != "SUBTOTAL" {
		return false
	}
	summed := areaOf(string(arguments[bytes.LastIndexByte(arguments, ',')+1:]))
	if summed.first.column != at.column || summed.last.column != at.column || summed.last.row == 0 || summed.last.row >= at.row {
		return false
	}
	r.sharedTotal = place{shareNumber(c), at.row}
	return true
}

func shareNumber(c *content) int {
	n, err := strconv.Atoi(c.shares)
	if err != nil {
		return -1
	}
	return n
}

// isUncalculated reports whether the cell just read is a formula with no result. A
// stored 0 is one only if no formula of its column has another, in a workbook that
// awaits calculation.
func (r *Rows) isUncalculated(kind string, column int) (bool, error) {
	switch c := &r.cell; {
	case !c.hasFormula || c.hasText:
		return false, nil
	case len(c.value) == 0:
		return kind != "str", nil
	case string(c.value) != "0" || !r.book.awaitsCalculation:
		return false, nil
	}
	var err error
	if r.calculated == nil {
		r.calculated, err = r.book.calculatedColumns(r.sheet)
	}
	return !r.calculated[column], err
}

func (w *Workbook) calculatedColumns(sheet Sheet) (map[int]bool, error) {
	calculated, j := map[int]bool{}, 0
	var c content
	return calculated, w.each(sheet.part, func(d *decoder, e xml.StartElement) error {
		if e.Name.Local == "row" {
			j = 0
		}
		if e.Name.Local != "c" {
			return nil
		}
		j = column(e, j)
		err := c.read(d)
		if c.hasFormula && len(c.value) > 0 && string(c.value) != "0" && j < maxColumns {
			calculated[j] = true
		}
		j++
		return err
	})
}
