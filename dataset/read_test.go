package dataset

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/hdcd-go/hdcd/engine"
)

const (
	dated    = "a,b | 2024-01-30: 1.5 -2 | 2024-01-31: 0.25 4"
	plain    = "a,b | 1.5 -2 | 0.25 4"
	nameless = "col0,col1 | 1.5 -2 | 0.25 4"
	datedCSV = "date,a,b\n2024-01-30,1.5,-2\n2024-01-31,0.25,4\n"
)

func utf16(s string, order unicode.Endianness, bom unicode.BOMPolicy) string {
	s, _ = unicode.UTF16(order, bom).NewEncoder().String(s)
	return s
}

type readCase struct {
	name, input, want string
	note              string // part of a note; if empty there must be none
	opts              Options
	wholeOnly         bool // a stream cannot know what the end of the file shows
}

var textCases = []readCase{
	{name: "plain", input: datedCSV, want: dated},
	{name: "no final line end", input: strings.TrimSpace(datedCSV), want: dated},
	{name: "CRLF", input: strings.ReplaceAll(datedCSV, "\n", "\r\n"), want: dated},
	{name: "CR", input: strings.ReplaceAll(datedCSV, "\n", "\r"), want: dated},
	{name: "CRCRLF in one column", input: "a\r\r\n1\r\r\n2\r\r\n", want: "a | 1 | 2"},
	{name: "byte-order mark", input: "\ufeff" + datedCSV, want: dated},
	{name: "UTF-16", input: utf16(datedCSV, unicode.LittleEndian, unicode.UseBOM), want: dated},
	{name: "UTF-16 unmarked", input: utf16(datedCSV, unicode.BigEndian, unicode.IgnoreBOM), want: dated},
	{name: "Windows-1252", input: "\xb0C,\x80\n1,2\n3,4\n", want: "°C,€ | 1 2 | 3 4", note: "Windows-1252"},
	{name: "gzip", input: gzipped(datedCSV), want: dated},
	{name: "tabs", input: strings.ReplaceAll(datedCSV, ",", "\t"), want: dated},
	{name: "bars", input: strings.ReplaceAll(datedCSV, ",", "|"), want: dated},
	{name: "spaces", input: "  date a \t b\n2024-01-30   1.5 -2 \n 2024-01-31 2.5e-01  4\n", want: dated},
	{name: "space after commas", input: strings.ReplaceAll(datedCSV, ",", ", "), want: dated},
	{name: "trailing commas", input: strings.ReplaceAll(datedCSV, "\n", ",\n"), want: dated},
	{name: "trailing commas on data only", input: "a,b\n1.5,-2,\n0.25,4,\n", want: plain},
	{name: "trailing comma on the header only", input: "a,b,\n1.5,-2\n0.25,4\n", want: plain},
	{name: "sep line", input: "sep=:\na:b\n1.5:-2\n0.25:4\n", want: plain},
	{name: "quotes", input: "\"a \"\"x\"\"\",\"b,\nc\"\n\"1.5\",\"-2\"\n0.25,\" 4\"\n", want: `a "x",b, c | 1.5 -2 | 0.25 4`},
	{name: "markdown", input: "| a | b |\n|---|---|\n| 1.5 | -2 |\n| 0.25 | 4 |\n", want: plain, note: "skipped 1 line"},

	{name: "title, semicolons, decimal commas, day first", input: "Messung, Halle 2\n\nDatum;a;b\n30.01.2024;1,5;-2\n31.01.2024;0,25;4\n",
		want: "a,b | 30.01.2024: 1.5 -2 | 31.01.2024: 0.25 4", note: "decimal"},
	{name: "decimal commas without a header", input: "1,5;-2\n0,25;4\n", want: nameless, note: "decimal"},
	{name: "decimal commas between spaces", input: "1,5 -2,0\n0,25 4,0\n", want: nameless, note: "decimal"},
	{name: "decimal commas in quotes", input: "a,b\n\"1,5\",-2\n\"0,25\",4\n1,2\n", want: plain + " | 1 2", note: "decimal"},
	{name: "decimal commas in one column", input: "a\n1,5\n2\n0,25\n", want: "a | 1.5 | 2 | 0.25", note: "decimal"},
	{name: "decimal commas in one bare column", input: "1,05\n2,5\n", want: "col0 | 1.05 | 2.5", note: "decimal"},
	{name: "two columns of integers", input: "1,5\n7,25\n", want: "col0,col1 | 1 5 | 7 25", note: "no header"},
	{name: "thousands points", input: "a;b\n1.234;1,5\n987;1.000,5\n", want: "a,b | 1234 1.5 | 987 1000.5", note: "thousands"},
	{name: "thousands commas", input: "a,b\n\"1,234\",1\n987,2\n", want: "a,b | 1234 1 | 987 2", note: "thousands"},
	{name: "decimal settled by the option", input: "a;b\n1.234;1\n987;2\n", opts: Options{Decimal: ','}, want: "a,b | 1234 1 | 987 2"},

	{name: "one column without a header", input: "1.5\n0.25\n7\n", want: "col0 | 1.5 | 0.25 | 7", note: "no header"},
	{name: "one column named in two words", input: "flow rate\n1.5\n0.25\n", want: "flow rate | 1.5 | 0.25"},
	{name: "one column under a title", input: "Run 7\n\nflow\n1.5\n0.25\n", want: "flow | 1.5 | 0.25", note: "skipped 1 line"},
	{name: "comments", input: "# made: today\n% by: us\na,b\n1.5,-2\n# pause\n0.25,4\n", want: plain, note: "1 comment (line 5)"},
	{name: "header in a comment", input: "# a b\n1.5 -2\n0.25 4\n", want: plain},
	{name: "padded title", input: "Report,,\n,,\n" + datedCSV, want: dated, note: "skipped 1 line"},
	{name: "settings above", input: "Rate,100\nGain,2\n" + datedCSV, want: dated, note: "skipped 2 lines"},
	{name: "padded settings above", input: "Rate,100,\n" + datedCSV, want: dated, note: "skipped 1 line"},
	{name: "settings as wide as the table", input: "Rate,100\nSite,north\ntime,a\n0,1.5\n1,0.25\n", want: "a | 0: 1.5 | 1: 0.25", note: "skipped 2 lines"},
	{name: "a date for a title", input: "2024-02-01,,\n" + datedCSV, want: dated, note: "skipped 1 line"},
	{name: "a setting like a row", input: "Rate,100\nsite,a\nx,1.5\ny,2\n", want: "a | x: 1.5 | y: 2", note: "skipped 1 line"},
	{name: "units", input: "a,b\nm,m\n1.5,-2\n0.25,4\n", want: plain, note: "names from line 1"},
	{name: "dashes for units", input: "a,b\n-,-\n1.5,-2\n0.25,4\n", want: plain, note: "names from line 1"},
	{name: "a header row of numbers", input: "date,a,b\nMultiplier:,1,1\n2024-01-30,1.5,-2\n2024-01-31,0.25,4\n", want: dated, note: "skipped 1 line"},
	{name: "groups above names", input: "x,x,y,y\nu,v,u,v\n1,2,3,4\n4,3,2,1\n", want: "x u,x v,y u,y v | 1 2 3 4 | 4 3 2 1", note: "names from"},
	{name: "numbers for names", input: "date,101,102\n2024-01-30,1,2\n2024-01-31,3,4\n", want: "101,102 | 2024-01-30: 1 2 | 2024-01-31: 3 4", note: "as names"},
	{name: "a frame's default names", input: "0,1\n" + strings.Repeat("0.5,1.5\n", 4), want: "0,1" + strings.Repeat(" | 0.5 1.5", 4), note: "as names"},
	{name: "a frame's default names and index", input: ",0,1\n0,5,7\n1,3,9\n", want: "0,1 | 0: 5 7 | 1: 3 9", note: "as names"},
	{name: "integers that are data", input: "1,2,3\n1.5,2.5,3.5\n", want: "col0,col1,col2 | 1 2 3 | 1.5 2.5 3.5", note: "no header"},
	{name: "a frame's default names above counts", input: "0,1,2,3\n" + numbered(4, "5,@,0,7\n"), want: "0,1,2,3" + numbered(4, " | 5 @ 0 7"), note: "as names"},
	{name: "a calendar's word for a series", input: "first,second\n" + numbered(4, "4,9\n7,2\n"), want: "first,second" + numbered(4, " | 4 9 | 7 2")},
	{name: "x is a series", input: "x,y\n0.5,1\n0.7,1\n", want: "x,y | 0.5 1 | 0.7 1"},
	{name: "series in numbered rows", input: "0,.5,7,\n1,.2,8,\n2,.1,9,\n", opts: Options{SeriesInRows: true}, want: "0,1,2 | 0.5 0.2 0.1 | 7 8 9", note: "label of the rows"},
	{name: "header by the option", input: "7,8\n1,2\n3,4\n", opts: Options{Header: WithHeader}, want: "7,8 | 1 2 | 3 4"},
	{name: "repeated names", input: "a,a\n1,2\n3,4\n", want: "a,a_2 | 1 2 | 3 4", note: "repeated names"},
	{name: "files joined", input: "a,b\n1.5,-2\na,b\n0.25,4\n", want: plain, note: "repeated header"},
	{name: "total", input: datedCSV + "Total,1.75,2\n", want: dated, note: "summary row"},
	{name: "footer", input: datedCSV + "\nSource: our meter\n(2 rows)\n", want: dated, note: "2 lines of text below"},

	{name: "unnamed index", input: ",a,b\n0,1.5,-2\n1,0.25,4\n", want: "a,b | 0: 1.5 -2 | 1: 0.25 4", note: "label of the rows"},
	{name: "shuffled index", input: ",a\n7,1\n2,2\n5,3\n", want: "a | 7: 1 | 2: 2 | 5: 3", note: "label of the rows"},
	{name: "R's row names", input: "\"a\" \"b\"\n\"1\" 1.5 -2\n\"2\" 0.25 4\n", want: "a,b | 1: 1.5 -2 | 2: 0.25 4", note: "label of the rows"},
	{name: "index and date", input: ",date,a,b\n0,2024-01-30,1.5,-2\n1,2024-01-31,0.25,4\n", want: dated, note: "an index"},
	{name: "date last", input: "a,b,when\n1.5,-2,2024-01-30\n0.25,4,2024-01-31\n", want: dated},
	{name: "date and time apart", input: "2024-01-30 23:00 1\n2024-01-31 01:00 2\n", want: "col2 | 2024-01-30 23:00: 1 | 2024-01-31 01:00: 2", note: "no header"},
	{name: "year and month", input: "year,month,a\n2023,12,1\n2024,1,2\n", want: "a | 2023-12: 1 | 2024-1: 2"},
	{name: "irregular seconds", input: "Time (s),a\n0.1,5\n0.7,6\n0.8,4\n", want: "a | 0.1: 5 | 0.7: 6 | 0.8: 4", note: "label of the rows"},
	{name: "bare epoch", input: "1700000000,5\n1700000007,6\n1700000009,4\n", want: "col1 | 1700000000: 5 | 1700000007: 6 | 1700000009: 4", note: "label of the rows"},
	{name: "bare counter", input: numbered(8, "@,5\n"), want: "col1" + numbered(8, " | @: 5"), note: "label of the rows"},
	{name: "a time that is a series", input: "response_time,T\n5,20\n3,22\n6,21\n", want: "response_time,T | 5 20 | 3 22 | 6 21"},
	{name: "only a time", input: "time\n1\n2\n", want: "time | 1 | 2"},
	{name: "no time", input: "t,a\n0,5\n1,6\n", opts: Options{Time: NoTime}, want: "t,a | 0 5 | 1 6"},
	{name: "time by the option", input: "a,km\n5,1\n6,3\n", opts: Options{Time: "km"}, want: "a | 1: 5 | 3: 6"},
	{name: "text column", input: "a,site,b\n1.5,north,-2\n0.25,north,4\n", want: plain, note: `column "site": text`},
	{name: "newest first", input: "date,a,b\n2024-01-31,0.25,4\n2024-01-30,1.5,-2\n", want: dated, note: "newest first"},
	{name: "newest first by the reading that is in order", input: "d,a\n01/03/2024,3\n02/02/2024,2\n01/02/2024,1\n",
		want: "a | 01/02/2024: 1 | 02/02/2024: 2 | 01/03/2024: 3", note: "newest first"},
	{name: "dates by the option", input: "d,a\n01/02/2024,1\n02/01/2024,2\n", opts: Options{Dates: DayFirst}, want: "a | 02/01/2024: 2 | 01/02/2024: 1", note: "newest first"},
	{name: "year first", input: "d,a\n23-12-30,1\n23-12-31,2\n24-01-01,3\n", want: "a | 23-12-30: 1 | 23-12-31: 2 | 24-01-01: 3"},
	{name: "times that are not understood", input: "time,a\nday two,1\nday one,2\n", want: "a | day two: 1 | day one: 2", note: "as it stands"},
	{name: "disorder", input: "d,a\n2024-01-01,1\n2024-01-03,2\n2024-01-02,3\n", want: "a | 2024-01-01: 1 | 2024-01-03: 2 | 2024-01-02: 3", note: "wrong way at 1 row"},

	{name: "missing values", input: "a,b\nNA,\n#N/A,null\n1,ND\nnan,2\n", want: "a,b | NaN NaN | NaN NaN | 1 NaN | NaN 2"},
	{name: "missing by the option", input: "a,b\n-999,bad\n1,inf\n2,3\n", opts: Options{Missing: []string{"-999.0", "bad", "inf"}}, want: "a,b | NaN NaN | 1 NaN | 2 3"},
	{name: "blank lines", input: "\na,b\n\n1.5,-2\n  \n0.25,4\n,\n\n", want: plain},
	{name: "an empty row is a gap", input: "a,b\n,\n1,2\n,\n3,4\n", want: "a,b | NaN NaN | 1 2 | NaN NaN | 3 4", note: "2 empty rows"},
	{name: "but not where rows have times", input: strings.Replace(datedCSV, "-2\n", "-2\n,,\n", 1), want: dated},
	{name: "a gap in one column", input: "a\n1\n2\n\n\"\"\n3\n\n", want: "a | 1 | 2 | NaN | NaN | 3", note: "2 empty rows"},
	{name: "empty column", input: "a,x,b\n1.5,,-2\n0.25,NA,4\n", want: plain, note: `"x": no numbers`, wholeOnly: true},

	{name: "columns", input: datedCSV, opts: Options{Columns: []string{"B"}}, want: "b | 2024-01-30: -2 | 2024-01-31: 4"},
	{name: "exclude by position", input: datedCSV, opts: Options{Exclude: []string{"1"}}, want: "b | 2024-01-30: -2 | 2024-01-31: 4"},
	{name: "columns by another header row", input: "a,b\nAUD,EUR\n1,2\n3,4\n", opts: Options{Columns: []string{"EUR"}}, want: "b | 2 | 4", note: "names from"},
	{name: "series in rows", input: "name,2024-01-30,2024-01-31\na,1.5,0.25\nc,0,0\nb,-2,4\n", opts: Options{SeriesInRows: true, Exclude: []string{"c"}}, want: dated},
	{name: "series in rows, newest first", input: ",2024-01-31,2024-01-30\na,0.25,1.5\nb,4,-2\n", opts: Options{SeriesInRows: true}, want: dated, note: "newest first"},
	{name: "series in rows, named only", input: "a,1.5,0.25\nb,-2,4\n", opts: Options{SeriesInRows: true}, want: plain},
	{name: "series in one bare row", input: "1,2,3\n", opts: Options{SeriesInRows: true}, want: "row0 | 1 | 2 | 3"},
	{name: "series in rows under years", input: "id,2001,2002,2003\na,1,5,2\nb,2,4,9\n", opts: Options{SeriesInRows: true}, want: "a,b | 2001: 1 2 | 2002: 5 4 | 2003: 2 9", note: "as names"},
	{name: "long", input: "k,d,v,w\na,2024-01-31,0.25,0\nb,2024-01-30,-2,0\na,2024-01-30,1.5,0\nb,2024-01-31,4,0\n", opts: Options{Long: Long{"d", "k", "v"}}, want: dated, note: "newest first"},
	{name: "long with numbers and a gap", input: "t,id,v\n10,7,1\n9,7,2\n11,8,3\n", opts: Options{Long: Long{"t", "id", "v"}}, want: "7,8 | 9: 2 NaN | 10: 1 NaN | 11: NaN 3", note: "3 of the 3 × 2"},
	{name: "long without a flag", input: "d,k,v\n2024-01-30,a,1.5\n2024-01-30,b,-2\n2024-01-31,a,0.25\n2024-01-31,b,4\n", want: dated, note: "long format"},
}

