package dataset

import (
	"fmt"
	"slices"
	"strings"
)

// notes are the sentences that say what was guessed or dropped.
type notes []string

// add appends a sentence, unless it is there already.
func (n *notes) add(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

// addColumns appends a sentence about some columns, if there are any.
func (n *notes) addColumns(format string, names []string) {
	if len(names) == 1 {
		n.add(format, "column "+list(names))
	} else if len(names) > 1 {
		n.add(format, "columns "+list(names))
	}
}

// list quotes the first few names. Quoting makes them safe for a terminal.
func list(names []string) string {
	const few = 8
	var quoted []string
	for _, name := range names[:min(len(names), few)] {
		quoted = append(quoted, fmt.Sprintf("%.60q", name))
	}
	if len(names) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(quoted, ", "), len(names)-few)
	}
	return strings.Join(quoted, ", ")
}

// counted returns "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// A tally counts the rows of one sort, and remembers where the first was.
type tally struct{ count, first int }

func (t *tally) add(line int) {
	t.count++
	if t.count == 1 {
		t.first = line
	}
}

// addTally appends a sentence such as "skipped 2 comments (first at line 3)".
func (n *notes) addTally(format string, t tally, noun, unit string) {
	if t.count == 1 {
		n.add(format+" (%s %d)", counted(1, noun), unit, t.first)
	} else if t.count > 1 {
		n.add(format+" (first at %s %d)", counted(t.count, noun), unit, t.first)
	}
}
