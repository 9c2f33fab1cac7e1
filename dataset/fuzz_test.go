package dataset

import (
	"flag"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// checkAnyInput asks for a sound table or a printable error, and never a panic.
func checkAnyInput(t *testing.T, input string, opts Options) {
	_, _ = describeStream(trickle(input), opts)
	table, err := readString(input, opts)
	if err != nil {
		if strings.ContainsAny(err.Error(), "\x1b\n") {
			t.Errorf("a control character in %q", err)
		}
		return
	}
	n, p := table.Matrix.Dims()
	if table.Matrix.Err() != nil || n == 0 || p == 0 || len(table.Names) != p || len(table.Columns) != p {
		t.Fatalf("%d × %d with %d names: %v", n, p, len(table.Names), table.Matrix.Err())
	}
	for i := range n * p {
		if math.IsInf(table.Matrix.At(i/p, i%p), 0) {
			t.Fatal("an infinity got through")
		}
	}
	if got, err := describeStream(strings.NewReader(input), opts); err != nil || strings.Count(got, " | ") < n {
		t.Errorf("a table of %d rows replays as %q, %v", n, got, err)
	}
}

func FuzzRead(f *testing.F) {
	for i, c := range slices.Concat(textCases, jsonCases) {
		f.Add(c.input, uint8(0))
		f.Add(c.input, uint8(i))
	}
	for _, c := range badCases {
		if len(c.input) < 500 {
			f.Add(c.input, uint8(0))
		}
	}
	f.Add(npyFile("<f4", true, "(2, 2)", []float32{1, 2, 3, 4}), uint8(0))
	f.Add(`{"status":"success","data":{"resultType":"matrix","result":[{"metric":{"a":"b"},"values":[[1,"1"],[2,"2"]]}]}}`, uint8(0))
	f.Add("commit: a\n"+olderResults+"commit: b\n"+newerResults, uint8(0))
	f.Add("t,k,v\n23:59,a,1\n00:01,a,2\n00:01,b,2\n", uint8(2))
	options := []Options{{}, {SeriesInRows: true}, {Long: Long{"0", "1", "2"}}, {Time: "0"}, {Header: WithHeader}, {Header: NoHeader}, {Columns: []string{"1"}}, {Decimal: ','}}
	f.Fuzz(func(t *testing.T, input string, which uint8) {
		checkAnyInput(t, input, options[int(which)%len(options)])
	})
}

func FuzzNPY(f *testing.F) {
	f.Add("<f8", "(3, 2)", make([]byte, 48), true)
	f.Add(">f16", "(2,)", []byte("0123456789abcdef0123456789abcdef"), false)
	f.Fuzz(func(t *testing.T, descr, shape string, values []byte, fortran bool) {
		if descr != "" {
			checkAnyInput(t, npyFile(descr, fortran, shape, values), Options{})
		}
	})
}

func FuzzWorkbook(f *testing.F) {
	f.Add(sheetRows)
	f.Fuzz(func(t *testing.T, rows string) { checkAnyInput(t, workbook("", rows), Options{}) })
}

func FuzzParquet(f *testing.F) {
	f.Add(parquetFile())
	f.Add(testFile(f, "periods.parquet"))
	f.Add(testFile(f, "columnar/delta_lz4.parquet"))
	f.Fuzz(func(t *testing.T, file string) { checkAnyInput(t, file, Options{}) })
}

func FuzzArrow(f *testing.F) {
	for _, name := range []string{"periods.arrow", "columnar/polars.arrow", "columnar/polars_zstd.arrows"} {
		f.Add(testFile(f, name))
	}
	f.Fuzz(func(t *testing.T, file string) { checkAnyInput(t, file, Options{}) })
}

var damageRounds = flag.Int("damage.rounds", 40, "how often TestDamagedFiles damages each file")

// The fuzzer gets few runs out of files this large, so they are also damaged blindly.
func TestDamagedFiles(t *testing.T) {
	if testing.Short() {
		t.Skip("reads hundreds of files")
	}
	files, _ := filepath.Glob("testdata/columnar/*")
	for _, path := range append(files, "testdata/periods.parquet", "testdata/periods.arrow") {
		whole := testFile(t, strings.TrimPrefix(path, "testdata"))
		for round := range *damageRounds {
			random, file := rand.New(rand.NewPCG(uint64(round), 1)), []byte(whole)
			for range 1 + random.IntN(4) {
				file[random.IntN(len(file))] = []byte{0, 1, 0x7f, 0xff, byte(random.Uint32())}[random.IntN(5)]
			}
			if bytes := allocated(func() { _, _ = readString(string(file), Options{}) }); bytes > 256<<20 {
				t.Errorf("%s, in round %d, took %d MiB", path, round, bytes>>20)
			}
		}
	}
}
