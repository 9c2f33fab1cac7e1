package xlsx

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// A style says what a number stands for.
type style uint8

const (
	plain   style = iota
	dated         // days since the workbook's epoch
	elapsed       // days, shown as hours that do not wrap
)

func (w *Workbook) readStyles(part string) error {
	custom := map[int]style{}
	list := ""
	return w.each(part, func(d *decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId"))
		switch {
		case d.depth == 2:
			list = e.Name.Local
		case list == "numFmts":
			custom[id] = styleOfCode(attribute(e, "formatCode"))
		case list == "cellXfs" && e.Name.Local == "xf":
			s, ok := custom[id]
			if !ok {
				s = builtInStyle(id)
			}
			w.styles = append(w.styles, s)
		}
		return nil
	})
}

func builtInStyle(id int) style {
	switch {
	case id == 46:
		return elapsed
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 45 <= id && id <= 47, 50 <= id && id <= 58:
		return dated
	}
	return plain
}

func styleOfCode(code string) style {
	if strings.EqualFold(code, "Standard") {
		return plain
	}
	found := plain
	for i := 0; i < len(code); i++ {
		switch c := code[i]; c {
		case '\\', '_', '*':
			i++
		case '"':
			i += 1 + strings.IndexByte(code[i+1:], '"')
		case '[':
			inside, _, _ := strings.Cut(code[i+1:], "]")
			if inside != "" && strings.Trim(inside, "hmsHMS") == "" {
				return elapsed
			}
			i += 1 + len(inside)
		case '#', '?':
			return plain
		case '0':
			if found == plain { // after ss, it is a fraction of a second
				return plain
			}
		default:
			if strings.IndexByte("ymdh", c|0x20) >= 0 {
				found = dated
			}
		}
	}
	return found
}

// appendTime appends the date or time that a count of days stands for.
func (w *Workbook) appendTime(dst []byte, days float64, s style) []byte {
	milliseconds := int64(math.Round(days * 86400e3))
	if s == elapsed || days < 1 {
		return stamp.AppendElapsed(dst, milliseconds/1e3, milliseconds%1e3*1e6)
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 { // Excel counts a 29 February 1900
		epoch = epoch.AddDate(0, 0, 1)
	}
	return stamp.Append(dst, time.UnixMilli(epoch.UnixMilli()+milliseconds).UTC())
}
