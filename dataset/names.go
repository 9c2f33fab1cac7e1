package dataset

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
	"github.com/hdcd-go/hdcd/engine"
)

func defaultName(column int) string { return "col" + strconv.Itoa(column) }
func defaultRowName(row int) string { return "row" + strconv.Itoa(row) }

const legacyNote = "read text that is not UTF-8 as Windows-1252"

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
		if names[j], uses[name] = name, 1; given[j] != "" && name != given[j] {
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

// A directory finds columns, or series, by what a flag calls them.
type directory struct {
	noun    string
	names   []string
	aliases [][]string // from the other header rows
}

// find tries the name as given, then as a position, then whatever its case and
// punctuation, and last among the aliases.
func (d directory) find(flag, name string) (int, error) {
	if j := slices.Index(d.names, strings.TrimSpace(name)); j >= 0 {
		return j, nil
	}
	if j, err := strconv.Atoi(name); err == nil && j >= 0 && j < len(d.names) {
		return j, nil
	}
	folded := fold(name)
	for _, names := range append([][]string{d.names}, d.aliases...) {
		matches := func(other string) bool { return folded != "" && fold(other) == folded }
		if j := slices.IndexFunc(names, matches); j >= 0 && !slices.ContainsFunc(names[j+1:], matches) {
			return j, nil
		}
	}
	return 0, record.Errorf(engine.ErrOption, "%s: there is no %s %q; there are %s", flag, d.noun, name, list(d.names))
}

// A choice is what the options say of one column or series.
type choice uint8

const (
	unmentioned choice = iota
	wanted
	unwanted
)

func (d directory) choices(opts *Options) ([]choice, error) {
	choices := make([]choice, len(d.names))
	if len(opts.Columns) > 0 {
		for j := range choices {
			choices[j] = unwanted
		}
	}
	mark := func(flag string, names []string, c choice) error {
		for _, name := range names {
			j, err := d.find(flag, name)
			if err != nil {
				return err
			}
			choices[j] = c
		}
		return nil
	}
	if err := mark("--columns", opts.Columns, wanted); err != nil {
		return nil, err
	}
	return choices, mark("--exclude", opts.Exclude, unwanted)
}

// keep returns the positions of the series that the options leave.
func (d directory) keep(opts *Options) ([]int, error) {
	choices, err := d.choices(opts)
	var kept []int
	for j, c := range choices {
		if c != unwanted {
			kept = append(kept, j)
		}
	}
	if err == nil && kept == nil {
		err = errNoneLeft
	}
	return kept, err
}

var errNoneLeft = record.Errorf(engine.ErrOption, "--columns and --exclude leave no series")

// pick returns the items at the given positions.
func pick[T any](items []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, j := range positions {
		picked[i] = items[j]
	}
	return picked
}
