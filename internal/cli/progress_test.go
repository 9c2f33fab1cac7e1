package cli

import (
	"strings"
	"testing"
)

func TestBarIsForTerminalsOnly(t *testing.T) {
	var out strings.Builder
	if update, _ := (&Env{Stderr: &out}).Progress("working"); update != nil {
		t.Error("a bar for something that is not a terminal")
	}
	b := bar{w: &out, label: "working"}
	b.update(0.5)
	b.erase()
	line := "working [============            ]  50%"
	if want := "\r" + line + "\r" + strings.Repeat(" ", len(line)+2) + "\r"; out.String() != want {
		t.Errorf("drew %q", out.String())
	}
}
