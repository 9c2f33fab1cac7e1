package dataset

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// A kind is what a cell holds, or what a column mostly holds.
type kind uint8

const (
	empty kind = iota
	missing
	numeric
	date
	clock
	word
	kinds
)

func (k kind) isStamp() bool { return k == date || k == clock }

func kindOf(rec *record.Record, j int, alsoMissing []string) kind {
	text := rec.Text(j)
	switch {
	case !math.IsNaN(rec.Values[j]):
		return numeric
	case len(text) == 0:
		return empty
	case isMissing(text, alsoMissing) || string(text) == record.Uncalculated:
		return missing
	case !math.IsNaN(anyNumber(rec, j)):
		return numeric
	}
	if s, ok := stamp.Parse(text); ok && s.HasDate {
		return date
	} else if ok {
		return clock
	}
	return word
}

func isMissing(text []byte, also []string) bool {
	return number.Missing(text) || slices.ContainsFunc(also, func(s string) bool { return s == string(text) })
}

// anyNumber returns cell j under whichever decimal mark reads it, or NaN.
func anyNumber(rec *record.Record, j int) float64 {
	if v := rec.Values[j]; !math.IsNaN(v) {
		return v
	}
	for _, mark := range [...]byte{',', '.'} {
		if v, ok := number.Parse(rec.Text(j), mark); ok {
			return v
		}
	}
	return math.NaN()
}

func hasShareOfNumbers(numbers, words int) bool { return numbers > 0 && 4*numbers >= words }

// columnKinds returns what each column of rows mostly holds. A column with a
// fair share of numbers is numeric, so that text in it is an error and not a
// reason to drop it.
func columnKinds(rows []*sampled, width int) []kind {
	counts := make([][kinds]int32, width)
	for _, row := range rows {
		for j, k := range row.kinds[:min(width, len(row.kinds))] {
			counts[j][k]++
		}
	}
	columns := make([]kind, width)
	for j, n := range counts {
		switch stamps := n[date] + n[clock]; {
		case stamps > 0 && stamps >= n[word] && stamps > n[numeric]:
			columns[j] = date
			if n[clock] > n[date] {
				columns[j] = clock
			}
		case hasShareOfNumbers(int(n[numeric]), int(n[word])):
			columns[j] = numeric
		case n[word] > 0:
			columns[j] = word
		case n[missing] > 0:
			columns[j] = missing
		}
	}
	return columns
}
