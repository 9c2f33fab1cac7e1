package jsonrows

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
)

// FuzzRow checks that simdjson-go and the portable parser make the same record
// of valid JSON, and that the portable parser accepts all of it.
func FuzzRow(f *testing.F) {
	for _, seed := range []string{
		`[1,-2.5e3,null,true,"x",18446744073709551615,-9007199254740993,-0]`,
		`{"a":{"b":[1,{"c":2}],"é\u00e9\n":"\"q\""},"":[],"a.b.0":3}`,
		`[1,2,]`, `{"a":NaN}`, `[[[[1]]]`, "[" + strings.Repeat("1.5,", 3000) + "1]",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data string) {
		data = strings.TrimSpace(data)
		if data == "" || !(value{data: []byte(data)}).isContainer() {
			t.Skip()
		}
		read := func(rest int) (string, error) {
			r := row{maxCells: 1 << 16, simd: simdParser{rest: rest}}
			err := r.parse([]byte(data), 1)
			var cells []string
			for j := range r.rec.Len() {
				cells = append(cells, string(r.rec.AppendCell(nil, j)))
			}
			return fmt.Sprintf("%q %q", r.names, cells), err
		}
		fast, fastErr := read(0)
		portable, err := read(1)
		// The two repair broken Unicode differently.
		if !json.Valid([]byte(data)) || strings.ToValidUTF8(data, "") != data || strings.Contains(strings.ToLower(data), `\ud`) {
			return
		}
		if shallow := strings.Count(data, "[")+strings.Count(data, "{") < 60; shallow && (err != nil || fastErr != nil || fast != portable) {
			t.Errorf("simdjson-go: %s, %v\nportable: %s, %v", fast, fastErr, portable, err)
		}
	})
}

func TestPortableParserDoesNotAllocate(t *testing.T) {
	r := row{maxCells: 100, simd: simdParser{rest: math.MaxInt}}
	data := []byte(`{"time":"2024-01-30","a":-0.12345678901234567,"v":[2,null,NaN]}`)
	if n := testing.AllocsPerRun(100, func() { _ = r.parse(data, 1) }); n > 0 || r.rec.Len() != 5 {
		t.Errorf("%v allocations for %d cells", n, r.rec.Len())
	}
}
