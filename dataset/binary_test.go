package dataset

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/hdcd-go/hdcd/engine"
)

func npyFile(descr string, fortran bool, shape string, values any) string {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': %s, }\n", descr, map[bool]string{true: "True", false: "False"}[fortran], shape)
	file, _ := binary.Append([]byte("\x93NUMPY\x01\x00"+string([]byte{byte(len(header)), 0})+header), order, values)
	return string(file)
}

func TestNPY(t *testing.T) {
	const signed = "col0,col1 | 1 -2 | 3 4 | 5 6"
	byRow, byColumn := []float64{1, -2, 3, 4, 5, 6}, []float64{1, 3, 5, -2, 4, 6}
	for _, c := range []readCase{
		{name: "f8", input: npyFile("<f8", false, "(3, 2)", byRow), want: signed},
		{name: "Fortran", input: npyFile(">f8", true, "(3, 2)", byColumn), want: signed},
		{name: "series in rows", input: npyFile("<f8", false, "(2, 3)", byColumn), opts: Options{SeriesInRows: true}, want: signed},
		{name: "both", input: npyFile("<f8", true, "(2L, 3L)", byRow), opts: Options{SeriesInRows: true}, want: signed},
		{name: "f4", input: npyFile(">f4", false, "(3, 2)", []float32{1, -2, 3, 4, 5, 6}), want: signed},
		{name: "i1", input: npyFile("|i1", false, "(3, 2)", []int8{1, -2, 3, 4, 5, 6}), want: signed},
		{name: "i2", input: npyFile(">i2", false, "(3, 2)", []int16{1, -2, 3, 4, 5, 6}), want: signed},
		{name: "i8", input: npyFile("<i8", false, "(3, 2, 1)", []int64{1, -2, 3, 4, 5, 6}), want: signed},
		{name: "u4", input: npyFile("<u4", false, "(2,)", []uint32{1, 1 << 31}), want: "col0 | 1 | 2.147483648e+09"},
		{name: "bool", input: npyFile("|b1", false, "(2,)", []bool{true, false}), want: "col0 | 1 | 0"},
		{name: "f2", input: npyFile("<f2", false, "(3,)", []uint16{0xbe00, 0x7e00, 0x0200}), want: "col0 | -1.5 | NaN | 3.0517578125e-05"},
		{name: "x86 long double", input: npyFile("<f16", false, "(2,)", []uint64{3 << 62, 0x7f12_3456_bfff, 0, 0x7f12_3456_0000}), want: "col0 | -1.5 | 0"},
		{name: "quadruple", input: npyFile("<f16", false, "(2,)", []uint64{0, 0xbfff_8 << 44, 0, 0}), want: "col0 | -1.5 | 0"},
		{name: "time", input: npyFile("<f8", true, "(3, 2)", byColumn), opts: Options{Time: "0"}, want: "col1 | 1: -2 | 3: 4 | 5: 6"},
		{name: "gaps", input: npyFile("<f8", false, "(3, 2)", []float64{math.NaN(), math.NaN(), 1, math.NaN(), 2, math.NaN()}), want: "col0 | NaN | 1 | 2", wholeOnly: true},
		{name: "zstd", input: zstdCompressed(npyFile("<f8", false, "(3, 2)", byRow)), want: signed},
		{name: "npz", input: zipped("x.npy", npyFile("<f8", false, "(3, 2)", byRow)), want: signed},
	} {
		t.Run(c.name, func(t *testing.T) { checkReads(t, c.input, c.opts, c.want, !c.wholeOnly) })
	}
	for message, input := range map[string]string{
		"need 64 bytes after the header, and it has 48": npyFile("<f8", false, "(4, 2)", byRow),
		"within its header":                             npyFile("<f8", false, "(3, 2)", byRow)[:20],
		"not a real number":                             npyFile("<c16", false, "(3,)", byRow),
		"3 dimensions":                                  npyFile("<f8", false, "(1, 3, 2)", byRow),
		"not a possible shape":                          npyFile("<f8", false, "(-3, 2)", byRow),
	} {
		_, err := readString(input, Options{})
		checkError(t, err, ErrFormat, message)
	}
	_, err := readString(npyFile("<f8", true, "(2, 2)", []float64{1, 2, math.Inf(1), 4}), Options{})
	checkError(t, err, engine.ErrInfinite, `row 1, column "col1"`)
}