var jsonCases = []readCase{
	{name: "arrays", input: "[[1.5,-2],\n[0.25,4]]", want: nameless},
	{name: "arrays under names", input: `[["a","b"],[1.5,-2],[0.25,4]]`, want: plain},
	{name: "objects", input: `[{"date":"2024-01-30","a":1.5,"b":-2},{"b":4,"a":"0.25","date":"2024-01-31"},]`, want: dated},
	{name: "lines of arrays", input: "[1.5,-2]\n\n[0.25,4]\n", want: nameless},
	{name: "lines of objects", input: "\ufeff// log\n{\"a\":1.5,\"b\":-2}\r\n{\"a\":0.25,\"b\":4}", want: plain},
	{name: "lines with gaps", input: "{\"a\":NaN}\n{\"b\":2}\n{}\n{\"a\":true,\"b\":null}\n", want: "a,b | NaN NaN | NaN 2 | NaN NaN | 1 NaN"},
	{name: "nested", input: "{\"v\":[1,2],\"c\":{\"x\":3}}\n{\"v\":[4,5],\"c\":{\"x\":6}}\n", want: "v.0,v.1,c.x | 1 2 3 | 4 5 6"},
	{name: "indented objects", input: "{\n \"a\":1.5,\n \"b\":-2\n}\n{\n \"a\":0.25,\n \"b\":4\n}\n", want: plain},
	{name: "one series", input: "[1.5, 0.25]", want: "col0 | 1.5 | 0.25"},
	{name: "columns", input: `{"title":"x","date":["2024-01-30","2024-01-31"],"a":[1.5,0.25],"b":[-2,4]}`, want: dated},
	{name: "columns within", input: `{"units":{"a":"m"},"hourly":{"a":[1.5,0.25],"b":[-2,4]}}`, want: plain, note: `"hourly"`},
	{name: "rows within", input: `{"ok":true,"data":[{"a":1.5,"b":-2},{"a":0.25,"b":4}]}`, want: plain, note: `"data"`},
	{name: "pandas split", input: `{"columns":["a","b"],"index":["2024-01-30","2024-01-31"],"data":[[1.5,-2],[0.25,4]]}`, want: dated, note: `"data"`},
	{name: "pandas columns", input: `{"a":{"0":1.5,"1":0.25},"b":{"0":-2,"1":4}}`, want: "a,b | 0: 1.5 -2 | 1: 0.25 4", note: "label of the rows"},
	{name: "pandas index", input: `{"2024-01-30":{"a":1.5,"b":-2},"2024-01-31":{"a":0.25,"b":4}}`, want: dated},
	{name: "keys left out", input: `{"a":{"0":1,"2":3},"b":{"0":4,"1":5,"2":6}}`, want: "a,b | 0: 1 4 | 1: NaN 5 | 2: 3 6", note: "order of their keys"},
	{name: "a shuffled index", input: `{"a":{"7":1,"2":2,"5":3}}`, want: "a | 7: 1 | 2: 2 | 5: 3", note: "label of the rows"},
	{name: "Turing", input: `{"n_obs":2,"time":{"index":[0,1],"raw":["2024-01-30","2024-01-31"]},"series":[{"label":"a","raw":[1.5,0.25]},{"label":"b","raw":[-2,4]}]}`, want: dated},
	{name: "nanoseconds", input: "{\"ts\":1700000000000000001,\"a\":1}\n{\"ts\":1700000001000000001,\"a\":2}\n", want: "a | 1700000000000000001: 1 | 1700000001000000001: 2", note: "label of the rows"},
	{name: "text that starts with a bracket", input: "[m],[s2]\n1,2\n3,4\n", want: "[m],[s2] | 1 2 | 3 4"},
}

