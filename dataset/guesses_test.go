package dataset

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/hdcd-go/hdcd/engine"
)

func TestALateContradiction(t *testing.T) {
	const n = sampleRows + 5
	for _, c := range []struct{ name, input, message string }{
		{"hundreds after thousands", "a\tb\n" + numbered(n, "1\t1,195\n") + "1\t987\n", "--decimal"},
		{"thousands after hundreds", "a b\n" + numbered(n, "1 987\n") + "1 1.195\n", "--decimal"},
	} {
		_, err := readString(c.input, Options{})
		checkError(t, err, ErrAmbiguous, c.message)
	}
	checkReads(t, "a;b\n"+numbered(n, "1;987\n")+"1;1.195\n0.5;1\n", Options{}, "a,b"+numbered(n, " | 1 987")+" | 1 1.195 | 0.5 1", false)
}

func TestARampIsNoIndex(t *testing.T) {
	input := "level,b\n" + numbered(sampleRows, "@,1\n") + numbered(200, "7,1\n")
	table, err := readString(input, Options{})
	if err != nil || strings.Join(table.Names, ",") != "level,b" {
		t.Fatalf("a file was not read again: %v", err)
	}
	_, err = Read(t.Context(), trickle(input), "in", Options{})
	checkError(t, err, ErrAmbiguous, "--time none")
	s, err := NewStream(t.Context(), strings.NewReader(input), "in", Options{})
	for err == nil {
		_, err = s.Next()
	}
	if err != io.EOF || !strings.Contains(strings.Join(s.Notes(), "\n"), "--time none") {
		t.Errorf("a stream ended with %v and the notes %q", err, s.Notes())
	}
}

func TestTheOrderOfLongFormat(t *testing.T) {
	for _, c := range []struct{ name, rows, want, note string }{
		{"year first", "23-12-30 23-12-31 24-01-01 24-01-02", "", "year first"},
		{"day first, sorted as text", "01.01.2024 01.02.2024 13.01.2024", "01.01.2024 13.01.2024 01.02.2024", ""},
		{"two-digit years, newest first", "31/01/70 31/01/69 31/01/68", "31/01/68 31/01/69 31/01/70", "newest first"},
		{"past midnight, newest first", "00:10 00:00 23:50", "23:50 00:00 00:10", "newest first"},
		{"twice round the clock", "06:00 14:00 22:00 07:00 15:00 23:00 08:00", "", "as it stands"},
		{"a leap second", "2016-12-31T23:59:59Z 2016-12-31T23:59:60Z 2017-01-01T00:00:00Z", "", ""},
		{"nanoseconds", "1700000000000000200 1700000000000000000 1700000000000000100", "1700000000000000000 1700000000000000100 1700000000000000200", ""},
		{"zones that are not known", "2024-10-27_01:30_IST 2024-10-27_01:00_GMT 2024-10-27_01:30_GMT", "", "as it stands"},
	} {
		t.Run(c.name, func(t *testing.T) {
			input, value := "t,k,v\n", map[string]int{}
			for i, time := range strings.Fields(c.rows) {
				input, value[time] = input+fmt.Sprintf("%s,a,%d\n", time, i), i
			}
			want := "a"
			for time := range strings.FieldsSeq(cmp.Or(c.want, c.rows)) {
				want += fmt.Sprintf(" | %s: %d", time, value[time])
			}
			if table := checkReads(t, input, Options{Long: Long{"t", "k", "v"}}, want, true); !hasNote(table, c.note) {
				t.Errorf("the notes are %q", table.Notes)
			}
		})
	}
	_, err := readString("t,k,v\nx,a,1\ny,a,2\ny,b,3\nx,b,4\n", Options{Long: Long{"t", "k", "v"}})
	checkError(t, err, ErrAmbiguous, "do not have them in one order")
}

