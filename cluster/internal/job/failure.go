package job

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"strconv"
)

// Most runners return a task's error as text, inside much of their own. The cause is
// quoted after a mark, so that it can be found again. Dataflow returns none of it, so
// it is also left in the work folder, beside the job.
const failureMark = "hdcd task failed: "

var markedFailure = regexp.MustCompile(failureMark + `("(?:[^"\\]|\\.)*")`)

func failurePath(job string) string { return job + ".failed" }

func failure(ctx context.Context, job string, err error) error {
	if err == nil {
		return nil
	}
	marked := fmt.Errorf("%s%q", failureMark, err)
	// If the folder itself is the trouble, the text is all that there is.
	_ = WriteFile(ctx, failurePath(job), func(w io.Writer) error {
		_, err := io.WriteString(w, marked.Error())
		return err
	})
	return marked
}

// taskFailure returns the cause of a runner's error, if a task gave one.
func taskFailure(ctx context.Context, job string, err error) (cause string, ok bool) {
	text := bytes.NewBufferString(err.Error())
	_ = ReadFile(ctx, failurePath(job), func(r io.Reader) error {
		_, err := text.ReadFrom(r)
		return err
	})
	match := markedFailure.FindStringSubmatch(text.String())
	if match == nil {
		return "", false
	}
	cause, err = strconv.Unquote(match[1])
	return cause, err == nil
}
