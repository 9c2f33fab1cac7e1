// Package report turns results into tables, JSON, CSV and plots. Names and
// times come from the user's file, so each format keeps them as plain text.
package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable spells out, as Go escapes, whatever in text a terminal would obey
// rather than show: control characters, direction marks and invalid UTF-8.
func Printable(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(text[:size])
		} else {
			quoted := strconv.QuoteToASCII(text[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return b.String()
}

// spreadsheetText guards a CSV field that a spreadsheet would run as a formula.
// A plain number, such as the time -3, is left as it is.
func spreadsheetText(text string) string {
	text = Printable(text)
	trimmed := strings.TrimSpace(text)
	if trimmed == "" || !strings.ContainsRune("=+-@", rune(trimmed[0])) {
		return text
	}
	if _, err := strconv.ParseFloat(trimmed, 64); err == nil && strings.Trim(trimmed, "+-.0123456789eE") == "" {
		return text
	}
	return "'" + text
}

// shorten makes text printable and cuts it to limit characters. It cuts the
// middle, because related names tend to differ at one end.
func shorten(text string, limit int) string {
	runes := []rune(Printable(text))
	if len(runes) <= limit {
		return string(runes)
	}
	tail := (limit - 1) / 2
	return string(runes[:limit-1-tail]) + "…" + string(runes[len(runes)-tail:])
}

// shortenApart shortens the names of some columns so that no two look alike. Those that
// would keep the part where they first differ, or else gain their column's number.
func shortenApart(names map[int]string, limit int) map[int]string {
	const context = 8 // characters before the difference
	short := make(map[int]string, len(names))
	for j, name := range names {
		short[j] = shorten(name, limit)
	}
	for _, alike := range lookAlikes(short) {
		shared := []rune(Printable(names[alike[0]]))
		for _, j := range alike {
			shared = commonPrefix(shared, []rune(Printable(names[j])))
		}
		head, from := limit/3, len(shared)-context
		for _, j := range alike {
			if name := []rune(Printable(names[j])); len(name) > limit && from > head {
				short[j] = string(name[:head]) + "…" + shorten(string(name[from:]), limit-head-1)
			}
		}
	}
	for _, j := range slices.Concat(lookAlikes(short)...) {
		short[j] += fmt.Sprintf(" (column %d)", j)
	}
	return short
}

// lookAlikes returns each group of columns that share a text.
func lookAlikes(texts map[int]string) (groups [][]int) {
	columns := map[string][]int{}
	for j, text := range texts {
		columns[text] = append(columns[text], j)
	}
	for _, group := range columns {
		if len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return groups
}

func commonPrefix(a, b []rune) []rune {
	count := 0
	for count < min(len(a), len(b)) && a[count] == b[count] {
		count++
	}
	return a[:count]
}
