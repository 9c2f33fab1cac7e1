package report

import (
	"bufio"
	"bytes"
	"io"

	"github.com/hdcd-go/hdcd"
)

// ResultJSON writes what JSON would, a change at a time. The text of many changes
// in many series can be larger than the memory that finding them took.
func ResultJSON(w io.Writer, result hdcd.Result) error {
	if len(result.Changes) == 0 {
		return JSON(w, result)
	}
	var frame, change bytes.Buffer
	changes := result.Changes
	result.Changes = changes[:0]
	if err := JSON(&frame, result); err != nil {
		return err
	}
	const opening = `"changepoints":[` // inside a string its quotes would be escaped
	before, after, _ := bytes.Cut(frame.Bytes(), []byte(opening))
	out := bufio.NewWriter(w) // which keeps its first error for Flush
	out.Write(before)
	separator := opening
	for _, c := range changes {
		change.Reset()
		if err := JSON(&change, c); err != nil {
			return err
		}
		out.WriteString(separator)
		out.Write(bytes.TrimSuffix(change.Bytes(), []byte("\n")))
		separator = ","
	}
	out.Write(after)
	return out.Flush()
}