func TestRead(t *testing.T) {
	for _, c := range slices.Concat(textCases, jsonCases) {
		t.Run(c.name, func(t *testing.T) {
			table := checkReads(t, c.input, c.opts, c.want, !c.wholeOnly)
			if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
				t.Errorf("notes are %q, want %q", notes, c.note)
			}
		})
	}
}

// What first shows after the sample must be read as if it had been in it.
func TestAfterTheSample(t *testing.T) {
	const n = sampleRows + 5
	for _, c := range []readCase{
		{name: "decimal comma", input: "a;b\n" + numbered(n, "1;2\n") + "1,5;2\n", want: "a,b" + numbered(n, " | 1 2") + " | 1.5 2"},
		{name: "series", input: "a,b\n" + numbered(n, "1,\n") + "1,2\n", want: "a,b" + numbered(n, " | 1 NaN") + " | 1 2"},
		{name: "bare series", input: numbered(n, "1,\n") + "1,2\n", want: "col0,col1" + numbered(n, " | 1 NaN") + " | 1 2", wholeOnly: true},
		{name: "remark", input: "a,b\n" + numbered(n, "1,\n") + "1,checked\n", want: "a" + numbered(n+1, " | 1"), wholeOnly: true},
		{name: "key", input: numbered(n, "{\"a\":1}\n") + `{"a":1,"c":"x","b":2}`, want: "a,b" + numbered(n, " | 1 NaN") + " | 1 2", wholeOnly: true},
	} {
		t.Run(c.name, func(t *testing.T) { checkReads(t, c.input, c.opts, c.want, !c.wholeOnly) })
	}
}

