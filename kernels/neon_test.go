package kernels_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestNEONEncodings assembles each macro of neon_arm64.h, and checks that Go's
// disassembler reads back the instruction that the macro is named for.
func TestNEONEncodings(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the assembler")
	}
	header, err := os.ReadFile("neon_arm64.h")
	if err != nil {
		t.Fatal(err)
	}
	source := string(header) + "\nTEXT ·encodings(SB), 4, $0-0\n"
	var want []string
	for _, macro := range regexp.MustCompile(`(?m)^#define (([A-Z0-9]+)_(\d+)([A-Z]))\((m, )?n, d\)`).FindAllStringSubmatch(string(header), -1) {
		name, mnemonic, lanes := macro[1], macro[2], macro[4]+macro[3]
		if macro[5] == "" {
			source += fmt.Sprintf("\t%s(21, 30)\n", name)
			want = append(want, fmt.Sprintf(`\sV?%s V21\.\w+, V30\.%s\s*$`, mnemonic, lanes))
		} else {
			source += fmt.Sprintf("\t%s(7, 21, 30)\n", name)
			sources := cmp.Or(map[string]string{"SMLAL": "H4", "SMLAL2": "H8"}[mnemonic], lanes) // those widen
			want = append(want, fmt.Sprintf(`\sV?%[1]s V7\.%[2]s, V21\.%[2]s, V30\.%[3]s\s*$`, mnemonic, sources, lanes))
		}
	}
	if defined := strings.Count(string(header), "#define") - 2; len(want) != defined { // less THREE and TWO
		t.Fatalf("%d of the %d macros have names that this test can read", len(want), defined)
	}

	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "a.s"), []byte(source+"\tRET\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var listing []byte
	for _, args := range [][]string{{"tool", "asm", "-p", "a", "-o", "a.o", "a.s"}, {"tool", "objdump", "a.o"}} {
		command := exec.CommandContext(t.Context(), "go", args...)
		command.Dir, command.Env = folder, os.Environ()
		if args[1] == "asm" {
			command.Env = append(command.Env, "GOARCH=arm64", "GOOS=linux")
		}
		listing, err = command.CombinedOutput()
		if err != nil {
			t.Fatalf("go %v: %v\n%s", args, err, listing)
		}
	}
	lines := strings.Split(string(listing), "\n")[1:]
	for i, pattern := range want {
		if !regexp.MustCompile(pattern).MatchString(lines[i]) {
			t.Errorf("%q does not match %s", lines[i], pattern)
		}
	}
}
