package text

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// FuzzReader checks that fields written by encoding/csv come back, however the
// bytes arrive.
func FuzzReader(f *testing.F) {
	f.Add("1.5", `say "x"`, "two\nlines, one comma", true)
	f.Add("-", "", `""`, false)
	f.Fuzz(func(t *testing.T, a, b, c string, crlf bool) {
		want := []string{"7", a, b, c, "1e3"}
		for _, field := range want {
			if strings.ContainsAny(field, "\r") || crlf && strings.Contains(field, "\n") ||
				strings.Trim(field, " \t\x00\x1a") != field || strings.Count(field, "\n") > 1000 {
				t.Skip("line ends are translated and padding is trimmed")
			}
		}
		var file strings.Builder
		w := csv.NewWriter(&file)
		w.UseCRLF = crlf
		_ = w.WriteAll([][]string{want, want})
		r := NewReader(NewBuffer(iotest.OneByteReader(strings.NewReader(file.String())), false), ',')
		for range 2 {
			rec, err := r.Next()
			if err != nil {
				t.Fatal(err)
			}
			var got []string
			for j := range rec.Len() {
				got = append(got, string(rec.Text(j)))
			}
			if !slices.Equal(got, want) || rec.Values[4] != 1000 {
				t.Fatalf("got %q, want %q", got, want)
			}
		}
	})
}
