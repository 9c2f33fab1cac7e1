// Package contract lets tests hold the commands to the flags and JSON fields that
// the folder api records.
package contract

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/alecthomas/kong"
)

var record = flag.Bool("record", false, "add new flags and JSON fields to the files in api/")

// Flags lists every argument and flag of a kong grammar, with its kind and default.
func Flags(t *testing.T, commands any) (lines []string) {
	t.Helper()
	parser, err := kong.New(commands, kong.Vars{"methods": ""})
	if err != nil {
		t.Fatal(err)
	}
	for _, command := range parser.Model.Children {
		lines = append(lines, command.Name)
		for i, argument := range command.Positional {
			lines = append(lines, fmt.Sprintf("%s argument %d %s", command.Name, i+1, kind(argument)))
		}
		for _, f := range command.Flags {
			spellings := append([]string{f.Name}, f.Aliases...)
			if f.Short != 0 {
				lines = append(lines, fmt.Sprintf("%s -%c is --%s", command.Name, f.Short, f.Name))
			}
			for _, name := range spellings {
				lines = append(lines, fmt.Sprintf("%s --%s %s", command.Name, name, kind(f.Value)))
			}
			for _, choice := range strings.FieldsFunc(f.Enum, func(r rune) bool { return r == ',' }) {
				lines = append(lines, fmt.Sprintf("%s --%s takes %s", command.Name, f.Name, choice))
			}
		}
	}
	return lines
}

func kind(v *kong.Value) string {
	text := "value"
	switch {
	case v.IsBool():
		text = "switch"
	case v.IsSlice():
		text = "list"
	}
	if v.Required {
		text += " required"
	}
	if v.HasDefault {
		text += " default " + v.Default
	}
	return text
}

// Fields lists the path and JSON type of every field in the documents that a
// command printed.
func Fields(t *testing.T, command, printed string) (lines []string) {
	t.Helper()
	var walk func(path string, value any)
	walk = func(path string, value any) {
		switch value := value.(type) {
		case map[string]any:
			for key, field := range value {
				walk(path+"."+key, field)
			}
		case []any:
			lines = append(lines, path+" list")
			for _, element := range value {
				walk(path+"[]", element)
			}
		case float64:
			lines = append(lines, path+" number")
		case string, bool:
			lines = append(lines, fmt.Sprintf("%s %T", path, value))
		}
	}
	for decoder := json.NewDecoder(strings.NewReader(printed)); decoder.More(); {
		var document any
		if err := decoder.Decode(&document); err != nil {
			t.Fatalf("%s: %v", command, err)
		}
		walk(command+" prints ", document)
	}
	if len(lines) == 0 {
		t.Fatalf("%s printed no fields", command)
	}
	return lines
}

// Check fails if a line of the named file is gone, or a new one is not in it yet.
// With -record it adds the new ones. It never removes one.
func Check(t *testing.T, name string, lines []string) {
	t.Helper()
	_, here, _, _ := runtime.Caller(0)
	path := filepath.Join(filepath.Dir(here), "..", "..", "api", name)
	text, err := os.ReadFile(path)
	if err != nil && !*record {
		t.Fatal(err)
	}
	recorded := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range recorded {
		if !slices.Contains(lines, line) {
			t.Errorf("an incompatible change: %q is in api/%s, and no longer holds", line, name)
		}
	}
	for _, line := range lines {
		if !slices.Contains(recorded, line) {
			recorded = append(recorded, line)
			if !*record {
				t.Errorf("%q is new; run this test with -record to promise it", line)
			}
		}
	}
	if slices.Sort(recorded); *record {
		if err := os.WriteFile(path, []byte(strings.Join(recorded, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
