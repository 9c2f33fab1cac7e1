package dataset

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd/engine"
)

func testFile(t testing.TB, name string) string {
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func hasNote(table *Table, part string) bool {
	return strings.Contains(strings.Join(table.Notes, "\n"), part)
}

// These files hold simulated values, as other programs wrote them.
func TestFiles(t *testing.T) {
	long := Options{Long: Long{"0", "1", "2"}}
	for _, c := range []struct {
		name        string
		opts        Options
		n, p        int
		first, last string // labels
		row         int
		values      string // at the start of that row
		note        string
	}{
		{"thousands_late.csv", Options{Decimal: ','}, 3000, 2, "2024-02-01 00:00:00", "2024-02-03 01:59:00", 2000, "50 1195", ""},
		{"partly_text.csv", Options{Missing: []string{"offline"}}, 3000, 2, "2024-02-01 00:00:00", "2024-02-03 01:59:00", 2999, "-1.4 4.41", ""},
		{"totals_row.xlsx", Options{}, 160, 4, "2024-01-01", "2024-06-08", 159, "14.523 1432.443", "totals: 1, from row 162"},
		{"uncalculated.xlsx", Options{Exclude: []string{"3"}}, 100, 2, "2024-01-01", "2024-04-09", 99, "10.668 11.785", ""},
		{"inline_and_value.xlsx", Options{}, 30, 2, "", "", 0, "8 11", ""},
		{"workbook_renamed.xlsx", Options{}, 100, 3, "2024-01-01", "2024-04-09", 99, "10.668 11.785 9.69", ""},
		{"orient_index.json", Options{}, 120, 3, "0", "119", 1, "1.0056 0.9054 0.4464", "the guess is 120 time points of 3 series"},
		{"orient_index.json", Options{SeriesInRows: true}, 3, 120, "0", "2", 1, "0.8216 0.9054", ""},
		{"ids_as_names.json", Options{}, 120, 3, "0", "119", 1, "1.0056 0.9054 0.4464", ""},
		{"keys_sorted_as_text.json", Options{}, 160, 4, "0", "159", 10, "0.493", "order of their keys"},
		{"table_with_index.json", Options{}, 160, 4, "2024-01-01T00:00:00.000", "2024-06-08T00:00:00.000", 0, "10.346 1241.081", "an index"},
		{"query_range.json", Options{}, 600, 10, "2025-01-11T05:00:00Z", "2025-01-11T14:59:00Z", 1, "0.5285045464992842", ""},
		{"periods_newest_first.csv", Options{}, 160, 4, "2020-01-06/2020-01-12", "2023-01-23/2023-01-29", 0, "10.346", "newest first"},
		{"compact_stamps_newest_first.csv", Options{}, 120, 3, "20231229T000000.123Z", "20240201T170000.123Z", 0, "0.6744", "newest first"},
		{"long_two_digit_years.csv", long, 120, 3, "01/01/60", "10/01/89", 1, "1.0056 0.9054 0.4464", ""},
		{"long_past_midnight.csv", long, 120, 3, "23:00:00", "00:59:00", 1, "1.0056 0.9054 0.4464", ""},
		{"long_zone_names.csv", long, 120, 3, "2024-11-02 12:00:00 EDT", "2024-11-04 02:40:00 EST", 42, "-0.4752 0.589", ""},
		{"long_commits.csv", long, 60, 2, "b6589fc", "5a5b0f9", 30, "100.12573022109339", "as it stands"},
		{"repeated_names.parquet", Options{}, 60, 3, "", "", 0, "0.9290070525070697 8 1.1491515636444092", "repeated names"},
		{"periods.parquet", Options{}, 2, 1, "2023-10-30/2023-11-05", "2023-11-06/2023-11-12", 1, "2", `"wait": dates or times`},
		{"periods.arrow", Options{Columns: []string{"wait"}}, 2, 1, "2023-10-30/2023-11-05", "2023-11-06/2023-11-12", 1, "108000", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			input := testFile(t, c.name)
			table, err := readString(input, c.opts)
			if err != nil {
				t.Fatal(err)
			}
			n, p := table.Matrix.Dims()
			if n != c.n || p != c.p || table.Time(0) != c.first || table.Time(n-1) != c.last || !hasNote(table, c.note) {
				t.Fatalf("%d × %d, from %q to %q, with the notes %q", n, p, table.Time(0), table.Time(n-1), table.Notes)
			}
			row := make([]float64, p)
			table.Matrix.CopyRows(row, c.row, 1)
			if got := describeRow("", row); !strings.HasPrefix(got, c.values) {
				t.Errorf("row %d is %.100s", c.row, got)
			}
			if !testing.Short() {
				checkOnDisk(t, input, c.opts, table)
			}
		})
	}
}