func parquetFile() string {
	type row struct {
		When  time.Time `parquet:"when,timestamp(microsecond)"`
		A     *float64  `parquet:"a,optional,zstd"`
		B     float32   `parquet:"b,snappy"`
		Count uint32    `parquet:"count,dict"`
		Price int64     `parquet:"price,decimal(2:10)"`
		On    bool      `parquet:"on"`
		Site  string    `parquet:"site"`
		List  []int32   `parquet:"list,list"`
	}
	var b bytes.Buffer
	w := parquet.NewGenericWriter[row](&b, parquet.MaxRowsPerRowGroup(2))
	day, a := time.Date(2024, 1, 30, 0, 0, 0, 0, time.UTC), 1.5
	_, _ = w.Write([]row{
		{day, &a, -2, 1 << 31, -105, true, "x", []int32{1, 2}},
		{day.Add(time.Hour), nil, 0.25, 7, 1, false, "x", nil},
		{day.Add(24 * time.Hour), &a, 4, 7, 200, true, "x", nil},
	})
	_ = w.Close()
	return b.String()
}

func TestParquet(t *testing.T) {
	file := parquetFile()
	table := checkReads(t, file, Options{}, "a,b,count,price,on | 2024-01-30: 1.5 -2 2.147483648e+09 -1.05 1 | "+
		"2024-01-30 01:00:00: NaN 0.25 7 0.01 0 | 2024-01-31: 1.5 4 7 2 1", false)
	if notes := strings.Join(table.Notes, "\n"); !strings.Contains(notes, `"site"`) || !strings.Contains(notes, "holds lists") {
		t.Errorf("notes are %q", notes)
	}
	checkReads(t, file, Options{Columns: []string{"b"}}, "b | 2024-01-30: -2 | 2024-01-30 01:00:00: 0.25 | 2024-01-31: 4", true)
	_, err := Read(context.Background(), trickle(file[:len(file)/2]), "in", Options{})
	checkError(t, err, ErrFormat, "Parquet")
}

// zipped takes names and contents in turn.
func zipped(files ...string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: files[i], Method: zip.Store})
		_, _ = w.Write([]byte(files[i+1]))
	}
	_ = archive.Close()
	return b.String()
}

// workbook has a cover sheet, and then the given rows.
func workbook(properties, rows string) string {
	return zipped(
		"xl/workbook.xml", `<workbook><workbookPr `+properties+`/><sheets><sheet name="Cover" r:id="a"/><sheet name="Data" r:id="b"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="x/worksheet" Target="1.xml"/><Relationship Id="b" Type="x/worksheet" Target="/xl/2.xml"/></Relationships>`,
		"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\ mmm"/><numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/></numFmts>`+
			`<cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml", `<sst count="99999999999"><si><t>date</t></si><si><r><t>a</t></r><rPh><t>ay</t></rPh></si></sst>`,
		"xl/1.xml", `<worksheet><sheetData><row><c><v>2024</v></c></row></sheetData></worksheet>`,
		"xl/2.xml", `<worksheet><dimension ref="A1:XFD1048576"/><sheetData>`+rows+`</sheetData></worksheet>`)
}

const sheetRows = `<row r="1"><c r="B1" t="inlineStr"><is><t>Report</t></is></c></row>
<row r="3"><c r="B3" t="s"><v>0</v></c><c r="C3" t="s"><v>1</v></c><c r="D3" t="str"><v>b</v></c></row>
<row r="4"><c r="B4" s="1"><v>45321</v></c><c r="C4" s="2"><f>3/2</f><v>1.5</v></c><c><v>-2</v></c></row>
<row r="6"><c r="B6" s="1"><v>45322.5</v></c><c r="C6" t="e"><v>#N/A</v></c></row>
<row><c r="B7" s="1"><v>45323</v></c><c r="D7" t="b"><v>1</v></c></row>`

func TestWorkbook(t *testing.T) {
	const want = "a,b | 2024-01-30: 1.5 -2 | 2024-01-31 12:00:00: NaN NaN | 2024-02-01: NaN 1"
	checkReads(t, workbook("", sheetRows), Options{}, want, true)
	checkReads(t, workbook("", sheetRows), Options{Sheet: "cover"}, "col0 | 2024", true)
	checkReads(t, workbook(`date1904="1"`, sheetRows), Options{Columns: []string{"a"}}, "a | 2028-01-31: 1.5 | 2028-02-01 12:00:00: NaN | 2028-02-02: NaN", true)

	_, err := readString(workbook("", sheetRows), Options{Sheet: "x"})
	checkError(t, err, engine.ErrOption, `there are "Cover", "Data"`)
	_, err = readString(workbook("", sheetRows+"<row>"), Options{})
	checkError(t, err, ErrFormat, "cut short")
	_, err = readString(workbook("", sheetRows+`<row><c r="ZZZZZZZ9"><v>1</v></c></row>`), Options{})
	checkError(t, err, ErrLimit, "columns")
	_, err = readString(workbook("", sheetRows)[:500], Options{})
	checkError(t, err, ErrFormat, "cut short")
}