var badCases = []struct {
	name, input string
	opts        Options
	cause       error
	message     string
}{
	{"empty", "", Options{}, ErrFormat, "in: it is empty"},
	{"only a header", "a,b\n", Options{}, ErrFormat, "no rows of data"},
	{"only text", "a,b\nx,y\n", Options{}, ErrFormat, "no column of numbers"},
	{"one row", "1,2,3\n", Options{}, engine.ErrShape, "--series-in rows"},
	{"short row", "a,b,c\n1,2,3\n4,5\n6,7,8\n", Options{}, ErrFormat, "line 3: it has 2 fields"},
	{"short first row", "a,b,c\n4,5\n1,2,3\n6,7,8\n", Options{}, ErrFormat, "line 2: it has 2 fields"},
	{"short last row", "1,2\n3,4\n5\n", Options{}, ErrFormat, "line 3: it has 1 field"},
	{"long row", "a,b\n1,2\n3,4,5\n6,7\n", Options{}, ErrFormat, "line 3: it has 3 fields"},
	{"long last row of two", "a,b\n1,2\n3,4,5\n", Options{}, ErrFormat, "line 3: it has 3 fields"},
	{"short header", "a,b\n1.5,2,3\n4.5,5,6\n", Options{}, ErrFormat, "line 1: the header has 2 names"},
	{"long header", "a,b,c\n1,2\n4,5\n", Options{}, ErrFormat, "line 1: the header has 3 names"},
	{"text", "a,b\r\n1,2\r\n3,x\r\n", Options{}, ErrFormat, `line 3, column "b": "x" is not a number`},
	{"text in the first row", "a,b\nx,2\n3,4\n5,6\n", Options{}, ErrFormat, `line 2, column "a"`},
	{"text in the first bare row", "1,x,2\n3,4,5\n5,6,7\n", Options{}, ErrFormat, `line 1, column "col1"`},
	{"text in one column", "a\nabout 1\n2\n3\n", Options{}, ErrFormat, `line 2, column "a"`},
	{"text last in one column", "a\n1\n2\nx\n", Options{}, ErrFormat, `line 4, column "a"`},
	{"words among the rows", "a,b\n1,2\nrestarted\n3,4\n", Options{}, ErrFormat, "line 3"},
	{"words for a date", datedCSV + "Overall,1,2\n", Options{}, ErrFormat, `line 4, column "date"`},
	{"escape codes", "a,\x1b[2J\n1,2\n3,\x1b[H\n", Options{}, ErrFormat, `column "\x1b[2J": "\x1b[H"`},
	{"infinity", "a,b\n1,2\n3,-Inf\n", Options{}, engine.ErrInfinite, `line 3, column "b"`},
	{"overflow", "a\n1\n1e999\n", Options{}, engine.ErrInfinite, "line 3"},
	{"open quote", "a,b\n1,2\n3,\"4\n5,6\n", Options{}, ErrFormat, "line 3: a quote"},
	{"lines counted through quotes", "\"a\nb\",c\n1,2\n3,x\n", Options{}, ErrFormat, "line 4"},
	{"thousands or decimals", "a;b\n1.234;1\n987;2\n", Options{}, ErrAmbiguous, "--decimal"},
	{"both marks", "a;b\n1,5;1,5\n2.5;2\n", Options{}, ErrAmbiguous, `line 3, column "a"`},
	{"day or month", "d,a\n01/02/2024,1\n02/01/2024,2\n", Options{}, ErrAmbiguous, "--dates"},
	{"wrong date order", "d,a\n30/01/2024,1\n31/01/2024,2\n", Options{Dates: MonthFirst}, engine.ErrOption, "line 2"},
	{"dates for names", "k,2024-01,2024-02,2024-03,2024-04\na,1,2,3,4\nb,4,3,2,1\n", Options{}, ErrAmbiguous, "--series-in rows"},
	{"long, with two values", "t,k,v,w\n1,a,5,6\n1,b,7,8\n2,a,4,6\n2,b,3,9\n", Options{}, ErrAmbiguous, `--long "t,k,VALUE"`},
	{"long, one series after another", "t,k,v\n" + numbered(sampleRows, "@,a,1\n") + numbered(9, "@,b,1\n"), Options{}, ErrAmbiguous, `--long "t,k,v"`},
	{"long, with a clash", "t,k,v\n1,a,5\n2,a,6\n1,a,7\n", Options{Long: Long{"t", "k", "v"}}, ErrFormat, "line 4: series \"a\" already has another value at \"1\", from line 2"},
	{"unknown column", datedCSV, Options{Columns: []string{"z"}}, engine.ErrOption, `no column "z"; there are "date", "a", "b"`},
	{"nothing left", datedCSV, Options{Exclude: []string{"a", "b"}}, engine.ErrOption, "leave no series"},
	{"two layouts", datedCSV, Options{SeriesInRows: true, Long: Long{"a", "b", "c"}}, engine.ErrOption, "--long"},
	{"cut gzip", gzipped(datedCSV)[:40], Options{}, ErrFormat, "gzip"},
	{"binary", "\x7fELF\x02\x01\x01\x00\x00\x00\x03\x01\x02", Options{}, ErrFormat, "neither text"},
	{"old Excel", "\xd0\xcf\x11\xe0\xa1\xb1", Options{}, ErrFormat, ".xlsx"},
	{"JSON syntax", "[\n[1,2],\n[3,\n4 5]]", Options{}, ErrFormat, "line 4: invalid JSON"},
	{"JSON cut short", "[[1,2],\n[3,4],\n[5", Options{}, ErrFormat, "line 3"},
	{"JSON with more after it", "[[1,2],[3,4]] x", Options{}, ErrFormat, "end of the file"},
	{"JSON ragged", "[1,2]\n[3]\n[4,5]\n", Options{}, ErrFormat, "line 2"},
	{"JSON columns of two lengths", `{"a":[1,2,3],"b":[1,2]}`, Options{}, ErrFormat, `"b" has 2 values`},
	{"JSON text", `{"a":[1,2,3],"b":[1,2,"x"]}`, Options{}, ErrFormat, `row 3, column "b"`},
	{"JSON infinity", "{\"a\":1}\n{\"a\":-Infinity}\n", Options{}, engine.ErrInfinite, "line 2"},
	{"JSON empty", "[]", Options{}, ErrFormat, "no rows"},
	{"JSON nesting", strings.Repeat("[", 1000), Options{}, ErrLimit, "nested"},
	{"JSON nesting in a line", "[1]\n" + strings.Repeat("[", 99) + strings.Repeat("]", 99), Options{}, ErrLimit, "line 2: nested"},
}