func TestFilesThatAreRefused(t *testing.T) {
	for _, c := range []struct {
		name    string
		cause   error
		message string
	}{
		{"thousands_late.csv", ErrAmbiguous, `line 2002, column "b": "1.195" may have a decimal mark or a thousands separator; give --decimal`},
		{"partly_text.csv", ErrFormat, `line 2, column "b": "offline" is not a number, but`},
	} {
		input := testFile(t, c.name)
		_, err := readString(input, Options{})
		checkError(t, err, c.cause, c.message)
		_, err = describeStream(io.MultiReader(trickle(input[:200]), strings.NewReader(input[200:])), Options{})
		checkError(t, err, c.cause, c.message)
	}
	_, err := readString(testFile(t, "uncalculated.xlsx"), Options{})
	checkError(t, err, ErrFormat, "row 62, column")
	checkError(t, err, ErrFormat, "never calculated")
}

func TestLongDoubleWithDirtyPadding(t *testing.T) {
	want, err := readString(testFile(t, "long_double_expected.npy"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	checkReads(t, testFile(t, "long_double.npy"), Options{}, describe(want), true)
}

// DuckDB wrote the differences of 32-bit integers in 33 bits, and the extremes beside them.
func TestDeltasWiderThanTheirType(t *testing.T) {
	table, err := readString(testFile(t, "delta_overflow.parquet"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	var column []float64
	for i := range 3000 {
		column = append(column, table.Matrix.At(i, 0))
	}
	if slices.Min(column) != -2147071158 || slices.Max(column) != 2146586615 {
		t.Errorf("the values run from %v to %v", slices.Min(column), slices.Max(column))
	}
}

// pyarrow and polars wrote one table in every encoding and compression that they have.
func TestColumnarFiles(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		paris = time.UTC
	}
	want := "real,single,small,large,unsigned,odd,price,text,coded,late,group.x"
	for i := range 200 {
		v, gap, late := float64(i), 0.0, 0.0
		if i%7 == 3 {
			gap = math.NaN()
		}
		if i < 150 {
			late = math.NaN()
		}
		want += " | " + describeRow(time.Date(2024, 3, 30, 23+i, 0, 0, 0, time.UTC).In(paris).Format(time.DateTime+"-07:00"), []float64{
			v/4 + gap, float64(-i) / 2, float64(i%100-50) + gap, v * v * 1e9, math.MaxUint32 - v, float64(i%2) + gap, (v - 100) / 100, v + gap, float64(i % 3), v + late, v + gap})
	}
	files, _ := filepath.Glob("testdata/columnar/*")
	if len(files) == 0 {
		t.Fatal("there are no files")
	}
	for _, path := range files {
		t.Run(filepath.Base(path), func(t *testing.T) {
			input := testFile(t, strings.TrimPrefix(path, "testdata"))
			if table := checkReads(t, input, Options{}, want, false); !hasNote(table, `"lists", which holds lists`) {
				t.Errorf("the notes are %q", table.Notes)
			}
			_, err := readString(input[:len(input)-100], Options{})
			checkError(t, err, ErrFormat, "cut short")
		})
	}
}

func TestPrometheusReply(t *testing.T) {
	const series = `[{"metric":{"pod":"a\"b","__name__":"up","a.b":"c"},"values":[[60,"1"],[180.5,"NaN"]]},{"metric":{},"values":[[0,"2"],[60,"3"]]}]`
	const want = `up{"a.b"="c", pod="a\"b"},{} | 1970-01-01T00:00:00Z: NaN 2 | 1970-01-01T00:01:00Z: 1 3 | 1970-01-01T00:03:00.5Z: NaN NaN`
	reply := func(kind, result string) string {
		return fmt.Sprintf(`{"status":"success","warnings":["partial"],"data":{"resultType":%q,"result":%s}}`, kind, result)
	}
	checkReads(t, series, Options{}, want, true) // as promtool prints it
	if table := checkReads(t, reply("matrix", series), Options{}, want, true); !hasNote(table, `"partial"`) {
		t.Errorf("the notes are %q", table.Notes)
	}
	for message, input := range map[string]string{
		"query_range":       reply("vector", `[{"metric":{},"value":[0,"1"]}]`),
		"has no series":     reply("matrix", "[]"),
		"native histograms": reply("matrix", `[{"metric":{},"histograms":[[0,{"count":"1"}]]}]`),
		"in order of time":  reply("matrix", `[{"metric":{},"values":[[1,"1"],[1,"2"]]}]`),
		"parse error":       `{"status":"error","errorType":"bad_data","error":"parse error"}`,
	} {
		_, err := readString(input, Options{})
		checkError(t, err, ErrFormat, message)
	}
	_, err := readString(reply("matrix", `[{"metric":{},"values":[[1,"1"],[2,"+Inf"]]}]`), Options{})
	checkError(t, err, engine.ErrInfinite, "row 2")
}
