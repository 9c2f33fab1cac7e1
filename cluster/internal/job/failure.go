package job

import (
	"fmt"
	"regexp"
	"strconv"
)

// A runner returns a task's error as text, inside much of its own. The cause is
// quoted after a mark, so that it can be found again.
const failureMark = "hdcd task failed: "

var markedFailure = regexp.MustCompile(failureMark + `("(?:[^"\\]|\\.)*")`)

func failure(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s%q", failureMark, err)
}

// taskFailure returns the cause of a runner's error, if a task gave one.
func taskFailure(err error) (cause string, ok bool) {
	match := markedFailure.FindStringSubmatch(err.Error())
	if match == nil {
		return "", false
	}
	cause, err = strconv.Unquote(match[1])
	return cause, err == nil
}
