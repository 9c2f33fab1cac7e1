package report

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/hdcd-go/hdcd"
)

// JSON writes a value as one line of JSON that is safe to show in a terminal.
func JSON[T any](w io.Writer, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return err
	}
	// The encoder escapes only the first 32 control characters.
	escaped := make([]byte, 0, len(data)+1)
	for _, r := range string(data) {
		if unicode.IsGraphic(r) {
			escaped = utf8.AppendRune(escaped, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	_, err = w.Write(append(escaped, '\n'))
	return err
}

// CSV writes a header and a row for each change. If any is not in the mean, a last column has their kinds.
func CSV(w io.Writer, r hdcd.Result) error {
	out := csv.NewWriter(w)
	header := []string{"index", "time", "score", "interval_start", "interval_end", "sparsity", "confidence_low", "confidence_high", "series"}
	if slices.ContainsFunc(r.Changes, isOtherKind) {
		header = append(header, "kind")
	}
	out.Write(header)
	for _, c := range r.Changes {
		series := make([]string, len(c.Series))
		for i, s := range c.Series {
			series[i] = spreadsheetText(s.Name + ":" + strconv.FormatFloat(s.Shift, 'g', 6, 64))
		}
		out.Write([]string{
			strconv.Itoa(c.Index), spreadsheetText(c.Time), strconv.FormatFloat(c.Score, 'g', -1, 64),
			strconv.Itoa(c.Interval[0]), strconv.Itoa(c.Interval[1]), strconv.Itoa(c.Sparsity),
			strconv.Itoa(c.Confidence[0]), strconv.Itoa(c.Confidence[1]), strings.Join(series, ";"), string(c.Kind),
		}[:len(header)])
	}
	out.Flush()
	return out.Error()
}