func checkError(t *testing.T, err, cause error, message string) {
	t.Helper()
	if !errors.Is(err, cause) || !strings.Contains(err.Error(), message) {
		t.Errorf("got %v, want %v with %q", err, cause, message)
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range badCases {
		t.Run(c.name, func(t *testing.T) {
			_, err := readString(c.input, c.opts)
			checkError(t, err, c.cause, c.message)
		})
	}
}

func TestNilReader(t *testing.T) {
	table, err := Read(t.Context(), nil, "", Options{})
	_, streamErr := NewStream(t.Context(), nil, "", Options{})
	if !errors.Is(err, ErrFormat) || !errors.Is(streamErr, ErrFormat) || table.Close() != nil {
		t.Errorf("got %v and %v", err, streamErr)
	}
	if _, err := new(Stream).Next(); err == nil {
		t.Error("a zero stream gave a row")
	}
}

func TestColumnsAndTimeName(t *testing.T) {
	table, err := readString("a,date,site,b\n1,2024-01-01,x,2\n3,2024-01-02,x,4\n", Options{})
	if err != nil || !slices.Equal(table.Columns, []int{0, 3}) || table.TimeName != "date" {
		t.Errorf("got %+v, %v", table, err)
	}
}

// A pipe's rows fill several blocks, which are joined; a file's fill one array.
func TestManyRows(t *testing.T) {
	n := blockValues/2 + 5000
	if testing.Short() {
		n = 5000
	}
	input := "t,a,b\n" + numbered(n, "@,@.5,-@\n")
	for _, r := range []io.Reader{strings.NewReader(input), io.MultiReader(strings.NewReader(input))} {
		table, err := Read(context.Background(), r, "in", Options{})
		if err != nil {
			t.Fatal(err)
		}
		if rows, _ := table.Matrix.Dims(); rows != n || table.Time(4999) != "4999" {
			t.Fatalf("%d rows, with the label %q", rows, table.Time(4999))
		}
		for i := range n {
			if table.Matrix.At(i, 0) != float64(i)+0.5 || table.Matrix.At(i, 1) != -float64(i) {
				t.Fatalf("row %d is wrong", i)
			}
		}
	}
}

func TestCancelWhileWaiting(t *testing.T) {
	r, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		_, _ = io.WriteString(w, datedCSV)
		cancel()
	}()
	if _, err := Read(ctx, r, "in", Options{}); err != context.Canceled {
		t.Errorf("got %v", err)
	}
}
