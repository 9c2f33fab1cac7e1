// Package report turns results into tables, JSON, CSV and plots. Names and
// times come from the user's file, so each format keeps them as plain text.
package report

import (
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
