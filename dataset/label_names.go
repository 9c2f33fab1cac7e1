package dataset

import (
	"strings"
	"unicode"
)

// How strongly the name of a column says that it is no series.
const (
	otherName    = iota
	hintName     // such as elapsed_time, but also response_time
	indexName    // such as id
	calendarName // such as month, which goes round
	timeName     // such as t, which might also be a temperature
	stampName    // such as timestamp
)

func timeLikeness(name string) int {
	switch name {
	case "t":
		return timeName
	case "T", "X", "x", "n", "i", "k":
		return indexName
	}
	bare := name
	if i := strings.IndexAny(name, "(["); i > 0 { // a unit
		bare = name[:i]
	}
	switch folded := fold(bare); folded {
	case "timestamp", "datetime", "date", "datum", "fecha", "unixtime", "ts", "zeitstempel":
		return stampName
	case "time", "t", "zeit", "temps", "tiempo", "epoch", "times", "timems", "timesec", "elapsed", "period", "when":
		if folded == "t" && bare[0] == 'T' {
			return indexName
		}
		return timeName
	case "year", "quarter", "month", "week", "weekday", "day", "hour", "minute", "second", "jahr", "monat", "tag":
		return calendarName
	case "index", "idx", "id", "row", "rownames", "rowid", "no", "nr", "obs", "sample", "step", "tick", "frame", "iteration",
		"seq", "position", "pos", "unnamed0", "indexlevel0", "level0", "seconds", "sec", "ms", "millis", "minutes", "hours", "days":
		return indexName
	}
	for part := range strings.FieldsFuncSeq(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch part {
		case "year", "month", "week", "day", "epoch", "index", "id", "ts", "at", "step", "sample":
			return hintName
		}
		if strings.Contains(part, "time") || strings.HasPrefix(part, "date") || strings.HasSuffix(part, "date") {
			return hintName
		}
	}
	return otherName
}
