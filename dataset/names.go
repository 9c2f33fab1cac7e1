package dataset

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

func defaultName(column int) string { return "col" + strconv.Itoa(column) }
func defaultRowName(row int) string { return "row" + strconv.Itoa(row) }

const legacyNote = "read text that is not UTF-8 as Windows-1252; --encoding overrules that"

// cleanName returns raw in composed UTF-8, with single spaces between its words.
func cleanName(raw []byte, n *notes) string {
	if !utf8.Valid(raw) {
		n.add(legacyNote)
		raw = text.AppendUTF8(nil, raw)
	}
	return norm.NFC.String(strings.Join(strings.Fields(string(raw)), " "))
}

// headerNames returns the names in each header row, the chosen row first: the
// one with the most different names, or all of them joined if it takes all to
// tell the columns apart.
func headerNames(headers []*sampled, width int, shifted bool, n *notes) (names [][]string, chosen *sampled) {
	best, bestScore, bestDistinct := 0, -1, 0
	for i, header := range headers {
		row := make([]string, width)
		offset := 0
		if shifted && header.Len() == width-1 {
			offset = 1
		}
		for j := range min(header.Len(), width-offset) {
			row[j+offset] = cleanName(header.AppendCell(nil, j), n)
		}
		names = append(names, row)
		score := 4 * distinct(row)
		if header.numbers+header.stamps == 0 && !isCaption(header) {
			score += 2
		}
		if width <= 2 && timeLikeness(row[0]) >= calendarName { // so not a line of "key,value"
			score++
		}
		if score > bestScore {
			best, bestScore, bestDistinct = i, score, distinct(row)
		}
	}
	first := slices.Clone(names[best])
	if len(names) > 1 && bestDistinct < width-1 {
		if joined := joinNames(names); distinct(joined) > bestDistinct+1 {
			first = joined
		}
	}
	for _, row := range names[best:] { // pandas names the index in a row of its own
		if first[0] == "" {
			first[0] = row[0]
		}
	}
	return append([][]string{first}, names...), headers[best]
}

// joinNames joins header rows. A name spans the empty cells after it, as merged
// cells do, in every row but the last.
func joinNames(rows [][]string) []string {
	joined := make([]string, len(rows[0]))
	for i, row := range rows {
		spanning := ""
		for j, name := range row {
			if name != "" || i == len(rows)-1 || j == 1 {
				spanning = name
			}
			joined[j] = strings.TrimSpace(joined[j] + " " + spanning)
		}
	}
	return joined
}

func distinct(names []string) int {
	seen := map[string]bool{"": true}
	for _, name := range names {
		seen[name] = true
	}
	return len(seen) - 1
}

// uniqueNames fills in the empty names and numbers the repeated ones.
func uniqueNames(given []string, n *notes) []string {
	names := make([]string, len(given))
	uses := make(map[string]int, len(given))
	var repeated []string
	for j, name := range given {
		if name == "" {
			name = defaultName(j)
		}
		for base := name; uses[name] > 0; name = base + "_" + strconv.Itoa(uses[base]) {
			uses[base]++
		}
		names[j], uses[name] = name, 1
		if given[j] != "" && name != given[j] {
			repeated = append(repeated, name)
		}
	}
	if repeated != nil {
		n.add("repeated names were numbered: %s", list(repeated))
	}
	return names
}

// fold leaves only the letters and digits of a name, in lower case.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKC.String(name))
}

// pick returns the items at the given positions.
func pick[T any](items []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, j := range positions {
		picked[i] = items[j]
	}
	return picked
}