func TestCodePages(t *testing.T) {
	for name, headers := range map[string][]string{
		"windows-1252": {"Größe,Höhe", "Température (°C),Débit", "año,señal", "µg/m³,é", "São João,preço", "Ø,Å"},
		"windows-1250": {"Prędkość,Ciśnienie", "Průtok,Větrná síla"},
		"windows-1254": {"Sıcaklık,Basınç"},
		"windows-1251": {"Температура,Давление", "цена,объём"},
		"koi8-r":       {"Температура,Давление"},
		"windows-1253": {"Θερμοκρασία,Πίεση"},
		"windows-1255": {"טמפרטורה,לחות"},
		"windows-1256": {"الحرارة,الضغط"},
		"shift_jis":    {"気温,湿度", "ポンプ,流量"},
		"gbk":          {"温度,压力", "销售额,数量"},
		"euc-kr":       {"온도,압력"},
		"big5":         {"溫度,壓力"},
	} {
		encoding, _ := htmlindex.Get(name)
		for _, header := range headers {
			input, err := encoding.NewEncoder().String(header + "\n1,2\n3,4\n")
			if err != nil {
				t.Fatal(err)
			}
			t.Run(name, func(t *testing.T) {
				checkReads(t, input, Options{Encoding: name}, header+" | 1 2 | 3 4", true)
				if table := checkReads(t, input, Options{}, header+" | 1 2 | 3 4", true); !hasNote(table, "--encoding") {
					t.Errorf("the notes are %q", table.Notes)
				}
			})
		}
	}
	_, err := readString(datedCSV, Options{Encoding: "morse"})
	checkError(t, err, engine.ErrOption, "shift_jis")
}

func TestWhatASheetDoesNotShow(t *testing.T) {
	const rows = `<row><c t="str"><v>a</v></c><c t="str"><v>b</v></c></row><row><c><v>1</v></c><c><v>2</v></c></row>`
	read := func(last, want, note string) {
		t.Helper()
		if table := checkReads(t, workbook("", rows+last), Options{Sheet: "data"}, "a,b | 1 2 | "+want, true); !hasNote(table, note) {
			t.Errorf("the notes are %q", table.Notes)
		}
	}
	read(`<row hidden="1"><c><v>3</v></c><c t="e"><v>#NEW!</v></c></row>`, "3 NaN", "hidden rows")
	read(`<row><c><f>A2-1</f><v>0</v></c><c><f>SUM(A3:A3)</f><v>0</v></c></row>`+
		`<row><c><f t="shared" si="0">SUM(A2:A3)</f><v>1</v></c><c><f t="shared" si="0"/><v>2</v></c></row>`, "0 0", "totals")
	_, err := readString(workbook("", rows+`<row><c><v>3</v></c><c><f>A3</f><v/></c></row>`), Options{Sheet: "data"})
	checkError(t, err, ErrFormat, `row 3, column "b": a formula was never calculated`)

	sheet := `<?xml version="1.0" encoding="UTF-16"?><worksheet><row><c s="0"><v>0.5</v></c><c s="1"><v>1</v></c></row><row><c s="0"><v>1.25</v></c><c s="1"><v>2</v></c></row></worksheet>`
	checkReads(t, zipped(
		"xl/workbook.xml", `<workbook><sheet name="S" r:id="a"/></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="1.xml"/></Relationships>`,
		"xl/styles.xml", `<styleSheet><cellXfs><xf numFmtId="46"/></cellXfs></styleSheet>`,
		"xl/1.xml", utf16(sheet, unicode.LittleEndian, unicode.UseBOM)), Options{}, "col1 | 12:00:00: 1 | 30:00:00: 2", true)
}

func TestASparseArrayMayExpandFar(t *testing.T) {
	if testing.Short() {
		t.Skip("expands 40 MB")
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, npyFile("<f8", false, "(5000, 1000)", make([]byte, 40e6)))
	_ = w.Close()
	table, err := Read(context.Background(), &packed, "in", Options{})
	if err != nil || len(table.Names) != 1000 {
		t.Fatal(err)
	}
}

// The columns together are beyond the budget for reading, so each goes through scratch.
func TestADocumentBeyondMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("reads megabytes of JSON")
	}
	input := `{"t":[` + numbered(2999, `"r@",`) + `"end"]` + numbered(400, `,"s@":[`+strings.Repeat("@.125,", 2999)+"null]") + "}"
	table, err := Read(t.Context(), io.MultiReader(strings.NewReader(input)), "in", Options{MaxMemory: 1 << 20})
	if err != nil {
		t.Fatal(err)
	}
	defer table.Close()
	if n, p := table.Matrix.Dims(); n != 3000 || p != 400 || table.Matrix.At(2998, 399) != 399.125 || table.Time(2999) != "end" {
		t.Errorf("%d × %d, with %v at %q", n, p, table.Matrix.At(n-2, p-1), table.Time(n-1))
	}
}
